// Least-squares polynomials by Householder QR, as crates/core/src/polyfit.rs makes them.

/** A column of R smaller than this, per point, is rounding noise: the points do not determine its power. */
const RANK_TOLERANCE = 1e-13

const scratch = new Float64Array(1024)

/** The buffer starts with `points` xs and then as many ys. The coefficients are written over its start. */
export function polyfitInPlace(buffer: Float64Array, points: number, order: number): void {
  let low = buffer[0]
  let high = buffer[0]
  for (let i = 1; i < points; i++) {
    low = Math.min(low, buffer[i])
    high = Math.max(high, buffer[i])
  }
  const centre = low / 2 + high / 2
  const radius = high > low ? high / 2 - low / 2 : 1

  // Column by column: each power of the scaled x, and then y.
  const ys = points * (order + 1)
  const matrix = ys + points <= scratch.length ? scratch : new Float64Array(ys + points)
  for (let i = 0; i < points; i++) {
    const x = (buffer[i] - centre) / radius
    for (let at = i, power = 1; at < ys; at += points, power *= x) matrix[at] = power
    matrix[ys + i] = buffer[points + i]
  }
  for (let column = 0; column <= order; column++) {
    if (!reflect(matrix, points, column, order + 2)) {
      throw new Error(`xs has too few distinct values for order ${order}: remove coincident points or lower the order.`)
    }
  }

  // Back substitution yields the highest power first, as Horner's rule needs it to undo the scaling.
  for (let power = 0; power <= order; power++) buffer[power] = 0
  for (let row = order; row >= 0; row--) {
    const scaled = matrix[ys + row] / matrix[row * points + row]
    for (let above = 0; above < row; above++) matrix[ys + above] -= scaled * matrix[row * points + above]
    for (let power = order; power > 0; power--) buffer[power] = (buffer[power - 1] - centre * buffer[power]) / radius
    buffer[0] = scaled - (centre * buffer[0]) / radius
  }
  for (let power = 0; power <= order; power++) {
    if (!Number.isFinite(buffer[power])) {
      throw new Error('xs and ys give coefficients that are not finite: use finite values of a moderate size.')
    }
  }
}

/** Reflects the matrix so that `column` is zero below the diagonal. False if too little of that column is left. */
function reflect(matrix: Float64Array, rows: number, column: number, columns: number): boolean {
  const top = column * rows + column
  const length = rows - column
  let squares = 0
  for (let i = 0; i < length; i++) squares += matrix[top + i] * matrix[top + i]
  const diagonal = matrix[top] > 0 ? -Math.sqrt(squares) : Math.sqrt(squares)
  if (!(Math.abs(diagonal) > RANK_TOLERANCE * rows)) return false
  matrix[top] -= diagonal
  const scale = 1 / (diagonal * matrix[top])
  for (let other = top + rows; other < columns * rows; other += rows) {
    let overlap = 0
    for (let i = 0; i < length; i++) overlap += matrix[top + i] * matrix[other + i]
    for (let i = 0; i < length; i++) matrix[other + i] += scale * overlap * matrix[top + i]
  }
  matrix[top] = diagonal
  return true
}
