// Gauss-Newton with Riccati sweeps, step for step as in crates/core/src/riccati, where the constants are explained.
import * as slot from '../layout.ts'
import { CONTROL, type Model, NODE, type Shape } from './model.ts'
import { compileRollout, type Rollout } from './rollout.ts'
import { compileSweep, type Sweep } from './sweep.ts'
import { DAMPING, EXPECTED_GAIN, FEEDBACK, FIRST_HIGH, FIRST_LOW, ROLLED_COST, SHARE, WORK_LENGTH } from './work.ts'

const TOLERANCE = 2e-7
const SMALL_STEP = 1e-4
const TRUSTED_ERROR = 0.05
const NEXT_TOLERANCE = 1e-8
const NEGLIGIBLE = 1e-18
const SUFFICIENT_GAIN = 0.6
const SMALLEST_SHARE = 2 ** -8
const LEAST_DAMPING = 1e-3
const MOST_DAMPING = 1e12
const DAMPING_FACTOR = 30

const [OPTIMAL, ITERATION_LIMIT, TIME_LIMIT, STALLED] = slot.STATUSES.keys()

/** Compiled once for each model, so that a new solver finds the code already optimised. */
const compiled = new Map<Shape, { sweep: Sweep; roll: Rollout }>()

/** Keeps the plan's cost and the count of iterations in the buffer. */
export class Riccati {
  /** The nodes of the best plan so far. */
  plan: Float64Array
  #trial: Float64Array
  readonly #model: Model
  readonly #last: number
  readonly #sweep: Sweep
  readonly #roll: Rollout
  readonly #feedback: Float64Array
  readonly #work = new Float64Array(WORK_LENGTH)

  constructor(model: Model, steps: number) {
    const code = compiled.get(model.shape) ?? { sweep: compileSweep(model.shape), roll: compileRollout(model.shape) }
    compiled.set(model.shape, code)
    this.#sweep = code.sweep
    this.#roll = code.roll
    this.#model = model
    this.#last = steps - 1
    // One node more than the states, as the model's last step writes a next state too.
    this.plan = new Float64Array((steps + 1) * NODE)
    this.#trial = new Float64Array((steps + 1) * NODE)
    this.#feedback = new Float64Array(steps * FEEDBACK)
  }

  /** Starts from the last plan's controls or from none, whichever costs less. */
  start(buffer: Float64Array, isWarm: boolean): void {
    const work = this.#work
    const low = buffer[slot.LOW]
    const high = buffer[slot.HIGH]
    const isRateLimited = buffer[slot.IS_TIED] !== 0 && buffer[slot.MAX_STEERING_CHANGE] >= 0
    const reach = isRateLimited ? buffer[slot.MAX_STEERING_CHANGE] : Number.POSITIVE_INFINITY
    work[FIRST_LOW] = Math.min(high, Math.max(low, buffer[slot.PREVIOUS] - reach))
    work[FIRST_HIGH] = Math.min(high, Math.max(low, buffer[slot.PREVIOUS] + reach))

    if (isWarm) this.#roll(this.#model, buffer, this.plan, undefined, this.#trial, work, this.#last)
    const warmCost = isWarm ? work[ROLLED_COST] : Number.POSITIVE_INFINITY
    for (let at = CONTROL; at < this.#last * NODE; at += NODE) this.plan[at] = this.plan[at + 1] = 0
    this.#roll(this.#model, buffer, this.plan, undefined, this.plan, work, this.#last)
    if (warmCost < work[ROLLED_COST]) this.#swap()
    buffer[slot.COST] = Math.min(warmCost, work[ROLLED_COST])
    buffer[slot.ITERATIONS] = 0
  }

  /** Returns the code of the status. */
  improve(buffer: Float64Array): number {
    const work = this.#work
    const hasTimeLimit = buffer[slot.TIME_LIMIT] >= 0
    const deadline = hasTimeLimit ? performance.now() + 1000 * buffer[slot.TIME_LIMIT] : 0
    let noise = 0
    for (let r = 0; r < this.#model.shape.residuals.length; r++) noise += NEGLIGIBLE * buffer[slot.WEIGHTS + r]
    let damping = 0
    let lastGain = 0
    for (let iteration = 0; iteration < buffer[slot.MAX_ITERATIONS]; iteration++) {
      if (hasTimeLimit && iteration > 0 && performance.now() >= deadline) return TIME_LIMIT
      buffer[slot.ITERATIONS] = iteration + 1
      const before = buffer[slot.COST]
      work[DAMPING] = damping * before
      this.#sweep(buffer, this.plan, this.#feedback, work, this.#last)
      const expected = work[EXPECTED_GAIN]
      const isSettled = Math.abs(expected) <= TOLERANCE * before + noise
      const isAccepted = this.#search(buffer, isSettled)

      const gain = before - buffer[slot.COST]
      const isNearlySettled =
        Math.abs(expected) <= SMALL_STEP * before + noise &&
        Math.abs(gain - expected) <= TRUSTED_ERROR * expected &&
        gain * gain <= NEXT_TOLERANCE * before * lastGain
      if (damping === 0 && (isSettled || isNearlySettled)) return OPTIMAL
      lastGain = gain
      if (isAccepted || isSettled) damping = damping <= LEAST_DAMPING ? 0 : damping / DAMPING_FACTOR
      else if (damping >= MOST_DAMPING) return STALLED
      else damping = Math.max(LEAST_DAMPING, damping * DAMPING_FACTOR)
    }
    return ITERATION_LIMIT
  }

  /** Halves the step until it gains enough, and takes it. */
  #search(buffer: Float64Array, isSettled: boolean): boolean {
    const work = this.#work
    for (let share = 1; share >= (isSettled ? 1 : SMALLEST_SHARE); share /= 2) {
      work[SHARE] = share
      this.#roll(this.#model, buffer, this.plan, this.#feedback, this.#trial, work, this.#last)
      if (
        buffer[slot.COST] - work[ROLLED_COST] >
        SUFFICIENT_GAIN * share * (2 - share) * Math.abs(work[EXPECTED_GAIN])
      ) {
        buffer[slot.COST] = work[ROLLED_COST]
        this.#swap()
        return true
      }
    }
    return false
  }

  #swap(): void {
    const { plan } = this
    this.plan = this.#trial
    this.#trial = plan
  }
}
