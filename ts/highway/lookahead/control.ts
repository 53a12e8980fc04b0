// The laws that move the car through a scene. A rollout and the real path are both made with them.
import { clamp } from '../../geometry/scalar.ts'
import { speedForGoal } from '../itinerary.ts'
import { isLane } from '../lanes.ts'
import type { Steering } from '../limits.ts'
import { accelerate, brake, brakingLeft, driftOf, type Motion, towardsSpeed } from '../motion.ts'
import { type Obstacle, sideGap, speedAfter } from '../prediction.ts'
import { COMFORTABLE_BRAKING, CRAWL, crawling, SIDE_MARGIN, STANDING, STANDSTILL_GAP } from '../traffic-model.ts'
import { brakingNeeded, dropBack, EASING, ENTRY_TIME, follow, keepClearFor, passingSpeed } from './gaps.ts'
import { type Leader, leadOf, type Scene } from './scene.ts'

/** What the car sets out to do. */
export interface Manoeuvre {
  lane: number
  steering: Steering
  /** The car in the next lane that it is dropping in behind. */
  yieldTo: Obstacle | undefined
}

/** The acceleration that stands for braking at once, as hard as the car can. */
export const EMERGENCY = -Infinity
/** m/s² of braking applied for each that is needed to avoid a car, beyond half of what is comfortable. */
const URGENCY = 1.4

/** Moves the speed on by `dt`, towards an acceleration from `accelerationAt`. */
export function applyPedal(motion: Motion, wanted: number, { limits, roadAhead }: Scene, dt: number): void {
  const turning = motion.speed ** 2 * (roadAhead.curvature + Math.abs(motion.curvature))
  if (wanted === EMERGENCY) brake(motion, brakingLeft(limits.emergencyGrip, turning, limits), dt)
  else accelerate(motion, Math.max(wanted, -brakingLeft(limits.grip, turning, limits)), limits, dt)
}

/** The car's yaw to the road. A steered car's heading lags the path of its centre. */
export const yawOf = ({ slope, curvature }: Motion, { limits, settings }: Scene): number =>
  limits.isOnRails ? slope : slope - curvature * settings.car.rearAxle

/** The acceleration to ask for, in m/s², when the car is at `motion` at `time`. */
export function accelerationAt(motion: Motion, time: number, { lane, yieldTo }: Manoeuvre, scene: Scene): number {
  const { speed } = motion
  const { following, margin, settings } = scene
  const aim = scene.aims[lane]
  const yaw = yawOf(motion, scene)
  const nose = motion.d + (yaw * settings.car.length) / 2
  const travelled = (motion.s - scene.origin) * scene.stretch
  let topSpeed = Math.min(scene.roadAhead.speed, speedForGoal(scene.itinerary, lane, travelled))
  let wanted = Infinity
  if (yieldTo) {
    const gap = leadOf(yieldTo, motion, time, scene) - yieldTo.span
    wanted = dropBack(gap, speed, speedAfter(yieldTo, time), following)
  }
  for (const leader of scene.leaders) {
    const other = leader.obstacle
    const gap = leadOf(other, motion, time, scene) - other.span
    // A car that creeps out at an angle will be further over by the time it gets there.
    const further = yaw * (aim - nose) > 0 ? yaw * clamp(gap, 0, STANDSTILL_GAP) * crawling(speed) : 0
    const apart = sideGap(other, nose + further, aim)
    if (apart >= margin && other.heldTo === undefined && leader.mergesInto !== lane) continue
    const otherSpeed = speedAfter(other, time)
    if (apart < margin) {
      // It is better to get past what is already alongside than to brake beside it.
      const isBeside = gap < 0 && Math.abs(other.d - motion.d) > other.breadth
      const isBehind = gap + other.span + (otherSpeed - speed) * ENTRY_TIME < 0
      if (isBeside && (isBehind || otherSpeed === 0 || speed - otherSpeed > CRAWL / 3)) continue
      const behind = accelerationBehind(leader, gap, otherSpeed, motion, aim, scene)
      wanted = Math.min(wanted, Math.max(behind, accelerationPast(other, gap, otherSpeed, motion, aim, scene)))
    } else if (gap > 0 && apart < settings.laneWidth) {
      // One beside the road has to give way.
      if (other.heldTo !== undefined && isLane(other.lane, settings)) {
        // One that will have stopped by the time we get there is slow to pull out.
        const stands = speedAfter(other, time + gap / Math.max(speed, CRAWL)) < STANDING
        topSpeed = Math.min(
          topSpeed,
          passingSpeed(gap, stands ? 2 * CRAWL : Math.min(otherSpeed, other.heldTo), following),
        )
      }
      // A car that must merge is let in, if easing off is enough for that.
      const isEasy = brakingNeeded(gap - STANDSTILL_GAP, speed, otherSpeed, other.braking) < EASING / 2
      if (leader.mergesInto === lane && isEasy)
        wanted = Math.min(wanted, Math.max(-EASING / 2, dropBack(gap, speed, otherSpeed, following)))
    }
  }
  return Math.min(wanted, Math.max(-COMFORTABLE_BRAKING, towardsSpeed(speed, topSpeed)))
}

/** The highest acceleration at which our car can stay behind a leader. */
function accelerationBehind(
  { obstacle, pullOutRoom }: Leader,
  gap: number,
  otherSpeed: number,
  motion: Motion,
  aim: number,
  { following, margin, limits, settings }: Scene,
): number {
  const { speed } = motion
  const braking = otherSpeed > 0 ? obstacle.braking : 0
  const needed = brakingNeeded(gap, speed, otherSpeed, braking)
  if (needed > COMFORTABLE_BRAKING) {
    const buildUp = Math.max(0, following.braking + motion.acceleration) / (2 * limits.jerk)
    const gapThen = gap - Math.max(0, speed - otherSpeed) * buildUp
    if (brakingNeeded(gapThen, speed, otherSpeed, braking) > following.braking) return EMERGENCY
  }
  // The room to pull out in is used up by pulling out, and by straightening between lanes.
  const isLeaving = sideGap(obstacle, aim) >= margin
  const isSettled = !isLeaving && Math.abs(aim - motion.d) < settings.laneWidth / 4
  const free = gap - crawling(otherSpeed) * (isSettled ? pullOutRoom : isLeaving ? -STANDSTILL_GAP / 2 : 0)
  const urgent = needed > COMFORTABLE_BRAKING / 2 ? URGENCY * (COMFORTABLE_BRAKING / 2 - needed) : Infinity
  return Math.min(follow(free, speed, otherSpeed, braking, following), urgent)
}

/**
 * The highest acceleration at which our car will be clear of `other` sideways before it could reach it.
 * To brake more than that for the lane that it is leaving would endanger the car behind in the new one.
 */
function accelerationPast(
  other: Obstacle,
  gap: number,
  otherSpeed: number,
  motion: Motion,
  aim: number,
  { following, margin, limits }: Scene,
): number {
  const side = Math.sign(aim - motion.d)
  const clear = (side > 0 ? other.rightmost : other.leftmost) + side * (other.breadth + margin / 3)
  const remaining = side * (clear - motion.d)
  const sureDrift = 0.75 * limits.laneChange.drift
  const drift = Math.min(side * driftOf(motion), sureDrift)
  // The drift dies away towards the aim, so less of it is asked for as less is left to go.
  if (drift <= clamp(remaining, 0, sureDrift / 2) || side * (aim - clear) < margin) return EMERGENCY
  if (remaining <= 0 && motion.speed > CRAWL) return Infinity
  const time = (Math.max(0, remaining) + SIDE_MARGIN) / drift
  const acceleration = keepClearFor(time, gap, motion.speed, otherSpeed, following.timeGap)
  return motion.speed + Math.min(0, acceleration) * time > CRAWL ? acceleration : EMERGENCY
}
