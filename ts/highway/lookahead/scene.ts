// The world as one plan sees it. Times count from now.
import { clamp } from '../../geometry/scalar.ts'
import { centreOf, isLane, laneAt } from '../lanes.ts'
import { brakingLeft, type Motion, stretchAt } from '../motion.ts'
import type { TrackedCar } from '../tracking.ts'
import type { Course } from '../types.ts'
import { COMFORTABLE_BRAKING, CRAWL, type Following, keepSafe, keepTimeGap } from './gaps.ts'
import { aheadAfter, closuresAround, type Obstacle, predict, sideGap, speedAfter } from './prediction.ts'
import { CHANGE_TIME, type RoadAhead, readRoad, SIDE_MARGIN } from './road-ahead.ts'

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
  following: Following
  /** m sideways, within which an obstacle is in the way. */
  margin: number
  /** The cars, rearmost first, and then the closures. */
  obstacles: Obstacle[]
  closures: Obstacle[]
  leaders: Leader[]
  /** The lane that the car must be in, `ahead` metres on. */
  goal: { lane: number; ahead: number } | undefined
  /** The offset to steer for in each lane. */
  aims: number[]
}

/** s for which a plan and its rollouts look ahead. */
export const HORIZON = 4
/** s before its lane ends, from when a car looks for a way out of it. */
export const MERGE_TIME = 10

export function sceneOf(own: Motion, cars: TrackedCar[], goal: Scene['goal'], course: Course): Scene {
  const { road, settings, limits } = course
  const stretch = stretchAt(road, own.s, own.d)
  const roadAhead = readRoad(own, course)
  // The bend takes less of the grip as the car slows: half as much, on average over the distance of a stop.
  const turning = (own.speed ** 2 * roadAhead.curvature) / 2 + limits.laneChange.acceleration
  const braking = brakingLeft(limits.grip, turning, limits)
  const delay = settings.reactionTime + braking / (3 * limits.jerk)
  const closures = closuresAround(own, stretch, course)
  const mustChange = lanesToGo(laneAt(own.d, settings), 0, { closures, goal, limits }) > 0
  const following = { delay, braking, timeGap: settings.timeGap ?? 0, mustChange }
  const obstacles = predict(cars, stretch, course).concat(closures)

  const fastest = Math.max(own.speed, Math.min(limits.cruise, own.speed + limits.acceleration * HORIZON))
  const isLeader = (other: Obstacle): boolean => {
    const gap = Math.min(other.ahead, aheadAfter(other, HORIZON) - fastest * HORIZON) - other.span
    const speed = speedAfter(other, HORIZON)
    const wanted = Math.min(keepSafe(gap, fastest, speed, 0, following), keepTimeGap(gap, fastest, speed, following))
    return other.ahead > 0 && wanted < COMFORTABLE_BRAKING
  }
  const leaders = obstacles.filter(isLeader).map((obstacle) => ({
    obstacle,
    pullOutRoom: isQueueing(obstacle, obstacles, course) ? 0 : 1.5 * settings.car.length,
    mergesInto: mergeOf(obstacle, closures, course),
  }))
  const margin = Math.min(SIDE_MARGIN, 0.3 * (settings.laneWidth - settings.car.width))
  const aims = Array.from({ length: settings.lanes }, (_, lane) =>
    aimBetween(obstacles, centreOf(lane, settings), own.speed, roadAhead),
  )
  return {
    road,
    settings,
    limits,
    origin: own.s,
    stretch,
    roadAhead,
    following,
    margin,
    obstacles,
    closures,
    leaders,
    goal,
    aims,
  }
}

/** The lane changes that a car in `lane`, `ahead` metres on, has yet to make. Each counts in full once it is pressing. */
export function lanesToGo(
  lane: number,
  ahead: number,
  { closures, goal, limits }: Pick<Scene, 'closures' | 'goal' | 'limits'>,
  isPressed = false,
): number {
  const pressing = (lanes: number, distance: number): number =>
    clamp(lanes + 2 - distance / (MERGE_TIME * limits.cruise), 0, lanes)
  let lanes = goal && (ahead < goal.ahead || isPressed) ? pressing(Math.abs(goal.lane - lane), goal.ahead - ahead) : 0
  for (const end of closures) {
    if (end.lane === lane && end.ahead + end.span > ahead)
      lanes = Math.max(lanes, pressing(1, end.ahead - end.span - ahead))
  }
  return lanes
}

/** How far an obstacle's centre is ahead of ours at `time`, in m. */
export const leadOf = (other: Obstacle, motion: Motion, time: number, scene: Scene): number =>
  aheadAfter(other, time) - (motion.s - scene.origin) * scene.stretch

/** Whether there is no point in steering round a leader: there is no other lane, or all of them are in one jam. */
function isQueueing(leader: Obstacle, obstacles: Obstacle[], { settings }: Course): boolean {
  const isJammed = (lane: number): boolean =>
    obstacles.some(
      (other) =>
        other.lane === lane &&
        other.speed < CRAWL &&
        (other.id === undefined || leader.heldTo !== undefined) &&
        Math.abs(other.ahead - leader.ahead) < other.span + CRAWL * CHANGE_TIME,
    )
  return [leader.lane - 1, leader.lane + 1].every((lane) => !isLane(lane, settings) || isJammed(lane))
}

/** A car must merge if it drives beside the road, as on a ramp, or in a lane that is about to end. */
function mergeOf(car: Obstacle, closures: Obstacle[], { settings }: Course): number | undefined {
  if (car.speed < 1) return undefined
  if (!isLane(car.lane, settings)) return clamp(car.lane, 0, settings.lanes - 1)
  const endsSoon = (lane: number): boolean =>
    closures.some(
      (end) =>
        end.lane === lane &&
        Math.abs(end.ahead - car.ahead) - end.span < Math.max(car.speed, CRAWL) * MERGE_TIME &&
        end.ahead + end.span > car.ahead,
    )
  if (!endsSoon(car.lane)) return undefined
  return [car.lane - 1, car.lane + 1].find((lane) => isLane(lane, settings) && !endsSoon(lane))
}

/** The lane's centre, or as far from it as gives room to what the car is about to pass. */
function aimBetween(obstacles: Obstacle[], centre: number, speed: number, { shift, leeway }: RoadAhead): number {
  const usual = centre + shift
  let [left, right] = [0, 0]
  for (const other of obstacles) {
    const shortfall = 2 * SIDE_MARGIN - sideGap(other, usual)
    const closing = Math.max(Math.abs(speed - other.speed), CRAWL / 2)
    const reach = other.span + (other.ahead * (speed - other.speed) >= 0 ? closing * 2 * HORIZON : 0)
    // There is no getting round one that is squarely in the lane.
    if (shortfall <= 0 || shortfall > 2 * SIDE_MARGIN + leeway || Math.abs(other.ahead) > reach) continue
    if (other.d < usual) left = Math.max(left, shortfall)
    else right = Math.max(right, shortfall)
  }
  return usual + clamp(left > 0 && right > 0 ? (left - right) / 2 : left - right, -leeway, leeway)
}
