// Checks a move to a lane: first the gaps that it needs, then a rollout of the next seconds against every prediction.
import { clamp } from '../../geometry/scalar.ts'
import { copyOf, driftOf, forwardSpeed, type Motion, steer } from '../motion.ts'
import { hasGap, nameOf, type Obstacle, sideGap, speedAfter } from '../prediction.ts'
import { COMFORTABLE_BRAKING, CRAWL, REACTION_TIME, STANDING, STANDSTILL_GAP } from '../traffic-model.ts'
import { accelerationAt, applyPedal, EMERGENCY, type Manoeuvre, yawOf } from './control.ts'
import { contests, ENTRY_TIME, gapFault } from './gaps.ts'
import { isOnLine } from './road-ahead.ts'
import { HORIZON, leadOf, type Scene } from './scene.ts'

/** Where a move can begin. */
export interface Start {
  motion: Motion
  /** s from now. */
  time: number
  /** s for which the car will by then have been on a line between lanes. */
  onLine: number
}

export interface Rollout {
  /** One for each ROLLOUT_STEP, from the start. Their x and y are not kept up to date. */
  motions: Motion[]
  /** What goes wrong, if anything does. */
  fault: string | undefined
  /** 0 for a clean drive. It grows with the depth and the nearness of the trouble. */
  danger: number
  /** m/s². */
  hardestBraking: number
  isEmergency: boolean
  /** Whether the car brakes to a crawl between lanes, where it can hardly steer on or back. */
  stalls: boolean
}

/** s. */
export const ROLLOUT_STEP = 0.1
/** s that the car may spend on a line. Udacity allows 3. */
const LONGEST_ON_LINE = 2.6

/** Why the car should not move to `side` into `lane`, if it should not. It began to `since` seconds ago. */
export function laneFault(lane: number, side: number, since: number, start: Start, scene: Scene): string | undefined {
  const { motion, time } = start
  for (const other of scene.obstacles) {
    const [ahead, speed] = [leadOf(other, motion, time, scene), speedAfter(other, time)]
    if (sideGap(other, scene.aims[lane]) < scene.margin) {
      const fault = gapFault(other, ahead, speed, motion.speed, scene.following, since)
      if (fault) return `${nameOf(other)} ${fault}`
    } else if (since === 0 && other.lane === lane + side && hasGap(other, -side)) {
      if (contests(other, ahead, motion.speed - speed, scene.following))
        return `${nameOf(other)} may take the same lane`
    }
  }
  return undefined
}

export function rollOut(manoeuvre: Manoeuvre, start: Start, scene: Scene): Rollout {
  const aim = scene.aims[manoeuvre.lane]
  let { motion, onLine } = start
  // A car that follows ours must keep its own distance, and nothing that we could do would help it. Ours must be
  // squarely in its way: a car that we have only begun to cut across may not have noticed.
  const isFollower = (other: Obstacle): boolean =>
    other.ahead < -other.span && sideGap(other, motion.d) < -other.breadth / 2
  const watched = scene.obstacles.filter(
    (other) => !isFollower(other) && sideGap(other, motion.d + driftOf(motion), aim) < scene.settings.car.length / 4,
  )
  // Coarse steps make a swing back look narrower than it is.
  const swingBack = clamp(Math.sign(motion.d - aim) * driftOf(motion), 0, 1 / 3)
  const margin = scene.margin * (1 / 3 + 4 * swingBack)
  const rollout: Rollout = {
    motions: [motion],
    fault: undefined,
    danger: 0,
    hardestBraking: 0,
    isEmergency: false,
    stalls: false,
  }
  for (let step = 1; step * ROLLOUT_STEP <= HORIZON; step++) {
    const time = start.time + step * ROLLOUT_STEP
    const wanted = accelerationAt(motion, time - ROLLOUT_STEP, manoeuvre, scene)
    const speedBefore = forwardSpeed(motion)
    motion = copyOf(motion)
    applyPedal(motion, wanted, scene, ROLLOUT_STEP)
    steer(motion, aim, manoeuvre.steering, scene.limits, ROLLOUT_STEP)
    motion.s += ((speedBefore + forwardSpeed(motion)) * ROLLOUT_STEP) / (2 * scene.stretch)
    rollout.motions.push(motion)
    rollout.isEmergency ||= step === 1 && wanted === EMERGENCY && speedBefore > 0
    rollout.hardestBraking = Math.max(rollout.hardestBraking, -motion.acceleration)
    for (const other of watched) {
      const depth = overlap(other, motion, time, margin, scene)
      if (depth <= 0) continue
      rollout.fault ??= `it would hit ${nameOf(other)}`
      rollout.danger += depth / time
    }
    onLine = isOnLine(motion, scene) ? onLine + ROLLOUT_STEP : 0
    rollout.stalls ||=
      onLine > 0 && motion.speed < CRAWL && (motion.speed < STANDING / 2 || motion.acceleration < -COMFORTABLE_BRAKING)
    if (onLine > LONGEST_ON_LINE && scene.limits.isOnRails) {
      rollout.fault ??= 'it would stay on the line too long'
      // That weighs less than almost any contact.
      rollout.danger += ROLLOUT_STEP / 20
    }
  }
  rollout.stalls ||= motion.speed < STANDING && Math.abs(motion.d - aim) > scene.settings.laneWidth / 4
  return rollout
}

/** How deep an obstacle reaches into the space around our outline at `time`, in m. It is negative if it stays clear. */
function overlap(other: Obstacle, motion: Motion, time: number, margin: number, scene: Scene): number {
  // A car behind is counted on for comfortable braking only, once it has noticed ours.
  const noticed = time - ENTRY_TIME - REACTION_TIME
  const slowing = other.ahead < -other.span ? clamp(noticed, 0, other.speed / COMFORTABLE_BRAKING) : 0
  const ahead = leadOf(other, motion, time, scene) - COMFORTABLE_BRAKING * slowing * (noticed - slowing / 2)
  const lengthways = other.span + STANDSTILL_GAP / 3 - Math.abs(ahead)
  if (lengthways <= 0) return lengthways
  const reach = scene.limits.laneChange.drift * time
  const nearest = clamp(motion.d, Math.max(other.leftmost, other.d - reach), Math.min(other.rightmost, other.d + reach))
  // At an angle, our nose swings out to one side and our tail to the other. Only the part that is beside it counts.
  const half = scene.settings.car.length / 2
  const yaw = yawOf(motion, scene) * Math.sign(nearest - motion.d)
  const swing = yaw * clamp(ahead + Math.sign(yaw) * (other.span - half), -half, half)
  return Math.min(lengthways, other.breadth + margin + swing - Math.abs(nearest - motion.d))
}
