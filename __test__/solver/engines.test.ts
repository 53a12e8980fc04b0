// Machine code, the native interpreter and JavaScript, and what lies between them.
import fc from 'fast-check'
import { afterEach, expect, it, vi } from 'vitest'
import { ModelMpc, pathModel } from '../../ts/index.ts'
import { compile } from '../../ts/model/compile.ts'
import { formOf } from '../../ts/model/form.ts'
import { SOLVE_DEFAULTS } from '../../ts/solver/common-options.ts'
import { imageOf } from '../../ts/solver/image.ts'
import { MAX_ITERATIONS, MODEL, START, STATUS, STEPS, TASK } from '../../ts/solver/memory.ts'
import { ModelSolver } from '../../ts/solver/model-solver.ts'
import { requiredBinding } from '../../ts/solver/native.ts'
import { expressions } from '../support/expressions.ts'
import { between, holds } from '../support/seeded.ts'

const binding = requiredBinding('riccati')
const compileNatively = binding.compile
const cart = (goal) => ({
  states: ['x'],
  controls: { u: [-9, 9] },
  steps: 3,
  dt: 1,
  next: { x: 'x + sin(u)' },
  costs: { miss: `(u - ${goal})^2` },
})
afterEach(() => vi.restoreAllMocks())

it('gives the same plans by all three, on random models', () => {
  const smooth = expressions(['x', 'y', 'u', 'w', 'p', 'prev(u)'], 2)
  let optimal = 0
  const property = fc.property(fc.tuple(smooth, smooth, smooth, smooth), between(-4, 4), ([a, b, cost, limit], x) => {
    const model = {
      states: ['x', 'y'],
      controls: { u: [-1, 1], w: [-1, 0.2] },
      steps: 6,
      dt: 0.1,
      parameters: { p: 0.7 },
      rates: { x: `u + sin(${a})`, y: `w + atan(${b})` },
      costs: { own: `x^2 + (y - 1)^2 + u^2 + w^2`, random: `tanh(${cost})` },
      limits: { random: `u + 0.2 * tanh(${limit}) <= 0.1` },
    }
    const spy = vi.spyOn(binding, 'compile').mockImplementation((image) => compileNatively(image, true))
    // Another text, so that it is compiled anew.
    const interpreted = new ModelMpc({ ...model, let: { unused: 0 } })
    for (const { value } of spy.mock.results) expect(binding.isInterpreted(value)).toBe(true)
    spy.mockRestore()
    const [wanted, ...others] = [new ModelMpc(model, { solver: 'js' }), new ModelMpc(model), interpreted].map((mpc) =>
      mpc.solve({ x, y: 0.3 }),
    )
    for (const plan of others) {
      expect(plan).toMatchObject({
        status: wanted.status,
        cost: expect.closeTo(wanted.cost, 6),
        control: { u: expect.closeTo(wanted.control.u, 4) },
      })
    }
    optimal += wanted.status === 'optimal'
  })
  holds(property, 60)
  expect(optimal).toBe(60)
})

it('is not misled by an angle so large that the short polynomials overflow', () => {
  const model = { ...cart(1), next: undefined, rates: { x: 'sin(9 * x)' } }
  const [native, js] = ['riccati', 'js'].map((solver) => new ModelSolver(model, { ...SOLVE_DEFAULTS, solver }))
  for (const solver of [native, js]) {
    solver.memory[START] = 40
    expect(solver.solve()).toBe('optimal')
  }
  expect(native.states(0)[1]).toBeCloseTo(js.states(0)[1], 8)
})

it('makes machine code, once for a model with other steps, dt and defaults', () => {
  const spy = vi.spyOn(binding, 'compile')
  for (const steps of [3, 9]) new ModelMpc({ ...cart('p'), steps, dt: steps, parameters: { p: steps } })
  expect(spy.mock.results.map(({ value }) => binding.isInterpreted(value))).toEqual([false])
})

it('holds a bounded number of models, and compiles a dropped one again', () => {
  const first = new ModelMpc(cart(0.5))
  for (let i = 1; i <= 200; i++) expect(new ModelMpc(cart(i / 100)).solve({ x: 0 }).control.u).toBeCloseTo(i / 100, 9)
  const kept = new ModelMpc(cart(3))
  for (let i = 1; i <= 200; i++) new ModelMpc(cart(-i / 100)) && kept.solve({ x: 0 })
  expect(binding.countModels()).toBe(128)
  const spy = vi.spyOn(binding, 'compile')
  expect([kept.solve({ x: 0 }).control.u, spy.mock.calls.length]).toEqual([expect.closeTo(3, 9), 0])
  expect([first.solve({ x: 0 }).control.u, spy.mock.calls.length]).toEqual([expect.closeTo(0.5, 9), 1])
  binding.release(spy.mock.results[0].value)
  expect(binding.countModels()).toBe(127)
})

const wild = fc.oneof(fc.integer({ min: -1, max: 40 }), between(-3, 3), fc.double())
const damage = fc.array(fc.tuple(fc.nat(), wild), { minLength: 1, maxLength: 4 })
const REFUSAL = /^The solver was given/

it('refuses a damaged model, or runs it safely', () => {
  const whole = imageOf(compile(formOf({ ...cart(1), limits: { top: 'x^2 <= 1' } })))
  let refused = 0
  const property = fc.property(damage, (changes) => {
    const image = whole.slice()
    for (const [at, value] of changes) image[at % image.length] = value
    try {
      const id = binding.compile(image, false)
      const memory = new Float64Array(binding.memoryLength(id, 3))
      memory.set([id, 3, 0, 0, 5, -1, 2])
      expect(binding.run(memory)).toBe(true)
    } catch (error) {
      expect(error.message).toMatch(REFUSAL)
      refused++
    }
  })
  holds(property, 1000)
  expect([refused > 100, refused < 990]).toEqual([true, true])
  expect(() => binding.compile(whole.subarray(0, 50), false)).toThrow('cut short')
})

it('never panics on a damaged memory', () => {
  const solver = new ModelSolver({ ...pathModel, steps: 4 }, SOLVE_DEFAULTS)
  solver.memory.set([0, 3, 0, 10], START)
  solver.solve()
  const property = fc.property(
    fc.array(fc.tuple(fc.nat(400), wild), { maxLength: 30 }),
    damage,
    fc.nat(2),
    (early, late, task) => {
      const memory = solver.memory.slice()
      memory[TASK] = task
      for (const [at, value] of [...early, ...late]) memory[at % memory.length] = value
      memory[MAX_ITERATIONS] = 5
      try {
        if (binding.run(memory) && memory[TASK] !== 2) expect([0, 1, 2, 3, 4, 5]).toContain(memory[STATUS])
      } catch (error) {
        expect(error.message).toMatch(REFUSAL)
      }
    },
  )
  holds(property, 1500)
})

it('refuses a memory of another length or kind, or one that is detached', () => {
  const { memory } = new ModelSolver(cart(1), SOLVE_DEFAULTS)
  const detached = memory.slice()
  structuredClone(detached.buffer, { transfer: [detached.buffer] })
  for (const wrong of [memory.subarray(0, -1), memory.subarray(0, 3), memory.with(STEPS, 4)])
    expect(() => binding.run(wrong)).toThrow('does not fit')
  expect(() => binding.run(detached)).toThrow('detached')
  for (const wrong of [new Float32Array(memory), [], null, undefined]) expect(() => binding.run(wrong)).toThrow()
  expect(binding.run(memory.with(MODEL, Number.NaN))).toBe(false)
  expect(() => binding.polyfit(detached, 4, 1)).toThrow('two numbers a point')
})

it('solves in JavaScript where generating code is forbidden', () => {
  const construct = vi.fn(() => {
    throw new EvalError('Code generation from strings disallowed for this context')
  })
  const mpc = new ModelMpc({ ...cart(4), limits: { top: 'u <= 1' } }, { solver: 'js' })
  vi.stubGlobal('Function', new Proxy(Function, { construct }))
  const plan = mpc.solve({ x: 0 })
  vi.unstubAllGlobals()
  expect([plan.status, plan.control.u, construct.mock.calls.length]).toEqual(['optimal', expect.closeTo(1, 6), 1])
})
