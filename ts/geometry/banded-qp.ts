// A convex quadratic with a banded Hessian, minimised within a box by a primal-dual interior-point method. Each
// iteration is one banded Cholesky factorisation, so the time is linear in the number of variables.

/** It has converged once the barrier, and what is left of the first gradient's error, have shrunk to this share. */
const CONVERGED = 1e-6
const MOST_ITERATIONS = 50
const BARRIER_SHRINK = 0.2
const TO_BOUNDARY = 0.99

/** The variable for point `i`. A loop is numbered from both ends by turns, which keeps it banded at twice the reach. */
export const variableOf = (i: number, count: number, closed: boolean): number =>
  closed ? (2 * i < count ? 2 * i : 2 * (count - i) - 1) : i

export class BandedQuadratic {
  readonly #size: number
  readonly #width: number
  /** Row by row, the diagonal entry and then those to its left. */
  readonly #hessian: number[]
  readonly #gradient: number[]

  /** `reach` is how far from the diagonal an entry may lie. */
  constructor(size: number, reach: number) {
    this.#size = size
    this.#width = reach + 1
    this.#hessian = zeros(size * this.#width)
    this.#gradient = zeros(size)
  }

  /** Adds half the square of `constant + Σ factors[k] · x[indices[k]]`. */
  addSquare(constant: number, indices: number[], factors: number[]): void {
    for (let a = 0; a < indices.length; a++) {
      this.#gradient[indices[a]] += constant * factors[a]
      for (let b = 0; b < indices.length; b++) {
        const left = indices[a] - indices[b]
        if (left >= 0) this.#hessian[indices[a] * this.#width + left] += factors[a] * factors[b]
      }
    }
  }

  minimise(): number[] {
    const x = this.#gradient.map((slope) => -slope)
    solveBanded(this.#hessian.slice(), this.#width, x)
    return x
  }

  /** Each `low` must be below its `high`. `scale` is about what one variable adds to the cost. */
  minimiseWithin(low: number[], high: number[], scale: number): number[] {
    const size = this.#size
    const x = low.map((bound, i) => (bound + high[i]) / 2)
    const pushUp = x.map((value, i) => scale / (value - low[i]))
    const pushDown = pushUp.slice()
    const [step, stepUp, stepDown, factor] = [zeros(size), zeros(size), zeros(size), this.#hessian.slice()]
    let unsolved = 1
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      let barrier = 0
      for (let i = 0; i < size; i++) barrier += pushUp[i] * (x[i] - low[i]) + pushDown[i] * (high[i] - x[i])
      barrier *= BARRIER_SHRINK / (2 * size)
      if (Math.max(barrier / scale, unsolved) < CONVERGED) break

      this.#downhill(x, step)
      for (let i = 0; i < factor.length; i++) factor[i] = this.#hessian[i]
      for (let i = 0; i < size; i++) {
        step[i] += barrier / (x[i] - low[i]) - barrier / (high[i] - x[i])
        factor[i * this.#width] += pushUp[i] / (x[i] - low[i]) + pushDown[i] / (high[i] - x[i])
      }
      solveBanded(factor, this.#width, step)

      // The largest share of its distance to zero that any slack or multiplier would cover.
      let overshoot = TO_BOUNDARY
      for (let i = 0; i < size; i++) {
        const towardLow = -step[i] / (x[i] - low[i])
        const towardHigh = step[i] / (high[i] - x[i])
        stepUp[i] = barrier / (x[i] - low[i]) + pushUp[i] * (towardLow - 1)
        stepDown[i] = barrier / (high[i] - x[i]) + pushDown[i] * (towardHigh - 1)
        overshoot = Math.max(overshoot, towardLow, towardHigh, -stepUp[i] / pushUp[i], -stepDown[i] / pushDown[i])
      }
      if (!Number.isFinite(overshoot)) break
      const share = TO_BOUNDARY / overshoot
      unsolved *= 1 - share
      for (let i = 0; i < size; i++) {
        x[i] += share * step[i]
        pushUp[i] += share * stepUp[i]
        pushDown[i] += share * stepDown[i]
      }
    }
    return x
  }

  /** Writes the negative gradient at `x`. */
  #downhill(x: number[], out: number[]): void {
    for (let i = 0; i < this.#size; i++) {
      out[i] = -this.#gradient[i] - this.#hessian[i * this.#width] * x[i]
      for (let left = 1; left < this.#width && left <= i; left++) {
        const entry = this.#hessian[i * this.#width + left]
        out[i] -= entry * x[i - left]
        out[i - left] -= entry * x[i]
      }
    }
  }
}

/** Filled with a fraction first, so that V8 stores doubles from the start. */
const zeros = (count: number): number[] => new Array<number>(count).fill(0.5).fill(0)

/** Overwrites `matrix` with its factors L and D, and `vector` with the solution. */
function solveBanded(matrix: number[], width: number, vector: number[]): void {
  for (let i = 0; i < vector.length; i++) {
    const row = i * width
    const reach = Math.min(width - 1, i)
    for (let left = reach; left > 0; left--) {
      const above = (i - left) * width
      for (let next = 1; next < left; next++) {
        matrix[row + next] -= matrix[row + left] * matrix[(i - next) * width + left - next]
      }
      const factor = matrix[row + left] / matrix[above]
      matrix[row] -= factor * matrix[row + left]
      matrix[row + left] = factor
      vector[i] -= factor * vector[i - left]
    }
  }
  for (let i = vector.length - 1; i >= 0; i--) {
    vector[i] /= matrix[i * width]
    for (let down = 1; down < width && i + down < vector.length; down++) {
      vector[i] -= matrix[(i + down) * width + down] * vector[i + down]
    }
  }
}
