// The time between observations. They carry none, so it is the distance over the speed, which holds however fast or slow
// the simulator runs against the clock.
import { mix, norm, wrapAngle } from '../../geometry/scalar.ts'
import type { LaneObservation } from '../types.ts'

export type Motion = Pick<LaneObservation, 'x' | 'y' | 'psi' | 'speed'>

/** Below this, in m/s, the quotient is mostly noise. */
const SLOWEST = 1
/** A car that settles on its springs reports speed but hardly moves, which gives less than this, in s. */
const SHORTEST = 0.008
/** Longer than this, in s, the car was moved or a person drove it. */
const LONGEST = 2
/** The course's 100 ms and a typical simulator's own delay, in s, until the car has moved. */
const FIRST_CYCLE = 0.13
/** The cycle is a mean over about this many intervals. */
const MEMORY = 12

export class Odometer {
  /** The mean time from one observation to the next, in s. */
  cycle = FIRST_CYCLE
  #intervals = 0
  #last: Motion | undefined

  /** The seconds since the last observation, where they can be told. */
  measure({ x, y, psi, speed }: Motion): number | undefined {
    const from = this.#last
    this.#last = { x, y, psi, speed }
    if (!from || Math.min(from.speed, speed) < SLOWEST) return undefined
    // An arc is longer than its chord.
    const distance = norm(x - from.x, y - from.y) * (1 + wrapAngle(psi - from.psi) ** 2 / 24)
    const seconds = (2 * distance) / (from.speed + speed)
    if (!(seconds > SHORTEST && seconds < LONGEST)) return undefined
    this.#intervals = Math.min(MEMORY, this.#intervals + 1)
    // One hiccup must not throw the mean, but a lasting change is followed within a few cycles.
    this.cycle = mix(this.cycle, Math.min(seconds, 3 * this.cycle), 1 / this.#intervals)
    return seconds
  }
}
