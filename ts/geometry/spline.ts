// Cubic spline interpolation: the second derivatives at the knots solve a tridiagonal system (Thomas's algorithm).

/** A function of one variable, with two continuous derivatives, that passes through given values at rising knots. */
export class Spline {
  readonly knots: Float64Array
  /** Four coefficients for each piece, lowest power first, in the distance from the piece's first knot. */
  readonly #terms: Float64Array

  /** A spline with no curvature at its two ends. */
  static natural(knots: ArrayLike<number>, values: ArrayLike<number>): Spline {
    const { widths, diagonal, kinks } = continuityEquations(knots, values)
    const bends = new Float64Array(knots.length)
    bends.set(solveTridiagonal(diagonal.subarray(1), widths.subarray(1), kinks.subarray(1)), 1)
    return new Spline(knots, values, bends)
  }

  /** A spline that joins up with itself. The last value repeats the first, and there are at least three pieces. */
  static periodic(knots: ArrayLike<number>, values: ArrayLike<number>): Spline {
    const { widths, diagonal, kinks } = continuityEquations(knots, values)
    const last = widths.length - 1
    // The inner unknowns are linear in the one at the seam, whose own equation then settles it.
    const pull = new Float64Array(last)
    pull[0] = widths[0]
    pull[last - 1] = widths[last]
    const free = solveTridiagonal(diagonal.subarray(1), widths.subarray(1), kinks.subarray(1))
    const perSeam = solveTridiagonal(diagonal.subarray(1), widths.subarray(1), pull)
    const aroundSeam = (inner: Float64Array): number => widths[0] * inner[0] + widths[last] * inner[last - 1]
    const seam = (kinks[0] - aroundSeam(free)) / (diagonal[0] - aroundSeam(perSeam))
    const bends = new Float64Array(knots.length).fill(seam)
    for (let i = 0; i < last; i++) bends[i + 1] = free[i] - seam * perSeam[i]
    return new Spline(knots, values, bends)
  }

  private constructor(knots: ArrayLike<number>, values: ArrayLike<number>, bends: Float64Array) {
    this.knots = knots instanceof Float64Array ? knots : Float64Array.from(knots)
    this.#terms = new Float64Array(4 * (knots.length - 1))
    for (let i = 0; i < knots.length - 1; i++) {
      const width = knots[i + 1] - knots[i]
      this.#terms[4 * i] = values[i]
      this.#terms[4 * i + 1] = (values[i + 1] - values[i]) / width - (width * (2 * bends[i] + bends[i + 1])) / 6
      this.#terms[4 * i + 2] = bends[i] / 2
      this.#terms[4 * i + 3] = (bends[i + 1] - bends[i]) / (6 * width)
    }
  }

  /** The piece that holds `at`. The first and last pieces also serve beyond the ends. */
  pieceAt(at: number): number {
    let low = 0
    let high = this.knots.length - 2
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (this.knots[middle] <= at) low = middle
      else high = middle - 1
    }
    return low
  }

  value(at: number, piece: number = this.pieceAt(at)): number {
    const t = at - this.knots[piece]
    const terms = this.#terms
    return terms[4 * piece] + t * (terms[4 * piece + 1] + t * (terms[4 * piece + 2] + t * terms[4 * piece + 3]))
  }

  slope(at: number, piece: number = this.pieceAt(at)): number {
    const t = at - this.knots[piece]
    const terms = this.#terms
    return terms[4 * piece + 1] + t * (2 * terms[4 * piece + 2] + 3 * t * terms[4 * piece + 3])
  }

  /** The second derivative. */
  bend(at: number, piece: number = this.pieceAt(at)): number {
    return 2 * this.#terms[4 * piece + 2] + 6 * (at - this.knots[piece]) * this.#terms[4 * piece + 3]
  }
}

/** Row i says that the slope is continuous at knot i. Row 0 joins the last piece to the first. */
function continuityEquations(
  knots: ArrayLike<number>,
  values: ArrayLike<number>,
): Record<'widths' | 'diagonal' | 'kinks', Float64Array> {
  const pieces = knots.length - 1
  const [widths, diagonal, kinks] = [new Float64Array(pieces), new Float64Array(pieces), new Float64Array(pieces)]
  let widthBefore = knots[pieces] - knots[pieces - 1]
  let riseBefore = (values[pieces] - values[pieces - 1]) / widthBefore
  for (let i = 0; i < pieces; i++) {
    const width = knots[i + 1] - knots[i]
    const rise = (values[i + 1] - values[i]) / width
    widths[i] = width
    diagonal[i] = 2 * (width + widthBefore)
    kinks[i] = 6 * (rise - riseBefore)
    widthBefore = width
    riseBefore = rise
  }
  return { widths, diagonal, kinks }
}

/** Solves a symmetric system in which `beside[i]` couples unknowns i and i + 1. */
function solveTridiagonal(diagonal: Float64Array, beside: Float64Array, right: Float64Array): Float64Array {
  const pivots = diagonal.slice()
  const result = right.slice()
  for (let i = 1; i < result.length; i++) {
    const factor = beside[i - 1] / pivots[i - 1]
    pivots[i] -= factor * beside[i - 1]
    result[i] -= factor * result[i - 1]
  }
  for (let i = result.length - 1; i >= 0; i--) {
    result[i] = (result[i] - (i + 1 < result.length ? beside[i] * result[i + 1] : 0)) / pivots[i]
  }
  return result
}
