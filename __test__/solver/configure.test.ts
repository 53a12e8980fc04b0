import { expect, it } from 'vitest'
import { LaneKeeper, Mpc, PathMpc } from '../../ts/index.ts'

const PATH = [1, 0.05, 0.004]
const STATE = { x: 0, y: 0, psi: 0, v: 20, cte: 1, epsi: -0.05 }
const solve = (mpc, state = STATE) => mpc.solve(state, PATH)

it('changes the target speed and weights between solves, and keeps the warm start', () => {
  const mpc = new Mpc({ weights: { cte: 50 } })
  const [cold, before] = [solve(mpc), mpc.details()]
  mpc.configure({ maxIterations: 50 })
  expect(solve(mpc).iterations).toBeLessThan(cold.iterations)
  mpc.configure({ targetSpeed: 5, weights: { heading: 20 } })
  expect(mpc.details().costTerms.speed).toBeCloseTo(before.costTerms.speed, 2)
  expect(solve(mpc).cost / solve(new Mpc({ targetSpeed: 5, weights: { cte: 50, heading: 20 } })).cost).toBeCloseTo(1, 6)
  expect(mpc.details().binding).toContainEqual({ limit: 'acceleration', step: 0 })
})

it.each([{ steps: 7 }, { solver: 'js' }, { weights: { cteChange: 90 } }, { model: { costs: { lean: 'y' } } }])(
  'makes a new solver for %j',
  (options) => {
    const [mpc, fresh] = [new Mpc(), new Mpc(options)]
    solve(mpc)
    mpc.configure(options)
    expect([mpc.solver, solve(mpc)]).toEqual([fresh.solver, solve(fresh)])
  },
)

it('keeps its settings when new ones are refused', () => {
  const mpc = new Mpc()
  expect(() => mpc.configure({ targetSpeed: 1, weights: { cte: -1 } })).toThrow('weights.cte must be')
  expect(solve(mpc)).toEqual(solve(new Mpc()))
})

it('configures PathMpc too', () => {
  const stations = Array.from({ length: 12 }, (_, k) => ({ x: k, y: 0, psi: 0, curvature: 0, speed: 10 }))
  const options = { weights: { offset: 300 }, car: { yawLag: 0 }, limits: { steeringRate: 0.1 }, maxIterations: 1 }
  const [mpc, fresh] = [new PathMpc(), new PathMpc(options)]
  mpc.configure(options)
  const [plan, wanted] = [mpc, fresh].map((each) =>
    each.solve({ x: 0, y: 1, psi: 0, v: 10, curvature: 0 }, stations, { steering: 0, acceleration: 0 }),
  )
  expect(plan).toEqual(wanted)
  expect(plan.steering).toBeCloseTo(-0.01, 12)
})

it('counts no whole turns in an angle', () => {
  const wound = { ...STATE, psi: STATE.psi - 4 * Math.PI, epsi: STATE.epsi + 2 * Math.PI }
  expect(solve(new Mpc(), wound).cost).toBeCloseTo(solve(new Mpc()).cost, 6)
})

it('adds costs and limits to the classic model, and replaces its entries', () => {
  const model = {
    parameters: { lag: 0.5 },
    let: { share: '1 - lag', turn: 'share * v * delta * dt / lf' },
    costs: { lean: '7 * (delta * v)^2', speed: 0 },
    limits: { slow: 'v <= 19.95' },
  }
  const mpc = new Mpc({ model })
  const plan = solve(mpc)
  const { costTerms, steering, speed, binding } = mpc.details()
  expect(costTerms).toMatchObject({
    speed: 0,
    cteChange: 0,
    lean: expect.closeTo(
      steering.reduce((sum, delta, k) => sum + 7 * (delta * speed[k]) ** 2, 0),
      9,
    ),
  })
  expect(binding).toContainEqual({ limit: 'slow', step: 1 })
  expect(plan.y[2]).toBeCloseTo(0.1 * speed[1] * Math.sin((0.5 * 20 * steering[0] * 0.1) / 2.67), 9)
})

it.each([
  [{ costs: { lean: 'delat^2' } }, 'In "model", costs.lean: Unknown name "delat". Did you mean "delta"?'],
  [{ parameters: { lf: 3 } }, 'parameters.lf is set by the options'],
  [{ parameters: { own: [1] } }, 'parameters.own must be a finite number'],
  [{ states: ['z'] }, 'model has no part "states"'],
  [7, 'model must be an object'],
])('refuses the changes %j', (model, message) => {
  expect(() => new Mpc({ model })).toThrow(message)
})

it('tells a preset whose model looks back the command in force', () => {
  const keeper = new LaneKeeper({
    preset: 'classic',
    model: { limits: { gentle: 'abs(delta - prev(delta)) <= 0.001' } },
  })
  const observation = {
    waypoints: { x: [-5, 10, 25, 40], y: [2, 2, 2, 2] },
    x: 0,
    y: 0,
    psi: 0,
    speed: 10,
    steering: 0,
    throttle: 0,
  }
  expect([1, 2].map(() => keeper.step(observation).steering)).toEqual([
    expect.closeTo(0.001, 6),
    expect.closeTo(0.002, 6),
  ])
})
