// The world as one plan sees it. Times count from now.
import { clamp } from '../../geometry/scalar.ts'
import { type Itinerary, lanesToGo, MERGE_TIME, openFor } from '../itinerary.ts'
import { centreOf, isLane, laneAt } from '../lanes.ts'
import { brakingLeft, type Motion, stretchAt } from '../motion.ts'
import { aheadAfter, closedLane, type Obstacle, predict, sideGap, speedAfter } from '../prediction.ts'
import type { TrackedCar } from '../tracking.ts'
import { CRAWL, SIDE_MARGIN, STANDING } from '../traffic-model.ts'
import type { Course } from '../types.ts'
import { type Following, follow } from './gaps.ts'
import { type RoadAhead, readRoad } from './road-ahead.ts'

/** An obstacle ahead that can bear on the speed in the next seconds. */
export interface Leader {
  obstacle: Obstacle
  /** m more to leave behind it at a standstill, in order to steer round it. */
  pullOutRoom: number
  /** The lane that it must soon move into, if it must. */
  mergesInto: number | undefined
}

export interface Scene extends Course {
  /** Our car's s now, and the metres that it drives for each metre of s. */
  origin: number
  stretch: number
  roadAhead: RoadAhead
  itinerary: Itinerary
  following: Following
  /** m sideways, within which an obstacle is in the way. */
  margin: number
  /** The cars, rearmost first, and then the closures. */
  obstacles: Obstacle[]
  leaders: Leader[]
  /** The offset to steer for in each lane. */
  aims: number[]
}

/** s for which a plan and its rollouts look ahead. */
export const HORIZON = 4

export function sceneOf(own: Motion, cars: TrackedCar[], itinerary: Itinerary, course: Course): Scene {
  const { road, settings, limits } = course
  const stretch = stretchAt(road, own.s, own.d)
  const roadAhead = readRoad(own, course)
  const lane = laneAt(own.d, settings)
  // The bend takes less of the grip as the car slows: half as much, on average over the distance of a stop.
  const turning = (own.speed ** 2 * roadAhead.curvature) / 2 + limits.laneChange.acceleration
  const braking = brakingLeft(limits.grip, turning, limits)
  const delay = settings.reactionTime + limits.latency + braking / (3 * limits.jerk)
  const following = { delay, braking, timeGap: settings.timeGap ?? 0, mustChange: lanesToGo(itinerary, lane, 0) > 0 }
  // To stop in a closure that the car is already in would help nobody.
  const closures = itinerary.closures.filter((closure) => closure.lane !== lane || closure.from > 0)
  const obstacles = predict(cars, stretch, settings).concat(closures.map((closure) => closedLane(closure, settings)))

  const fastest = Math.max(own.speed, Math.min(limits.cruise, own.speed + limits.acceleration * HORIZON))
  const isLeader = (other: Obstacle): boolean => {
    const gap = Math.min(other.ahead, aheadAfter(other, HORIZON) - fastest * HORIZON) - other.span
    // One that is moving in from alongside may be ahead by the time it is in the way.
    const movesIn = sideGap(other, own.d) < 0 && Math.abs(other.d - own.d) > other.breadth
    return (
      other.ahead > (movesIn ? -other.span : 0) &&
      follow(gap, fastest, speedAfter(other, HORIZON), 0, following) < limits.acceleration
    )
  }
  const leaders = obstacles.filter(isLeader).map((obstacle) => ({
    obstacle,
    pullOutRoom: isQueueing(obstacle, obstacles, course) ? 0 : settings.car.length + 1.5 * obstacle.breadth,
    mergesInto: mergeOf(obstacle, itinerary, course),
  }))
  const margin = SIDE_MARGIN * Math.min(1, settings.laneWidth - settings.car.width)
  const aims = Array.from({ length: settings.lanes }, (_, i) =>
    aimAmong(obstacles, centreOf(i, settings), own, roadAhead),
  )
  return {
    road,
    settings,
    limits,
    origin: own.s,
    stretch,
    roadAhead,
    itinerary,
    following,
    margin,
    obstacles,
    leaders,
    aims,
  }
}

/** How far an obstacle's centre is ahead of ours at `time`, in m. */
export const leadOf = (other: Obstacle, motion: Motion, time: number, scene: Scene): number =>
  aheadAfter(other, time) - (motion.s - scene.origin) * scene.stretch

/** Whether there is no point in steering round a leader: each lane beside it is missing, closed, or in the same jam. */
function isQueueing(leader: Obstacle, obstacles: Obstacle[], { settings }: Course): boolean {
  const isBeside = (other: Obstacle): boolean => Math.abs(other.ahead - leader.ahead) < other.span + 4 * leader.span
  const jams = (other: Obstacle): boolean =>
    other.id === undefined || (other.speed < CRAWL && leader.heldTo !== undefined)
  const isJammed = (lane: number): boolean =>
    obstacles.some((other) => other.lane === lane && jams(other) && isBeside(other))
  return [leader.lane - 1, leader.lane + 1].every((lane) => !isLane(lane, settings) || isJammed(lane))
}

/** A car must merge if it drives beside the road, as on a ramp, or in a lane that is about to end. */
function mergeOf({ lane, ahead, speed }: Obstacle, itinerary: Itinerary, { settings }: Course): number | undefined {
  const goesOn = (one: number): boolean =>
    isLane(one, settings) && openFor(itinerary, one, ahead) > MERGE_TIME * Math.max(speed, CRAWL)
  return speed < STANDING || goesOn(lane) ? undefined : [lane - 1, lane + 1].find(goesOn)
}

/** The lane's centre, or as far from it as leaves twice the side margin to what the car is about to pass. */
function aimAmong(obstacles: Obstacle[], centre: number, { speed }: Motion, { shift, leeway }: RoadAhead): number {
  const usual = centre + shift
  let [left, right] = [0, 0]
  for (const other of obstacles) {
    const [apart, closing] = [sideGap(other, usual), speed - other.speed]
    const reach = other.ahead * closing < 0 ? 0 : 2 * HORIZON * Math.max(Math.abs(closing), CRAWL / 2)
    // There is no getting round one that is squarely in the lane.
    if (apart < -leeway || Math.abs(other.ahead) > other.span + reach) continue
    if (other.d < usual) left = Math.max(left, 2 * SIDE_MARGIN - apart)
    else right = Math.max(right, 2 * SIDE_MARGIN - apart)
  }
  return usual + clamp((left - right) / (left > 0 && right > 0 ? 2 : 1), -leeway, leeway)
}
