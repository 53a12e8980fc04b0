// An extended Kalman filter whose first states move and whose others stay. Its derivatives are finite differences.

const NUDGE = 1e-6

export class Kalman {
  readonly state: Float64Array
  /** 1 for a state that measurements must leave alone, though its doubt still counts: Schmidt's filter. */
  readonly held: Uint8Array
  readonly #size: number
  readonly #moving: number
  readonly #covariance: Float64Array
  /** The derivatives of the moving states by all, and those rows times the covariance. */
  readonly #slopes: Float64Array
  readonly #product: Float64Array
  readonly #before: Float64Array
  readonly #origin: Float64Array
  readonly #trial: Float64Array

  constructor(size: number, moving: number) {
    this.state = new Float64Array(size)
    this.held = new Uint8Array(size)
    this.#size = size
    this.#moving = moving
    this.#covariance = new Float64Array(size * size)
    this.#slopes = new Float64Array(moving * size)
    this.#product = new Float64Array(moving * size)
    this.#before = new Float64Array(size)
    this.#origin = new Float64Array(size)
    this.#trial = new Float64Array(size)
  }

  variance(index: number): number {
    return this.covariance(index, index)
  }

  covariance(i: number, j: number): number {
    return this.#covariance[i * this.#size + j]
  }

  /** Sets a state, and forgets how it was tied to the others. */
  set(index: number, value: number, doubt: number): void {
    const size = this.#size
    this.state[index] = value
    for (let i = 0; i < size; i++) this.#covariance[index * size + i] = this.#covariance[i * size + index] = 0
    this.loosen(index, doubt ** 2)
  }

  loosen(index: number, variance: number): void {
    this.#covariance[index * (this.#size + 1)] += variance
  }

  /** `advance` changes a state in place. The first `inert` states only add up: nothing depends on them. */
  predict(advance: (state: Float64Array) => void, inert: number): void {
    const size = this.#size
    const { state } = this
    const slopes = this.#slopes
    const trial = this.#trial
    const before = this.#before
    // Moved from zero, so that a far origin costs the differences no digits.
    before.set(state)
    before.fill(0, 0, inert)
    const origin = this.#origin
    origin.set(state)
    state.set(before)
    advance(state)
    for (let j = 0; j < size; j++) {
      if (j < inert || this.variance(j) === 0) {
        for (let i = 0; i < this.#moving; i++) slopes[i * size + j] = i === j ? 1 : 0
        continue
      }
      trial.set(before)
      trial[j] += NUDGE
      advance(trial)
      for (let i = 0; i < this.#moving; i++) slopes[i * size + j] = (trial[i] - state[i]) / NUDGE
    }
    for (let i = 0; i < inert; i++) state[i] += origin[i]
    this.#spread()
  }

  /** Takes in a measurement of `a · state[i] + b · state[j]` that is `surprise` above what was expected. */
  correct(surprise: number, variance: number, i: number, a = 1, j = i, b = 0): void {
    const size = this.#size
    const covariance = this.#covariance
    const ties = this.#trial
    const { held } = this
    for (let k = 0; k < size; k++) ties[k] = a * covariance[i * size + k] + b * covariance[j * size + k]
    const total = a * ties[i] + b * ties[j] + variance
    for (let row = 0; row < size; row++) {
      const gain = ties[row] / total
      if (gain === 0) continue
      const isHeld = held[row]
      if (!isHeld) this.state[row] += gain * surprise
      for (let k = 0; k <= row; k++) {
        if (!(isHeld & held[k])) covariance[k * size + row] = covariance[row * size + k] -= gain * ties[k]
      }
    }
  }

  #spread(): void {
    const size = this.#size
    const moving = this.#moving
    const covariance = this.#covariance
    const slopes = this.#slopes
    const product = this.#product.fill(0)
    for (let i = 0; i < moving; i++) {
      for (let j = 0; j < size; j++) {
        const slope = slopes[i * size + j]
        if (slope !== 0) for (let k = 0; k < size; k++) product[i * size + k] += slope * covariance[j * size + k]
      }
    }
    for (let i = 0; i < moving; i++) {
      for (let j = i; j < size; j++) {
        let entry = product[i * size + j]
        if (j < moving) {
          entry = 0
          for (let k = 0; k < size; k++) entry += product[i * size + k] * slopes[j * size + k]
        }
        covariance[i * size + j] = covariance[j * size + i] = entry
      }
    }
  }
}
