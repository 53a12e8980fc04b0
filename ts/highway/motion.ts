// Jerk-limited motion. Speed is true speed along the path; the offset settles like a critically damped third-order system.
import type { Point, Points } from '../geometry/frame.ts'
import type { Frenet, Road } from '../geometry/road.ts'
import { clamp, norm } from '../geometry/scalar.ts'
import { type Limits, STEP } from './limits.ts'

/** The car at one point of a path. Its s does not wrap at the seam. */
export interface Motion extends Point, Frenet {
  /** m/s and m/s², along the path. */
  speed: number
  acceleration: number
  /** m/s and m/s², to the right. */
  drift: number
  driftRate: number
}

/** 1/s: the triple pole of the offset's response. A change of one lane takes about 3 s. */
const SIDEWAYS_POLE = 2.3
/** m/s. */
const FASTEST_DRIFT = 2.1
/** The sine of the largest angle to the road: a slow car cannot move sideways. */
const STEEPEST_DRIFT = 0.45
/** The same, for a drift that lags behind the braking. */
const STEEPEST_SLIDE = 0.55
/** m of road over which an offset dies away, at the least. */
const SHORTEST_SETTLING = 5
/** Stopping a drift, as when a change is abandoned, may be this much firmer than starting one. */
const CHECKING_FACTOR = 2.2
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
  drift: from.drift,
  driftRate: from.driftRate,
})

export const pointsOf = (path: readonly Point[]): Points => ({ x: path.map(({ x }) => x), y: path.map(({ y }) => y) })

export const stretchAt = (road: Road, s: number, d: number): number => Math.max(LEAST_STRETCH, road.stretch(s, d))

/** The acceleration that closes on `target`, in m/s². */
export const towardsSpeed = (speed: number, target: number): number => SPEED_GAIN * (target - speed)

/** Moves the acceleration towards `wanted` for `dt`, and the speed with it. */
export function accelerate(motion: Motion, wanted: number, limits: Limits, dt: number): void {
  // Braking eases off in time to reach zero together with the speed, and speeding up in time for the limit.
  const firmest = -Math.sqrt(limits.jerk * motion.speed)
  const briskest = Math.min(limits.acceleration, Math.sqrt(limits.jerk * Math.max(0, limits.cruise - motion.speed)))
  motion.acceleration += clamp(
    clamp(wanted, firmest, briskest) - motion.acceleration,
    -limits.jerk * dt,
    limits.jerk * dt,
  )
  motion.speed = clamp(motion.speed + motion.acceleration * dt, 0, Math.max(limits.cruise, motion.speed))
}

/** Moves the offset towards `aim` for `dt`. */
export function steer(motion: Motion, aim: number, limits: Limits, dt: number): void {
  // A car that stopped at an angle would have a corner in the next lane, so it straightens as it slows.
  const speedSoon = Math.max(0, motion.speed + Math.min(0, motion.acceleration) / SIDEWAYS_POLE)
  const slope = Math.min(STEEPEST_DRIFT, Math.abs(aim - motion.d) / SHORTEST_SETTLING)
  const fastest = Math.min(FASTEST_DRIFT, slope * speedSoon)
  const drift = clamp((SIDEWAYS_POLE / 3) * (aim - motion.d), -fastest, fastest)
  const firmest = limits.sidewaysAcceleration * (drift * motion.drift < 0 ? CHECKING_FACTOR : 1)
  const driftRate = clamp(SIDEWAYS_POLE * (drift - motion.drift), -firmest, firmest)
  const jerk = clamp(3 * SIDEWAYS_POLE * (driftRate - motion.driftRate), -limits.sidewaysJerk, limits.sidewaysJerk)
  motion.driftRate += jerk * dt
  slide(motion, motion.drift + motion.driftRate * dt, dt)
}

/** Moves the offset at `drift` for `dt`, or as near to that as the speed allows. */
export function slide(motion: Motion, drift: number, dt: number): void {
  const most = STEEPEST_SLIDE * motion.speed
  motion.drift = clamp(drift, -most, most)
  motion.d += motion.drift * dt
}

/** The part of the speed that lies along the road, in m/s. */
export const forwardSpeed = ({ speed, drift }: Motion): number => Math.sqrt(Math.max(0, speed * speed - drift * drift))

/** Brings s, x and y up to date, one step on, so that the step's length on the map matches the speed. */
export function travel(motion: Motion, road: Road): void {
  const forward = forwardSpeed(motion) * STEP
  const halfway = motion.d - (motion.drift * STEP) / 2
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
export const brakingLeft = ({ grip }: Limits, sideways: number): number =>
  Math.sqrt(Math.max(grip * grip - sideways * sideways, (grip / 3) ** 2))
