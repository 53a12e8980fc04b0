// Checks a move to a lane: first the gaps that it needs, then a rollout of the next seconds against every prediction.
import type { Frenet } from '../../geometry/road.ts'
import { clamp } from '../../geometry/scalar.ts'
import { centreOf, LINE_MARGIN, laneAt } from '../lanes.ts'
import { copyOf, driftOf, forwardSpeed, type Motion, steer } from '../motion.ts'
import { accelerationAt, applyPedal, EMERGENCY, type Manoeuvre, yawOf } from './control.ts'
import {
  COMFORTABLE_BRAKING,
  CRAWL,
  contests,
  ENTRY_TIME,
  lagGap,
  leadGap,
  REACTION_TIME,
  STANDSTILL_GAP,
} from './gaps.ts'
import { nameOf, type Obstacle, sideGap, speedAfter } from './prediction.ts'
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

/** With a little to spare, and on rails by Udacity's measure, which is from the straight pieces between waypoints. */
export function isOnLine({ s, d }: Frenet, { road, settings, limits }: Scene): boolean {
  const judged = limits.isOnRails ? d + road.bulge(s) : d
  const offset = Math.abs(judged - centreOf(laneAt(judged, settings), settings))
  return offset > settings.laneWidth / 2 - LINE_MARGIN - 0.05
}

/** Why the car should not move from `fromLane` into `lane`, if it should not. A change under way makes do with less. */
export function gapFault(
  fromLane: number,
  lane: number,
  isUnderWay: boolean,
  start: Start,
  scene: Scene,
): string | undefined {
  const { motion, time } = start
  const [share, entry] = isUnderWay ? [0.8, 0] : [1, ENTRY_TIME]
  for (const other of scene.obstacles) {
    const ahead = leadOf(other, motion, time, scene)
    const gap = Math.abs(ahead) - other.span
    const speed = speedAfter(other, time)
    if (sideGap(other, scene.aims[lane]) < scene.margin) {
      if (gap < 0) return `${nameOf(other)} is alongside`
      if (ahead > 0 && gap < share * leadGap(motion.speed, speed, entry, scene.following)) {
        return `${nameOf(other)} is too close ahead`
      }
      if (ahead < 0 && gap < share * lagGap(motion.speed, speed, entry, scene.following)) {
        return `${nameOf(other)} is ${speed > motion.speed ? 'closing from' : 'too close'} behind`
      }
    } else if (other.lane === 2 * lane - fromLane && other.freeSpeed > 0 && !isUnderWay) {
      const isContested = contests(
        ahead,
        other.span,
        motion.speed - speed,
        other.heldTo !== undefined && !scene.following.mustChange,
      )
      if (isContested) return `${nameOf(other)} may take the same lane`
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
  const margin =
    scene.margin *
    ((aim - motion.d) * driftOf(motion) < 0 ? Math.min(5 / 3, 1 / 3 + 4 * Math.abs(driftOf(motion))) : 1 / 3)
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
      onLine > 0 && motion.speed < CRAWL && (motion.speed < 0.5 || motion.acceleration < -COMFORTABLE_BRAKING)
    if (onLine > LONGEST_ON_LINE && scene.limits.isOnRails) {
      rollout.fault ??= 'it would stay on the line too long'
      // That weighs less than almost any contact.
      rollout.danger += ROLLOUT_STEP / 20
    }
  }
  rollout.stalls ||= motion.speed < 1 && Math.abs(motion.d - aim) > scene.settings.laneWidth / 4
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
