// Jerk-limited motion. Speed is true speed along the path; the offset settles like a critically damped third-order system.
import type { Point, Points } from '../geometry/frame.ts'
import type { Frenet, Road } from '../geometry/road.ts'
import { clamp, norm } from '../geometry/scalar.ts'
import { type Limits, STEP, type Steering } from './limits.ts'

/** The car at one point of a path. Its s does not wrap at the seam. */
export interface Motion extends Point, Frenet {
  /** m/s and m/s², along the path. */
  speed: number
  acceleration: number
  /** The sine of the path's angle to the road, to the right, and its growth for each metre driven. */
  slope: number
  curvature: number
}

/** The slope that a slow car keeps to, and the steepest that counts. */
const USUAL_SLOPE = 0.5
export const STEEPEST_SLOPE = 0.8
/** m/s: 2 mm a step. Shorter steps are mostly rounding, and Udacity's car swivels to face them. */
const CREEP = 0.1
/** m/s² that a standing car must want before it moves off, so that it does not inch along. */
const MOVING_OFF = 0.3
/** 1/s: how fast a speed error dies away. */
const SPEED_GAIN = 1.6
/** Inside a bend tighter than the lane's offset the lane has no length. This keeps the arithmetic finite there. */
const LEAST_STRETCH = 0.1

export const copyOf = (from: Motion): Motion => ({
  x: from.x,
  y: from.y,
  s: from.s,
  d: from.d,
  speed: from.speed,
  acceleration: from.acceleration,
  slope: from.slope,
  curvature: from.curvature,
})

export const pointsOf = (path: readonly Point[]): Points => ({ x: path.map(({ x }) => x), y: path.map(({ y }) => y) })

export const stretchAt = (road: Road, s: number, d: number): number => Math.max(LEAST_STRETCH, road.stretch(s, d))

/** The acceleration that closes on `target`, in m/s². */
export const towardsSpeed = (speed: number, target: number): number => SPEED_GAIN * (target - speed)

/** m/s to the right. */
export const driftOf = ({ slope, speed }: Motion): number => slope * speed

/** Moves the acceleration towards `wanted` for `dt`, and the speed with it. */
export function accelerate(motion: Motion, wanted: number, limits: Limits, dt: number): void {
  const { cruise, jerk } = limits
  // Braking eases off in time to reach zero together with the speed, and speeding up in time for the limit.
  const firmest = -Math.sqrt(jerk * motion.speed)
  const briskest = Math.min(limits.acceleration, Math.sqrt(jerk * Math.max(0, cruise - motion.speed)))
  motion.acceleration += clamp(clamp(wanted, firmest, briskest) - motion.acceleration, -jerk * dt, jerk * dt)
  motion.speed = Math.min(motion.speed + motion.acceleration * dt, Math.max(cruise, motion.speed))
  const creep = Math.min(CREEP, cruise)
  if (motion.speed >= creep) return
  const movesOff = wanted >= Math.min(MOVING_OFF, cruise)
  motion.speed = movesOff ? creep : 0
  motion.acceleration = movesOff ? Math.max(0, motion.acceleration) : 0
}

/** Brakes at once, with no limit on jerk. */
export function brake(motion: Motion, braking: number, dt: number): void {
  motion.speed -= braking * dt
  motion.acceleration = motion.speed < CREEP ? 0 : -braking
  if (motion.speed < CREEP) motion.speed = 0
}

/** Moves the offset towards `aim` for `dt`. At speed the response takes a fixed time, and at a crawl a fixed distance. */
export function steer(motion: Motion, aim: number, steering: Steering, limits: Limits, dt: number): void {
  const squared = motion.speed ** 2 + steering.acceleration / limits.curvature
  const pace = Math.sqrt(squared)
  const pole = steering.pole / pace
  // Speeding up makes more of the same angle and the same turn, so both are eased to make up for it.
  const gain = Math.max(0, motion.acceleration)
  const steepest = Math.min(USUAL_SLOPE, steering.drift / pace)
  const slope = clamp((pole / 3) * (aim - motion.d), -steepest, steepest)
  const turn = pole * (slope - motion.slope) - (motion.slope * motion.acceleration) / squared
  const firmest = turn * motion.slope < 0 ? steering.checking : steering.acceleration
  const tightest = Math.min(limits.curvature, firmest / squared)
  const curvature = clamp(turn, -tightest, tightest)
  const quickest = steering.jerk / (squared * pace)
  const distance = motion.speed * dt
  const rate = clamp(3 * pole * (curvature - motion.curvature), -quickest, quickest)
  motion.curvature += (rate - (2 * motion.curvature * gain) / squared) * distance
  motion.slope = clamp(motion.slope + motion.curvature * distance, -STEEPEST_SLOPE, STEEPEST_SLOPE)
  motion.d += motion.slope * distance
}

/** The part of the speed that lies along the road, in m/s. */
export const forwardSpeed = ({ speed, slope }: Motion): number => speed * Math.sqrt(1 - slope * slope)

/** Brings s, x and y up to date, one step on, so that the step's length on the map matches the speed. */
export function travel(motion: Motion, road: Road): void {
  if (motion.speed === 0) return
  const forward = forwardSpeed(motion) * STEP
  const halfway = motion.d - (driftOf(motion) * STEP) / 2
  const guess = forward / stretchAt(road, motion.s, halfway)
  let advance = forward / stretchAt(road, motion.s + guess / 2, halfway)
  let point = road.toMap(motion.s + advance, motion.d)
  // The stretch changes abruptly at the waypoints of a rough map, and no step may be longer than its speed.
  const excess = norm(point.x - motion.x, point.y - motion.y) / (motion.speed * STEP)
  if (excess > 1 + 1e-6 && advance > 0) {
    advance /= excess
    point = road.toMap(motion.s + advance, motion.d)
  }
  motion.s += advance
  motion.x = point.x
  motion.y = point.y
}

/** The braking that is left, in m/s², once `sideways` of the grip goes to turning. */
export const brakingLeft = (grip: number, sideways: number, { braking }: Limits): number =>
  Math.min(braking, Math.sqrt(Math.max(grip * grip - sideways * sideways, (grip / 3) ** 2)))
