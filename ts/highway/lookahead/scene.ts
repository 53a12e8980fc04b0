// The world as one plan sees it, and the acceleration that is safe at any place and time in it.
import type { Road } from '../../geometry/road.ts'
import { CAR_LENGTH, CAR_WIDTH, centreOf } from '../lanes.ts'
import type { Limits } from '../limits.ts'
import { brakingLeft, type Motion, towardsSpeed } from '../motion.ts'
import type { HighwaySettings } from '../settings.ts'
import {
  brakingNeeded,
  following,
  outlasting,
  passingSpeed,
  pullOutRoom,
  type Stopping,
  safeGap,
  yielding,
} from './gaps.ts'
import { aheadAfter, type PredictedCar, speedAfter } from './prediction.ts'
import type { RoadAhead } from './road-ahead.ts'

export interface Scene {
  road: Road
  settings: HighwaySettings
  limits: Limits
  /** Our car's s now. Times count from now too. */
  origin: number
  /** Metres driven for each metre of s, near our car. */
  stretch: number
  roadAhead: RoadAhead
  stopping: Stopping
  /** s of headway to keep beyond the safe gap. */
  spareHeadway: number
  cars: PredictedCar[]
  /** The cars ahead that can bear on the speed in the next seconds. */
  near: PredictedCar[]
  /** The car in the next lane that ours is dropping in behind. */
  yieldTo: PredictedCar | undefined
}

/** m between centres, sideways, under which one car is in another's way. */
export const IN_THE_WAY = CAR_WIDTH + 0.3
/** m/s that the car needs in order to cross a line in good time. */
export const STEERING_SPEED = 6
/** What a lane change is counted on for: m/s of drift, m by which its aim clears a car, and s to spare. */
const SURE_DRIFT = 1.6
const SURE_CLEARANCE = 0.5
const CLEARING_DELAY = 0.15
/** m from its aim, within which our car is in its lane. */
const SETTLED = 1
/** m/s², for slowing down when nothing is in the way, and for widening a gap that is already safe. */
const UNHURRIED_BRAKING = 3
const GENTLE_BRAKING = 1
/** m/s². Once this much braking is needed to avoid a car, it is applied with this factor to spare. */
const URGENT_BRAKING = 1.5
const URGENT_FACTOR = 1.4
/** m/s. It is better to get past a car that moves in from alongside than to brake, if ours is this much faster. */
const OUTRUNNING = 2

/** s for which a plan and its trials look ahead. */
const NEAR_TIME = 5

/** Whether our car, at `speed` now and flat out from here on, would soon have to mind `car`. */
export function isNear(car: PredictedCar, speed: number, limits: Limits, stopping: Stopping): boolean {
  const fastest = Math.max(speed, Math.min(limits.cruise, speed + limits.acceleration * NEAR_TIME))
  const gap = Math.min(car.ahead, aheadAfter(car, NEAR_TIME) - fastest * NEAR_TIME) - CAR_LENGTH
  const slowest = Math.min(fastest, speedAfter(car, NEAR_TIME))
  return car.ahead > 0 && gap < safeGap(fastest, slowest, stopping) + pullOutRoom(slowest)
}

export const unyielding = (scene: Scene): Scene => (scene.yieldTo ? { ...scene, yieldTo: undefined } : scene)

export const aimOf = (lane: number, scene: Scene): number => centreOf(lane, scene.settings) + scene.roadAhead.shift

/** The sideways distance between the offsets that a car may take up and those from `from` to `to`, in m. */
export const sidewaysGap = (car: PredictedCar, from: number, to: number): number =>
  Math.max(car.leftmost - Math.max(from, to), Math.min(from, to) - car.rightmost)

/** How far a car's centre is ahead of ours at `time`, in m. */
export const lead = (car: PredictedCar, motion: Motion, time: number, scene: Scene): number =>
  (aheadAfter(car, time) - (motion.s - scene.origin)) * scene.stretch

/** The acceleration to ask for, in m/s², when the car is at `motion` at `time` and steers for `aim`. */
export function safeAcceleration(motion: Motion, time: number, aim: number, scene: Scene): number {
  const { speed } = motion
  const { stopping, stretch } = scene
  let topSpeed = scene.roadAhead.speed
  let wanted = Infinity
  const { yieldTo } = scene
  if (yieldTo) {
    const gap = lead(yieldTo, motion, time, scene) - CAR_LENGTH
    wanted = yielding(gap, speed, speedAfter(yieldTo, time) * stretch, stopping)
  }
  for (const car of scene.near) {
    const apart = sidewaysGap(car, motion.d, aim)
    if (apart >= IN_THE_WAY && car.heldTo === undefined) continue
    const gap = lead(car, motion, time, scene) - CAR_LENGTH
    const carSpeed = speedAfter(car, time) * stretch
    if (gap < -CAR_LENGTH && Math.abs(car.d - motion.d) >= IN_THE_WAY) continue
    if (apart < IN_THE_WAY) {
      if (gap < 0 && speed - carSpeed > OUTRUNNING && Math.abs(car.d - motion.d) > IN_THE_WAY) continue
      const behind = accelerationBehind(car, gap, carSpeed, motion, aim, scene)
      wanted = Math.min(wanted, Math.max(behind, accelerationPast(car, gap, carSpeed, motion, aim)))
    } else if (car.heldTo !== undefined && gap > 0 && apart < 1.5 * scene.settings.laneWidth) {
      topSpeed = Math.min(topSpeed, passingSpeed(gap, Math.min(carSpeed, car.heldTo * stretch), stopping))
    }
  }
  wanted = Math.min(wanted, Math.max(-UNHURRIED_BRAKING, towardsSpeed(speed, topSpeed)))
  const turning = speed * speed * scene.roadAhead.curvature + Math.abs(motion.driftRate)
  return Math.max(wanted, -brakingLeft(scene.limits, turning))
}

/** The highest acceleration, in m/s², at which our car can stay behind `car`. */
function accelerationBehind(
  car: PredictedCar,
  gap: number,
  carSpeed: number,
  motion: Motion,
  aim: number,
  scene: Scene,
): number {
  const { speed } = motion
  // Between lanes the car needs the room to straighten up in.
  const isSettledBehind = sidewaysGap(car, aim, aim) < IN_THE_WAY && Math.abs(aim - motion.d) < SETTLED
  const free = gap - (isSettledBehind ? pullOutRoom(carSpeed) : 0)
  const braking = carSpeed > 0 ? car.braking : 0
  const safe = following(free, speed, carSpeed, braking, scene.stopping)
  // The spare headway is only ever regained gently.
  const spacious = following(free - speed * scene.spareHeadway, speed, carSpeed, braking, scene.stopping)
  const needed = brakingNeeded(gap, speed, carSpeed, braking)
  const urgent = needed > URGENT_BRAKING ? -URGENT_FACTOR * (needed - URGENT_BRAKING) : Infinity
  return Math.min(safe, Math.max(spacious, -GENTLE_BRAKING), urgent)
}

/**
 * The highest acceleration, in m/s², at which our car will be clear of `car` sideways before it could reach it.
 * To brake more than that for the lane that it is leaving would endanger the car behind in the new one.
 */
function accelerationPast(car: PredictedCar, gap: number, carSpeed: number, motion: Motion, aim: number): number {
  const side = Math.sign(aim - motion.d)
  const clear = (side > 0 ? car.rightmost : car.leftmost) + side * IN_THE_WAY
  const drift = Math.min(side * motion.drift, SURE_DRIFT)
  if (drift < SURE_DRIFT / 2 || side * (aim - clear) < SURE_CLEARANCE) return -Infinity
  const time = Math.max(0, side * (clear - motion.d)) / drift + CLEARING_DELAY
  const acceleration = outlasting(gap, motion.speed, carSpeed, time)
  return motion.speed + Math.min(0, acceleration) * time > STEERING_SPEED ? acceleration : -Infinity
}
