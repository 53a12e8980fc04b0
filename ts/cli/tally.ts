// Counts what a run's controllers did, for its summary.
import { Histogram } from '../common/histogram.ts'
import type { RunEvent } from '../protocol/sessions.ts'

/** A run with fewer frames mostly times code that V8 has not optimised yet. */
const WARM_UP_FRAMES = 2000

export class Tally {
  connections = 0
  /** Frames that were not null, and those among them that gave no plan. */
  frames = 0
  faults = 0
  readonly #times = new Histogram()

  readonly count = (event: RunEvent): void => {
    if (event.type === 'open') this.connections++
    if (event.type !== 'exchange') return
    const { step, fault } = event.exchange
    if (step || fault) this.frames++
    if (fault) this.faults++
    if (step) this.#times.add(step.microseconds)
  }

  get stepMicroseconds(): { median: number; p99: number } {
    return { median: this.#times.quantile(0.5), p99: this.#times.quantile(0.99) }
  }

  describeTimes(): string {
    const { median, p99 } = this.stepMicroseconds
    const caveat = this.frames < WARM_UP_FRAMES ? ' of warm-up' : ''
    return `median ${median.toFixed(0)} µs, 99th percentile ${p99.toFixed(0)} µs, over ${this.frames} frames${caveat}`
  }
}
