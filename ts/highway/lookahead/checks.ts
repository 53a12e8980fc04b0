// Checks a move to a lane: first the gaps that it needs, then a drive through the next seconds against every prediction.
import type { Frenet } from '../../geometry/road.ts'
import { clamp } from '../../geometry/scalar.ts'
import { CAR_LENGTH, CAR_WIDTH, centreOf, LINE_MARGIN, laneAt } from '../lanes.ts'
import { accelerate, copyOf, forwardSpeed, type Motion, steer } from '../motion.ts'
import { contestReach, contests, gapNeededAhead, gapNeededBehind } from './gaps.ts'
import { type PredictedCar, speedAfter } from './prediction.ts'
import { aimOf, IN_THE_WAY, lead, type Scene, STEERING_SPEED, safeAcceleration, sidewaysGap } from './scene.ts'

/** Where a move can begin: the last committed point. */
export interface Start {
  motion: Motion
  /** s from now. */
  time: number
  /** s for which the car will by then have been on a line between lanes. */
  onLine: number
}

export interface Trial {
  shape: Frenet[]
  /** What goes wrong, if anything does. */
  fault: string | undefined
  /** 0 for a clean drive. It grows with the depth and the nearness of the trouble. */
  danger: number
  /** m/s². */
  hardestBraking: number
  /** Whether the car brakes to a crawl between lanes, where it can hardly steer on or back. */
  bogsDown: boolean
  /** m/s at the end. */
  endSpeed: number
}

/** A trial's step, in s, and their number. Every fifth place goes into the shape. */
const TRIAL_STEP = 0.1
const TRIAL_STEPS = 40
const STEPS_PER_PLACE = 5
/** m left free at the bumpers and at the sides. */
const END_CLEARANCE = 1
const SIDE_CLEARANCE = 0.1
/** The same while the car swings back, as a trial's coarse steps make that swing look narrower than it is. */
const SWING_CLEARANCE = 0.5
/** m sideways from the car's course, beyond which no car can touch it. */
const WATCHED_WIDTH = CAR_WIDTH + 1.2
/** m/s at which another car is taken to change lane. */
const OTHERS_DRIFT = 2
/** s for which a car behind is taken not to react to ours, and the m/s² with which it then brakes. */
const FOLLOWER_DELAY = 2.5
const FOLLOWER_BRAKING = 4
/** s that the car may spend on a line. The simulator allows 3. */
const LONGEST_ON_LINE = 2.6
/** m/s² of braking that will soon take a slow car to a crawl. */
const SLOWING = 2
/** m by which a trial's offset may be out. */
const LINE_DOUBT = 0.05
/** A long stay on a line weighs less than almost any contact. */
const ON_LINE_DANGER = 0.05

/** By the simulator's measure, which is from the straight pieces between waypoints. */
export function isOnLine({ s, d }: Frenet, { road, settings }: Scene): boolean {
  const judged = d + road.bulge(s)
  return (
    Math.abs(judged - centreOf(laneAt(judged, settings), settings)) > settings.laneWidth / 2 - LINE_MARGIN - LINE_DOUBT
  )
}

/** Why the car should not move from `fromLane` into `lane`, if it should not. `share` scales the gaps asked for. */
export function gapFault(
  fromLane: number,
  lane: number,
  share: number,
  start: Start,
  scene: Scene,
): string | undefined {
  const { motion, time } = start
  const centre = centreOf(lane, scene.settings)
  for (const car of scene.cars) {
    const ahead = lead(car, motion, time, scene)
    const gap = Math.abs(ahead) - CAR_LENGTH
    const speed = speedAfter(car, time) * scene.stretch
    const carLane = laneAt(car.d, scene.settings)
    if (sidewaysGap(car, centre, centre) < IN_THE_WAY) {
      if (gap < 0) return `car ${car.id} is alongside`
      if (ahead > 0 && gap < share * gapNeededAhead(motion.speed, speed, scene.stopping)) {
        return `car ${car.id} is too close ahead`
      }
      if (ahead < 0 && gap < share * gapNeededBehind(motion.speed, speed)) {
        return `car ${car.id} is ${speed > motion.speed ? 'closing from' : 'too close'} behind`
      }
    } else if (carLane === 2 * lane - fromLane && share === 1) {
      const isContested = contests(ahead, motion.speed - speed, contestReach(car.heldTo !== undefined))
      if (isContested) return `car ${car.id} may take the same lane`
    }
  }
  return undefined
}

/** Drives for `lane` in coarse steps, with the same laws as the real path. */
export function tryLane(lane: number, start: Start, scene: Scene): Trial {
  const aim = aimOf(lane, scene)
  const motion = copyOf(start.motion)
  // A car that follows ours, or is moving in to, must keep its own distance, and nothing that we could do would help it.
  // Ours must be squarely in its way: a car that we have only begun to cut across may not have noticed.
  const isFollower = (car: PredictedCar): boolean =>
    car.ahead < -CAR_LENGTH && sidewaysGap(car, motion.d, motion.d) < CAR_WIDTH / 2
  const clearance = (aim - motion.d) * motion.drift < 0 ? SWING_CLEARANCE : SIDE_CLEARANCE
  const watched = scene.cars.filter(
    (car) => !isFollower(car) && sidewaysGap(car, motion.d + motion.drift, aim) < WATCHED_WIDTH,
  )
  const trial: Trial = {
    shape: [{ s: motion.s, d: motion.d }],
    fault: undefined,
    danger: 0,
    hardestBraking: 0,
    bogsDown: false,
    endSpeed: 0,
  }
  let onLine = start.onLine
  for (let step = 1; step <= TRIAL_STEPS; step++) {
    const time = start.time + step * TRIAL_STEP
    accelerate(motion, safeAcceleration(motion, time - TRIAL_STEP, aim, scene), scene.limits, TRIAL_STEP)
    steer(motion, aim, scene.limits, TRIAL_STEP)
    motion.s += (forwardSpeed(motion) * TRIAL_STEP) / scene.stretch
    trial.hardestBraking = Math.max(trial.hardestBraking, -motion.acceleration)
    for (const car of watched) {
      const depth = intrusion(car, motion, time, clearance, scene)
      if (depth <= 0) continue
      trial.fault ??= `it would hit car ${car.id}`
      trial.danger += depth / time
    }
    onLine = isOnLine(motion, scene) ? onLine + TRIAL_STEP : 0
    trial.bogsDown ||= onLine > 0 && motion.speed < STEERING_SPEED && motion.acceleration < -SLOWING
    if (onLine > LONGEST_ON_LINE) {
      trial.fault ??= 'it would stay on the line too long'
      trial.danger += ON_LINE_DANGER * TRIAL_STEP
    }
    if (step % STEPS_PER_PLACE === 0) trial.shape.push({ s: motion.s, d: motion.d })
  }
  trial.endSpeed = motion.speed
  return trial
}

/** How deep a car reaches into the space around ours at `time`, in m. It is negative if it stays clear. */
function intrusion(car: PredictedCar, motion: Motion, time: number, clearance: number, scene: Scene): number {
  const reacting = car.ahead < -CAR_LENGTH ? clamp(time - FOLLOWER_DELAY, 0, car.speed / FOLLOWER_BRAKING) : 0
  const ahead = lead(car, motion, time, scene) - FOLLOWER_BRAKING * reacting * (time - FOLLOWER_DELAY - reacting / 2)
  const lengthways = CAR_LENGTH + END_CLEARANCE - Math.abs(ahead)
  if (lengthways <= 0) return lengthways
  const reach = OTHERS_DRIFT * time
  const nearest = clamp(motion.d, Math.max(car.leftmost, car.d - reach), Math.min(car.rightmost, car.d + reach))
  // At an angle, the car's nose swings out to one side and its tail to the other.
  const swing = ((CAR_LENGTH / 2) * motion.drift) / Math.max(motion.speed, 1)
  const corner = Math.max(0, swing * Math.sign(nearest - motion.d) * clamp(ahead + CAR_LENGTH / 2, -1, 1))
  return Math.min(lengthways, CAR_WIDTH + clearance + corner - Math.abs(nearest - motion.d))
}
