// What happened between two observations. They carry no time, so it is the distance over the speed, which holds
// however fast or slow the simulator runs against the clock.
import { norm, wrapAngle } from '../../geometry/scalar.ts'
import type { LaneObservation } from '../types.ts'

export type Motion = Pick<LaneObservation, 'x' | 'y' | 'psi' | 'speed'>

export interface Interval {
  seconds: number
  /** In m. */
  distance: number
  /** The mean, in m/s. */
  speed: number
  /** In m/s². */
  acceleration: number
  /** The mean, in 1/m. */
  curvature: number
}

/** Below this, in m/s, the quotient is mostly noise. */
const SLOWEST = 1
/** A car that settles on its springs reports speed but hardly moves, which gives less than this, in s. */
const SHORTEST = 0.008
/** Longer than this, in s, the car was moved or a person drove it. */
const LONGEST = 2

export function measureInterval(from: Motion, to: Motion): Interval | undefined {
  const turn = wrapAngle(to.psi - from.psi)
  // An arc is longer than its chord.
  const distance = norm(to.x - from.x, to.y - from.y) * (1 + (turn * turn) / 24)
  const speed = (from.speed + to.speed) / 2
  const seconds = distance / speed
  if (Math.min(from.speed, to.speed) < SLOWEST || !(seconds > SHORTEST && seconds < LONGEST)) return undefined
  return { seconds, distance, speed, acceleration: (to.speed - from.speed) / seconds, curvature: turn / distance }
}
