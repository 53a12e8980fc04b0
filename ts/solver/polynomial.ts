import { InputError, messageOf, quote } from '../common/errors.ts'
import { copyFinite, finite, lengthOf, notFinite } from '../common/inputs.ts'
import type { Binding } from './binding.ts'
import { optionalBinding } from './native.ts'
import { polyfitInPlace } from './polyfit.ts'

const MOST_POINTS = 1_000_000
const HIGHEST_ORDER = 20

/** Serves the usual small fits, as making a typed array costs more than they do. */
const scratch = new Float64Array(256)

/** The least-squares polynomial through the points, lowest power first. Up to 1,000,000 points and order 20. */
export function polyfit(xs: ArrayLike<number>, ys: ArrayLike<number>, order: number): number[] {
  return fit(optionalBinding()?.polyfit ?? polyfitInPlace, xs, ys, order)
}

/** As `polyfit`, but always in JavaScript. */
export function polyfitJs(xs: ArrayLike<number>, ys: ArrayLike<number>, order: number): number[] {
  return fit(polyfitInPlace, xs, ys, order)
}

function fit(solve: Binding['polyfit'], xs: ArrayLike<number>, ys: ArrayLike<number>, order: number): number[] {
  if (!Number.isInteger(order) || order < 0 || order > HIGHEST_ORDER) {
    throw new InputError(`order must be a whole number from 0 to ${HIGHEST_ORDER}, but is ${quote(order)}.`)
  }
  const points = lengthOf(xs, 'xs', 0, MOST_POINTS)
  if (lengthOf(ys, 'ys', 0, MOST_POINTS) !== points) {
    throw new InputError(`xs and ys must have the same length, but have ${points} and ${ys.length} values.`)
  }
  if (points <= order) {
    throw new InputError(`xs has too few points for order ${order}: give at least ${order + 1}, or lower the order.`)
  }
  const buffer = 2 * points <= scratch.length ? scratch : new Float64Array(2 * points)
  copyFinite(xs, points, 'xs', buffer, 0)
  copyFinite(ys, points, 'ys', buffer, points)
  try {
    solve(buffer, points, order)
  } catch (error) {
    throw new InputError(messageOf(error))
  }
  const coefficients: number[] = []
  for (let power = 0; power <= order; power++) coefficients.push(buffer[power])
  return coefficients
}

/** The value at `x` of a polynomial whose lowest power comes first, by Horner's rule. */
export function polyeval(coefficients: ArrayLike<number>, x: number): number {
  finite(x, 'x')
  let value = 0
  for (let power = lengthOf(coefficients, 'coefficients', 1, MOST_POINTS) - 1; power >= 0; power--) {
    if (!Number.isFinite(coefficients[power])) throw notFinite(coefficients[power], `coefficients[${power}]`)
    value = value * x + coefficients[power]
  }
  if (!Number.isFinite(value)) throw new InputError(`The polynomial overflows at x = ${x}: use a smaller x.`)
  return value
}
