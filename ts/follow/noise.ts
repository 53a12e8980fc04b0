/** The mean is over about this many readings, of which the first guess counts as a few. */
const MEMORY = 150
const FIRST_WEIGHT = 2
/** One reading counts for at most this many variances. */
const OUTLIER = 16

/**
 * Measures a sensor's white noise. From one reading to the next, the change that the model does not explain is the
 * change of the noise, plus an error that varies slowly. A further difference removes that error.
 */
export class NoiseMeter {
  readonly #floor: number
  #variance: number
  #weight = FIRST_WEIGHT
  /** The last reading less the estimate after it, and the unexplained change before that. NaN where there was none. */
  #residual = Number.NaN
  #change = Number.NaN

  /** Standard deviations: the first guess, and the least to believe. */
  constructor(first: number, floor: number) {
    this.#variance = first ** 2
    this.#floor = floor ** 2
  }

  get variance(): number {
    return this.#variance + this.#floor
  }

  /** The reading less the estimate, before and after it was taken in. */
  observe(surprise: number, residual: number): void {
    const change = surprise - this.#residual
    const sample = (change - this.#change) ** 2 / 6
    this.#change = change
    this.#residual = residual
    if (Number.isNaN(sample)) return
    this.#weight = Math.min(MEMORY, this.#weight + 1)
    this.#variance += (Math.min(sample, OUTLIER * this.variance) - this.#variance) / this.#weight
  }

  interrupt(): void {
    this.#residual = Number.NaN
  }
}
