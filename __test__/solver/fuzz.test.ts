// Whatever goes in, an error or a sound answer comes out.
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { InputError, Mpc, PathMpc, polyfit } from '../../ts/index.ts'
import { between, holds, isAllFinite } from '../support/seeded.ts'

const finiteDoubles = fc.oneof(
  { arbitrary: between(-3, 3), weight: 12 },
  { arbitrary: between(-1e4, 1e4), weight: 2 },
  fc.double({ noNaN: true, noDefaultInfinity: true }),
)
const list = (item, length) => fc.array(item, { minLength: length, maxLength: length })
const recordOf = (keys) => fc.record(Object.fromEntries(keys.map((key) => [key, finiteDoubles])))
const weightsOf = (keys) =>
  fc.record(Object.fromEntries(keys.map((key) => [key, fc.constantFrom(0, 1e-9, 1, 500, 1e12)])))

describe.each(['auto', 'osqp', 'js'])('%s', (solver) => {
  it('answers any finite classic problem soundly', () => {
    const options = fc.record({
      dt: fc.constantFrom(1e-4, 0.1, 10),
      weights: weightsOf(['cte', 'speed', 'steering', 'steeringChange', 'cteChange']),
    })
    const state = recordOf(['x', 'y', 'psi', 'v', 'cte', 'epsi'])
    const property = fc.property(options, list(fc.tuple(state, list(finiteDoubles, 4)), 2), (options, problems) => {
      const mpc = new Mpc({ ...options, solver, maxIterations: 10 })
      for (const [start, path] of problems) {
        const plan = mpc.solve(start, path)
        expect(isAllFinite([plan, mpc.details()])).toBe(true)
        expect(Math.abs(plan.steering)).toBeLessThan(0.44)
      }
    })
    holds(property, 500)
  })

  it('answers any finite path problem soundly', () => {
    const [state, station] = ['v', 'speed'].map((key) => recordOf(['x', 'y', 'psi', 'curvature', key]))
    const weights = weightsOf(['offset', 'speed', 'steering', 'steeringChange', 'lateralAcceleration'])
    const property = fc.property(
      weights,
      state,
      list(station, 4),
      recordOf(['steering', 'acceleration']),
      (weights, ...problem) => {
        const mpc = new PathMpc({ solver, steps: 4, weights, maxIterations: 10 })
        expect(isAllFinite([mpc.solve(...problem), mpc.details()])).toBe(true)
      },
    )
    holds(property, 500)
  })
})

it('fits any doubles, or throws an InputError', () => {
  const property = fc.property(
    fc.array(fc.tuple(fc.oneof(finiteDoubles, fc.double()), finiteDoubles)),
    fc.nat(4),
    (points, order) => {
      let result = []
      try {
        result = polyfit(
          points.map(([x]) => x),
          points.map(([, y]) => y),
          order,
        )
      } catch (error) {
        expect(error).toBeInstanceOf(InputError)
      }
      expect(isAllFinite(result)).toBe(true)
    },
  )
  holds(property, 1000)
})

it('takes views that share one buffer', () => {
  const shared = Float64Array.of(0, 1, 2, 3, 4)
  expect(polyfit(shared.subarray(0, 4), shared.subarray(1), 1)).toEqual([expect.closeTo(1, 12), expect.closeTo(1, 12)])
  expect([...shared]).toEqual([0, 1, 2, 3, 4])
})
