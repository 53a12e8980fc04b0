import { describe, expect, it } from 'vitest'
import { classicModel, ModelMpc, Mpc, pathModel } from '../../ts/index.ts'

/** x moves by u in each step, so plans can be worked out by hand. */
const WALK = { states: ['x'], controls: { u: [-10, 10] }, steps: 4, dt: 1, next: { x: 'x + u' } }
const ROBOT = {
  states: ['x', 'y', 'psi'],
  controls: { v: [0, 1], turn: [-2, 2] },
  steps: 25,
  dt: 0.2,
  parameters: { rockY: 0.1 },
  rates: { x: 'v * cos(psi)', y: 'v * sin(psi)', psi: 'turn' },
  costs: { goal: '(x - 4)^2 + y^2', effort: '0.1 * (v^2 + turn^2)' },
  limits: { rock: '(x - 2)^2 + (y - rockY)^2 >= 0.25' },
}
const near = (values, digits = 5) => values.map((value) => expect.closeTo(value, digits))

describe.each(['riccati', 'osqp', 'js'])('%s', (solver) => {
  function solve(model, ...problem) {
    const mpc = new ModelMpc(model, { solver })
    return { ...mpc.solve(...(problem.length ? problem : [{ x: 0 }])), ...mpc.details() }
  }

  it.each([
    [undefined, { state: 4, control: 3, change: 2, moved: 3, earlier: 3, step: 6, end: 1, through: 3 }],
    [{ u: 1 }, { state: 4, control: 3, change: 3, moved: 3, earlier: 4, step: 6, end: 1, through: 3 }],
  ])('counts each term where its names exist, with previous %j', (previous, counts) => {
    const costs = {
      state: '1 + 0*x',
      control: 'u',
      change: 'u * prev(u)',
      moved: 'exp(0*prev(x))',
      earlier: 'sqrt(prev(u))',
      step: 'k',
      through: 'one',
    }
    const model = { ...WALK, controls: { u: [1, 1] }, let: { one: '1 + 0*u' }, costs, finalCosts: { end: 'x / 3' } }
    const plan = solve(model, { x: 0 }, {}, previous)
    expect(plan).toMatchObject({ status: 'optimal', costTerms: counts })
    expect(plan.cost).toBeCloseTo(
      Object.values(counts).reduce((a, b) => a + b),
      12,
    )
  })

  it('adds a final cost to the running one of its name', () => {
    expect(solve({ ...WALK, costs: { all: '1 + u^2' }, finalCosts: { all: 5 } }).costTerms).toEqual({ all: 8 })
  })

  it('gives an equation the control before, which at first is previous or 0', () => {
    const late = { ...WALK, controls: { u: [2, 2] }, next: { x: 'x + prev(u)' }, costs: { any: 'x' } }
    expect([solve(late).states.x, solve(late, { x: 0 }, {}, { u: 5 }).states.x]).toEqual([
      [0, 0, 2, 4],
      [0, 5, 7, 9],
    ])
  })

  it('takes rates through one Runge-Kutta step', () => {
    const growth = { ...WALK, next: undefined, rates: { x: 'x' }, steps: 2, dt: 0.5, costs: { any: 'u^2' } }
    expect(solve(growth, { x: 1 }).states.x).toEqual(near([1, 1 + 1 / 2 + 1 / 8 + 1 / 48 + 1 / 384], 14))
  })

  it('takes parameters as numbers and lists, in costs and bounds, and returns to their defaults', () => {
    const model = {
      ...WALK,
      controls: { u: [Number.NEGATIVE_INFINITY, 'top + k'] },
      parameters: { top: 9, wish: [-1e4, 2, 3, 0] },
      costs: { miss: '(u - wish)^2' },
    }
    const mpc = new ModelMpc(model, { solver })
    const controls = (parameters) => mpc.solve({ x: 0 }, parameters) && mpc.details().controls.u
    expect(controls({ top: 1, wish: 5 })).toEqual([1, 2, 3])
    expect(mpc.details().binding).toEqual([0, 1, 2].map((step) => ({ limit: 'u', step })))
    expect(controls({ top: Float64Array.of(9, 0, 9, -99), wish: 5 })).toEqual(near([5, 1, 5]))
    expect(controls({ wish: undefined })).toEqual(near([-1e4, 2, 3]))
  })

  it.each([
    ['x <= 2.5', [2.5, 0, 0]],
    ['2.5 >= x >= 1', [2.5, 0, 0]],
    ['abs(x - 1) <= 1.5', [2.5, 0, 0]],
    ['max(u, x / 3) <= min(2, 1.5 + k)', [1.5, 2, 1.5]],
    ['u - prev(u) >= 0', [2.142857, 2.142857, 2.142857]],
    ['1 <= x - prev(x) <= 1', [1, 1, 1]],
  ])('keeps %s', (limit, controls) => {
    const plan = solve({ ...WALK, costs: { goal: '(x - 5)^2' }, limits: { limit } })
    expect(plan).toMatchObject({ status: 'optimal', controls: { u: near(controls, 4) } })
    expect(plan.binding.map((row) => row.limit)).toContain('limit')
  })

  it('lists a limit once a step, though both its sides bind', () => {
    const plan = solve({ ...WALK, costs: { goal: '(x - 5)^2' }, limits: { pinned: '1 <= u <= 1' } })
    expect(plan.binding).toEqual([0, 1, 2].map((step) => ({ limit: 'pinned', step })))
  })

  it.each(['a', 'b', 'c'])('fails when the state %s overflows, though no cost shows it', (name) => {
    const next = { a: 'a', b: 'b', c: 'c', x: 'x + u', [name]: `1e200 * ${name}` }
    const model = { ...WALK, states: ['a', 'x', 'b', 'c'], steps: 3, next, costs: { effort: 'u^2' } }
    expect(solve(model, { a: 1, b: 1, c: 1, x: 0 })).toMatchObject({
      status: 'failed',
      fault: { term: `next.${name}`, step: 1, cause: 'infinite' },
    })
  })

  it('keeps a limit that the controls can barely move, or that is in large units', () => {
    const slow = { ...WALK, controls: { u: [-1e6, 1e6] }, next: { x: 'x + 1e-4 * u' }, costs: { effort: 'u^2' } }
    expect(solve({ ...slow, limits: { there: 'x >= 1' } })).toMatchObject({
      status: 'optimal',
      control: { u: expect.closeTo(1e4, 1) },
    })
    const large = solve({ ...WALK, costs: { goal: '(x - 5)^2' }, limits: { force: '1e6 * x <= 2e6' } })
    expect(large).toMatchObject({ status: 'optimal', control: { u: expect.closeTo(2, 9) } })
  })

  it('breaks limits that cannot be met as little as it can, and says where', () => {
    const model = {
      ...WALK,
      steps: 6,
      controls: { u: [-1, 1] },
      costs: { away: '(x - 9)^2' },
      limits: { easy: 'x >= -5', wall: 'x <= 0' },
    }
    const plan = solve(model, { x: 2.5 })
    expect(plan).toMatchObject({
      status: 'limit-broken',
      breach: { limit: 'wall', step: 1, by: expect.closeTo(1.5, 6) },
    })
    expect(plan.states.x).toEqual(near([2.5, 1.5, 0.5, 0, 0, 0], 2))
    const torn = solve({ ...model, limits: { low: 'x <= 2', high: '2 * x >= 2 * 3' } }, { x: 2.5 })
    expect(torn.states.x.slice(1)).toEqual(near(Array(5).fill(2.8), 2))
  })

  it('gives up a limit on the state before one on the controls alone', () => {
    const limits = { wall: 'x <= 0', gentle: 'abs(u - prev(u)) <= 0.1' }
    const plan = solve({ ...WALK, costs: { effort: 'u^2' }, limits }, { x: 5 }, {}, { u: 0 })
    expect(plan).toMatchObject({ breach: { limit: 'wall' }, controls: { u: near([-0.1, -0.2, -0.3], 4) } })
  })

  it('goes round an obstacle, and from its last plan sooner', () => {
    const mpc = new ModelMpc(ROBOT, { solver })
    const start = { x: 0, y: 0, psi: 0 }
    const cold = mpc.solve(start)
    const { x, y } = mpc.details().states
    expect([cold.status, x.at(-1) > 3.5]).toEqual(['optimal', true])
    expect(Math.min(...x.map((_, k) => Math.hypot(x[k] - 2, y[k] - 0.1)))).toBeCloseTo(0.5, 5)
    expect(mpc.solve(start)).toMatchObject({ status: 'optimal', iterations: 1, cost: expect.closeTo(cold.cost, 3) })
    mpc.reset()
    expect(mpc.solve(start)).toEqual(cold)
    expect(mpc.solve(start, { rockY: 0 }).status).toBe('optimal')
  })

  it('is not optimal when it is cut short', () => {
    for (const options of [{ maxIterations: 1 }, { timeLimit: 0 }]) {
      const mpc = new ModelMpc(ROBOT, { solver, ...options })
      expect(mpc.solve({ x: 0, y: 0, psi: 0.3 }, { rockY: 9 })).toMatchObject({
        status: options.maxIterations ? 'iteration-limit' : 'time-limit',
        iterations: 1,
      })
    }
  })

  it('minimises what is no sum of squares', () => {
    const reward = solve({ ...WALK, controls: { u: [0, 9] }, costs: { gain: '0.5 * u - log(u)' } })
    expect(reward).toMatchObject({ status: 'optimal', controls: { u: near([2, 2, 2], 2) } })
    // All the curvature is in the motion, where only Newton's Hessian sees it.
    const curved = solve({ ...WALK, next: { x: 'x + u - u^2' }, finalCosts: { far: '-x' } })
    expect(curved).toMatchObject({ status: 'optimal', controls: { u: near([0.5, 0.5, 0.5], 3) } })
    expect(curved.iterations).toBeLessThanOrEqual(10)
  })

  it.each([
    [{ costs: { root: 'u^2 + sqrt(p + 1 - k)' } }, { term: 'costs.root', step: 2, cause: 'not a number' }],
    [{ finalCosts: { end: '1 / p + x^2' } }, { term: 'finalCosts.end', step: 3, cause: 'infinite' }],
    [{ next: { x: 'log(p)' } }, { term: 'next.x', step: 0, cause: 'infinite' }],
    [{ limits: { odd: 'x <= sqrt(p - 1)' } }, { term: 'limits.odd', step: 1, cause: 'not a number' }],
    [{ controls: { u: [1, '9 + sqrt(p - 1)'] } }, { term: 'controls.u', step: 0, cause: 'not a number' }],
    [{ costs: { cusp: '(u - 1)^2 + (u + p)^0.3' } }, { term: 'costs.cusp', step: 0, cause: 'infinite slope' }],
    [
      { costs: { effort: '(u - 1)^2', huge: 'exp(709 + k / 4 - 99 * p) + 0 * x' } },
      { term: 'costs.huge', step: 3, cause: 'too large' },
    ],
  ])('names the term and step of fault %#, and the next solve is unharmed', (changes, fault) => {
    const [mpc, fresh] = [0, 1].map(
      () => new ModelMpc({ ...WALK, parameters: { p: 12 }, costs: { effort: '(u - 1)^2' }, ...changes }, { solver }),
    )
    expect(mpc.solve({ x: 3 }, { p: 0 })).toMatchObject({
      status: 'failed',
      fault,
      cost: Number.MAX_VALUE,
      control: { u: 0 },
    })
    expect(mpc.details().states.x).toEqual([3, 3, 3, 3])
    expect(mpc.solve({ x: 3 })).toEqual({ ...fresh.solve({ x: 3 }), status: 'optimal' })
  })
})

it.each(['riccati', 'js'])('%s takes 32 states, 16 controls and 1,000 steps', (solver) => {
  const each = (entry) => Object.fromEntries(Array.from({ length: 16 }, (_, i) => entry(i)).flat())
  const rates = each((i) => [
    [`x${i}`, `v${i}`],
    [`v${i}`, `u${i} - sin(x${i})`],
  ])
  const costs = each((i) => [[`c${i}`, `(x${i} - 0.5)^2 + v${i}^2 + 0.1 * u${i}^2`]])
  const mpc = new ModelMpc(
    {
      states: Object.keys(rates),
      controls: each((i) => [[`u${i}`, [-1, 0.1 * (i + 1)]]]),
      steps: 1000,
      dt: 0.01,
      rates,
      costs,
    },
    { solver },
  )
  const plan = mpc.solve(
    each((i) => [
      [`x${i}`, 0],
      [`v${i}`, 0],
    ]),
  )
  expect(plan).toMatchObject({ status: 'optimal', control: { u0: 0.1, u1: 0.2 } })
  expect(mpc.details().states.x15[600]).toBeCloseTo(0.46, 1)
})

it('solves the exported models as their facades do', () => {
  const state = { x: 0, y: 0, psi: 0, v: 15, cte: 1, epsi: -0.1 }
  const [own, facade] = [new ModelMpc(classicModel).solve(state, { c0: 1, c1: 0.1 }), new Mpc().solve(state, [1, 0.1])]
  expect([own.cost, own.control.delta]).toEqual(near([facade.cost, facade.steering], 6))
  expect(
    new ModelMpc(pathModel).solve({ x: 0, y: 1, psi: 0, v: 9, curvature: 0 }, { targetSpeed: 9 }).control.delta,
  ).toBeLessThan(-0.01)
})
