import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { PathMpc } from '../../ts/index.ts'
import { between, holds } from '../support/seeded.ts'

const arc = (curvature, speed) =>
  Array.from({ length: 12 }, (_, k) => {
    const psi = curvature * speed * 0.1 * k
    return { x: Math.sin(psi) / curvature, y: (1 - Math.cos(psi)) / curvature, psi, curvature, speed }
  })
const turning = (curvature, v, y = 0) => ({ x: 0, y, psi: -curvature * (1.6 - 0.0023 * v * v), v, curvature })
const holding = (curvature) => ({ steering: 2.85 * curvature, acceleration: 0 })
const offsets = (plan, curvature) => plan.x.map((x, k) => 1 / curvature - Math.hypot(x, plan.y[k] - 1 / curvature))

it.each(['riccati', 'osqp', 'js'])('%s holds a hairpin, and pushes against the drag', (solver) => {
  const plan = new PathMpc({ solver }).solve(turning(0.125, 12), arc(0.125, 12), holding(0.125))
  expect(plan.status).toBe('optimal')
  expect(Math.max(...offsets(plan, 0.125).map(Math.abs))).toBeLessThan(0.02)
  expect(plan.steering).toBeCloseTo(2.85 * 0.125, 2)
  expect(plan.acceleration).toBeCloseTo(0.11 * 12, 0)
})

it('ignores whole turns in the headings', () => {
  const solve = (stations) => new PathMpc().solve(turning(0.02, 15, 1), stations).steering
  const wound = arc(0.02, 15).map((station, k) => ({ ...station, psi: station.psi + 2 * Math.PI * ((k % 3) - 1) }))
  expect(solve(wound)).toBeCloseTo(solve(arc(0.02, 15)), 9)
})

it('makes the same plans in JavaScript as in Rust', () => {
  const property = fc.property(
    between(0.001, 0.03),
    between(1, 25),
    between(-2.5, 2.5),
    between(-3, 3),
    (k, v, y, dv) => {
      const [native, js] = ['riccati', 'js'].map((solver) => {
        const mpc = new PathMpc({ solver, limits: { steeringRate: 0.2 } })
        return {
          ...mpc.solve(turning(k, v, y), arc(k, v + dv), holding(0)),
          ...mpc.details().costTerms,
          first: mpc.details().steering[0],
        }
      })
      expect(js.status).toBe(native.status)
      // A plan that cannot keep its limits is found only roughly, so rounding may change the way there.
      if (js.breach) return void expect(js.breach.by).toBeCloseTo(native.breach.by, 1)
      expect(js.iterations).toBe(native.iterations)
      for (const key of ['cost', 'first', 'offset', 'heading', 'speed', 'steeringChange'])
        expect(js[key]).toBeCloseTo(native[key], 4)
    },
  )
  holds(property)
})

describe.each(['auto', 'riccati', 'osqp', 'js'])('hard limits under %s', (solver) => {
  function solveWithin(limits, state, stations, previous) {
    const mpc = new PathMpc({ solver, limits })
    return { ...mpc.solve(state, stations, previous), ...mpc.details() }
  }

  it('keeps the steering rate, from the control in force on', () => {
    const plan = solveWithin({ steeringRate: 0.05 }, turning(0.01, 20, 1.5), arc(0.01, 20), holding(0.01))
    const changes = plan.steering.map((value, k) => Math.abs(value - (plan.steering[k - 1] ?? 0.0285)))
    expect(plan.status).toBe('optimal')
    expect(Math.max(...changes)).toBeCloseTo(0.005, 10)
  })

  it('slows down for a bend that is too fast for its grip', () => {
    const plan = solveWithin({ lateralAcceleration: 12 }, turning(0.029, 20), arc(0.036, 20), holding(0.029))
    expect(plan.status).toBe('optimal')
    expect(plan.speed[6]).toBeLessThan(19.5)
    expect(plan.binding.map(({ limit }) => limit)).toContain('lateralAcceleration')
  })

  it('leaves the line where the lane narrows', () => {
    const stations = arc(0.01, 15).map((station, k) => (k > 6 ? { ...station, left: -0.6 } : station))
    const plan = solveWithin({}, turning(0.01, 15), stations, holding(0.01))
    expect(plan.status).toBe('optimal')
    expect(Math.max(...offsets(plan, 0.01).slice(7))).toBeLessThanOrEqual(-0.6)
  })

  it('says so when it starts outside the lane, and drives back in', () => {
    const plan = solveWithin({}, turning(0.005, 15, 3.5), arc(0.005, 15), holding(0.005))
    expect(plan).toMatchObject({ status: 'limit-broken', breach: { limit: 'corridor', step: 1 } })
    expect(plan.breach.by).toBeCloseTo(offsets(plan, 0.005)[1] - 2, 4)
    expect(Math.abs(offsets(plan, 0.005).at(-1))).toBeLessThan(2)
  })
})

it.each([
  [arc(0.01, 10).slice(1), 'stations must have 12 values, but has 11.'],
  [arc(0.01, 10).with(3, null), 'stations[3] must be an object'],
  [arc(0.01, 10).with(4, { x: 0, y: 0, psi: 0, curvature: 0 }), 'stations[4].speed must be a finite number'],
  [arc(0.01, 10).map((station) => ({ ...station, left: -3 })), 'stations[0] leaves no room'],
])('names the station in error %#', (stations, message) => {
  expect(() => new PathMpc().solve(turning(0, 10), stations)).toThrow(message)
})
