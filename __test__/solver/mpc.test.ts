import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { Mpc, polyeval } from '../../ts/index.ts'
import { MPC_DEFAULTS } from '../../ts/solver/mpc-options.ts'
import { between, holds, isAllFinite } from '../support/seeded.ts'
import { hasShared, sharedLines } from '../support/shared.ts'

const SOLVERS = ['riccati', 'osqp', 'js']
const BEND = [1.2, 0.08, 0.006, -4e-5]
const startOn = (path, v) => ({ x: 0, y: 0, psi: 0, v, cte: path[0], epsi: -Math.atan(path[1]) })
const cubics = fc.tuple(between(-2, 2), between(-0.2, 0.2), between(-0.01, 0.01), between(-1e-4, 1e-4))
const weights = fc.record(
  Object.fromEntries(
    Object.keys(MPC_DEFAULTS.weights).map((name) => [name, between(0, 3).map((power) => 10 ** power)]),
  ),
)

/** The published equations, written out plainly. */
function costOf(controls, start, path, { dt, lf, targetSpeed, targetCte, targetHeading, weights: w }) {
  const slopes = path.slice(1).map((c, i) => c * (i + 1))
  const stateCost = ({ v, cte, epsi }) =>
    w.cte * (cte - targetCte) ** 2 + w.heading * (epsi - targetHeading) ** 2 + w.speed * (v - targetSpeed) ** 2
  let [state, cost] = [start, stateCost(start)]
  controls.steering.forEach((delta, k) => {
    const { x, y, psi, v, cte, epsi } = state
    const a = controls.acceleration[k]
    state = {
      x: x + v * Math.cos(psi) * dt,
      y: y + v * Math.sin(psi) * dt,
      psi: psi + (v * delta * dt) / lf,
      v: v + a * dt,
      cte: polyeval(path, x) - y + v * Math.sin(epsi) * dt,
      epsi: psi - Math.atan(polyeval(slopes, x)) + (v * delta * dt) / lf,
    }
    cost += stateCost(state) + w.steering * delta ** 2 + w.acceleration * a ** 2
    cost += w.cteChange * (state.cte - cte) ** 2 + w.headingChange * (state.epsi - epsi) ** 2
    if (k === 0) return
    cost += w.steeringChange * (delta - controls.steering[k - 1]) ** 2
    cost += w.accelerationChange * (a - controls.acceleration[k - 1]) ** 2
  })
  return cost
}

describe.each(SOLVERS)('%s', (solver) => {
  it.skipIf(!hasShared)("reaches Ipopt's optimum on every reference problem", () => {
    const rows = sharedLines('data/optima.jsonl').map((line) => JSON.parse(line))
    expect(rows.length).toBeGreaterThan(0)
    for (const { options, state, path, cost } of rows) {
      const plan = new Mpc({ ...options, solver }).solve(state, path)
      expect(plan.status).toBe('optimal')
      expect(plan.cost / cost - 1).toBeLessThan(solver === 'osqp' ? 1e-3 : 1e-5)
      expect(plan.cost / cost - 1).toBeGreaterThan(-1e-6)
    }
  })

  it('reports the cost that the published equations give its controls', () => {
    const property = fc.property(cubics, between(0, 30), weights, (cubic, v, weights) => {
      const path = [...cubic, 1e-7, -1e-9]
      const options = { ...MPC_DEFAULTS, weights, solver, lf: 2.5, targetCte: 0.2, targetHeading: -0.01 }
      const mpc = new Mpc(options)
      const { cost } = mpc.solve(startOn(path, v), path)
      expect(costOf(mpc.details(), startOn(path, v), path, options) / cost).toBeCloseTo(1, 7)
      expect(Object.values(mpc.details().costTerms).reduce((a, b) => a + b) / cost).toBeCloseTo(1, 9)
    })
    holds(property, 50)
  })

  it('does nothing on a straight at the target speed', () => {
    const plan = new Mpc({ solver }).solve(startOn([0, 0], 22), [0])
    expect(plan).toMatchObject({ status: 'optimal', cost: 0, steering: 0, acceleration: 0, y: Array(10).fill(0) })
  })

  it('steers a mirrored path in mirror', () => {
    const [left, right] = [BEND, BEND.map((c) => -c)].map((path) => new Mpc({ solver }).solve(startOn(path, 20), path))
    expect(left.steering).toBeGreaterThan(0.01)
    expect(right.steering).toBeCloseTo(-left.steering, 9)
  })

  it('keeps to the limits of the controls', () => {
    const mpc = new Mpc({ solver, maxSteering: 0.02, minAcceleration: -0.3, targetSpeed: 0 })
    mpc.solve(startOn(BEND, 20), BEND)
    expect(Math.max(...mpc.details().steering)).toBe(0.02)
    expect(Math.min(...mpc.details().acceleration)).toBe(-0.3)
  })

  it('draws the first control toward the one in force', () => {
    const steer = (previous) => new Mpc({ solver }).solve(startOn(BEND, 20), BEND, previous).steering
    expect(steer({ steering: -0.2, acceleration: 0 })).toBeLessThan(steer(undefined) - 0.05)
  })

  it('starts warm until it is reset, and leaves earlier plans alone', () => {
    const mpc = new Mpc({ solver })
    const cold = mpc.solve(startOn(BEND, 20), BEND)
    const copy = structuredClone(cold)
    expect(mpc.solve(startOn(BEND, 20), BEND).iterations).toBeLessThan(cold.iterations)
    mpc.solve(startOn([-2, 0], 5), [-2])
    mpc.reset()
    expect(mpc.solve(startOn(BEND, 20), BEND)).toEqual(copy)
    expect(cold).toEqual(copy)
  })

  it.each([1e5, 1e40, 1e200])('is not misled by a solve at a speed of %d', (v) => {
    const mpc = new Mpc({ solver })
    expect(isAllFinite([mpc.solve(startOn(BEND, v), BEND), mpc.details()])).toBe(true)
    const fresh = new Mpc({ solver }).solve(startOn(BEND, 20), BEND)
    expect(mpc.solve(startOn(BEND, 20), BEND).cost / fresh.cost).toBeCloseTo(1, 3)
  })

  it.each([
    [{ maxIterations: 1 }, 'iteration-limit'],
    [{ timeLimit: 0 }, 'time-limit'],
    [{ steps: 2 }, 'optimal'],
    [{ steps: 1000, dt: 0.001 }, 'optimal'],
    [{ weights: { steering: 0, acceleration: 0, steeringChange: 0, accelerationChange: 0 } }, 'optimal'],
    [{ weights: Object.fromEntries(Object.keys(MPC_DEFAULTS.weights).map((name) => [name, 0])) }, 'optimal'],
  ])('with %j ends as %s', (options, status) => {
    expect(new Mpc({ solver, ...options }).solve(startOn(BEND, 20), BEND).status).toBe(status)
  })
})

it('makes the same plans in JavaScript as in Rust', () => {
  const options = fc.record({ steps: fc.integer({ min: 2, max: 30 }), dt: between(0.02, 0.06), weights })
  const property = fc.property(options, cubics, between(0, 30), fc.boolean(), (options, path, v, hasChanges) => {
    if (!hasChanges) Object.assign(options.weights, { cteChange: 0, headingChange: 0 })
    const [native, js] = ['riccati', 'js'].map((solver) => {
      const mpc = new Mpc({ ...options, solver })
      return [
        mpc.solve(startOn(path, v), path),
        mpc.solve(startOn(path, v + 1), path, { steering: 0.1, acceleration: 0 }),
      ]
    })
    for (const [i, plan] of js.entries()) {
      expect([plan.status, plan.iterations]).toEqual([native[i].status, native[i].iterations])
      expect(plan.steering).toBeCloseTo(native[i].steering, 6)
      expect(plan.y.at(-1)).toBeCloseTo(native[i].y.at(-1), 5)
    }
  })
  holds(property)
})

it.each([
  [() => new Mpc({ steps: 1001 }), 'steps must be a whole number from 2 to 1000'],
  [() => new Mpc({ dt: 0 }), 'dt must be a number'],
  [() => new Mpc({ weights: { cte: -1 } }), 'weights.cte must be'],
  [() => new Mpc({ solver: 'ipopt' }), 'solver must be one of'],
  [() => new Mpc({ horizon: 3 }), 'Unknown option "horizon"'],
  [() => new Mpc().solve({ ...startOn(BEND, 1), psi: Number.NaN }, BEND), 'state.psi must be a finite number'],
  [() => new Mpc().solve({ ...startOn(BEND, 1), v: '3' }, BEND), 'state.v must be a finite number'],
  [() => new Mpc().solve(null, BEND), 'state must be an object'],
  [() => new Mpc().solve(startOn(BEND, 1), []), 'path must have from 1 to 8 values'],
  [() => new Mpc().solve(startOn(BEND, 1), [0, Number.POSITIVE_INFINITY]), 'path[1] must be a finite number'],
  [() => new Mpc().solve(startOn(BEND, 1), BEND, { steering: 0 }), 'previous.acceleration must be'],
  [() => new Mpc().details(), 'call solve first'],
])('names the field in error %#', (call, message) => {
  expect(call).toThrow(message)
})
