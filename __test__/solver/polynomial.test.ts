import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { polyeval, polyfit, polyfitJs } from '../../ts/solver/polynomial.ts'
import { between, holds } from '../support/seeded.ts'

describe.each([
  ['Rust', polyfit],
  ['JavaScript', polyfitJs],
])('polyfit in %s', (_, fit) => {
  it('takes any array-like, and gives the lowest power first', () => {
    const coefficients = fit(Float32Array.of(0, 1, 2, 3), { length: 4, 0: 1, 1: 6, 2: 17, 3: 34 }, 2)
    expect(coefficients).toEqual([1, 2, 3].map((value) => expect.closeTo(value, 12)))
  })

  it('leaves residuals that are orthogonal to every power, at map-sized coordinates too', () => {
    const lists = fc.array(between(-5, 5), { minLength: 6, maxLength: 300, size: 'max' })
    const property = fc.property(lists, between(-2000, 2000), fc.nat(3), (ys, shift, order) => {
      const xs = ys.map((_, i) => shift + (90 * i) / ys.length)
      const coefficients = fit(xs, ys, order)
      for (let power = 0; power <= order; power++) {
        const terms = xs.map((x, i) => (polyeval(coefficients, x) - ys[i]) * ((x - shift) / 90) ** power)
        expect(terms.reduce((a, b) => a + b)).toBeCloseTo(0, 5)
      }
    })
    holds(property)
  })

  it.each([
    [[1, 2, 3], [1, 2], 1, 'xs and ys must have the same length'],
    [[1, 2, 3], [1, 2, 3], 3, 'xs has too few points for order 3'],
    [[5, 5, 5, 6], [1, 2, 3, 4], 2, 'xs has too few distinct values for order 2'],
    [[1, 2], [1, Number.NaN], 1, 'ys[1] must be a finite number'],
    [[1, 2], [1, 2], 0.5, 'order must be a whole number'],
    ['12', [1, 2], 1, 'xs must be a list'],
    [{ length: 1e9 }, [1], 1, 'xs must have from 0 to 1000000 values'],
    [[0, 1e-300], [0, 1e300], 1, 'coefficients that are not finite'],
  ])('refuses bad input %#', (xs, ys, order, message) => {
    expect(() => fit(xs, ys, order)).toThrow(message)
  })
})

it('evaluates a polynomial, or says why not', () => {
  expect(polyeval([1, -2, 3], 2)).toBe(9)
  expect(() => polyeval([1], Number.NaN)).toThrow('x must be a finite number')
  expect(() => polyeval([1, null], 1)).toThrow('coefficients[1]')
  expect(() => polyeval([0, 0, 1], 1e200)).toThrow('overflows')
})
