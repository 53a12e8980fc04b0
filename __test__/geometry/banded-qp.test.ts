import fc from 'fast-check'
import { expect, it } from 'vitest'
import { BandedQuadratic } from '../../ts/geometry/banded-qp.ts'
import { between, holds } from '../support/seeded.ts'

it('minimises a banded quadratic within its box', () => {
  const property = fc.property(fc.array(between(-4, 4), { minLength: 3, maxLength: 30 }), (pulls) => {
    const quadratic = new BandedQuadratic(pulls.length, 2)
    const gradientOf = (x) => {
      const gradient = x.map((value, i) => value - pulls[i])
      for (let i = 2; i < x.length; i++) {
        for (const [k, factor] of [1, -2, 1].entries()) gradient[i - k] += factor * (x[i] - 2 * x[i - 1] + x[i - 2])
      }
      return gradient
    }
    for (const [i, pull] of pulls.entries()) {
      quadratic.addSquare(-pull, [i], [1])
      if (i >= 2) quadratic.addSquare(0, [i - 2, i - 1, i], [1, -2, 1])
    }
    const x = quadratic.minimiseWithin(
      pulls.map(() => -1),
      pulls.map(() => 2),
      1,
    )
    for (const [i, slope] of gradientOf(x).entries())
      expect(Math.max(-1, Math.min(2, x[i] - slope))).toBeCloseTo(x[i], 2)
  })
  holds(property)
})
