// Turns the observations' times into intervals, whatever the clock does.
import { clamp, mix } from '../geometry/scalar.ts'

/** The shortest and longest cycle that is planned for, in s. */
const CYCLES = { least: 0.005, most: 0.6 }
/** The first command is planned for this cycle, in s. It is the shortest usual one, so the steering moves no faster than it may. */
const FIRST_CYCLE = 0.01
/** After a gap longer than this, in s, the car may have done anything. */
const LONGEST_GAP = 1
/** The cycle is a mean over about this many intervals. */
const MEMORY = 8

export interface Tick {
  /** The time taken to have passed, in s. */
  elapsed: number
  fault?: 'time-stalled' | 'time-jumped'
}

export class Clock {
  /** The mean time between observations, in s. */
  cycle = FIRST_CYCLE
  #last: number | undefined
  #intervals = 0

  /** `hasMoved` says whether the car is somewhere else than at the last observation. */
  tick(time: number, hasMoved: boolean): Tick {
    const elapsed = time - (this.#last ?? Number.NaN)
    this.#last = time
    if (Number.isNaN(elapsed)) return { elapsed: this.cycle }
    if (elapsed < 0 || elapsed > LONGEST_GAP) return { elapsed: this.cycle, fault: 'time-jumped' }
    if (elapsed < 1e-6) return { elapsed: hasMoved ? this.cycle : 0, fault: 'time-stalled' }
    this.#intervals = Math.min(MEMORY, this.#intervals + 1)
    this.cycle = clamp(mix(this.cycle, elapsed, 1 / this.#intervals), CYCLES.least, CYCLES.most)
    return { elapsed }
  }
}
