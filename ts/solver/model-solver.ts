// A compiled model with its engine and memory: what ModelMpc, Mpc and PathMpc share. It deals in indices, not names.
import { InputError } from '../common/errors.ts'
import { lengthOf, notFinite } from '../common/inputs.ts'
import { check } from '../common/options.ts'
import type { Compiled } from '../model/compile.ts'
import { DT, IS_TIED, STEP } from '../model/equations.ts'
import { entryName, type Form, formOf } from '../model/form.ts'
import type { Model, ParameterValue } from '../model/types.ts'
import { type SolveSettings, stepCount, timeStep } from './common-options.ts'
import { createEngine, solverInUse } from './engine.ts'
import { findFault } from './faults.ts'
import * as header from './memory.ts'
import { compiledFrom } from './model-cache.ts'
import type { BindingLimit, Breach, Fault, Outcome, PlanStatus, SolverName } from './plan.ts'

const TERMS = header.TASKS.indexOf('terms')
/** A limit binds within this of its edge, in its own unit. */
const TOUCHING = 1e-5

export class ModelSolver {
  readonly form: Form
  readonly steps: number
  readonly solver: SolverName
  /** The caller writes the start here, from `START` on. */
  readonly memory: Float64Array
  readonly #model: Compiled
  readonly #engine: header.Engine
  readonly #regions: header.Regions
  readonly #task: number
  /** Each parameter's value, or NaN while it is a list. */
  readonly #parameters: Float64Array
  /** Copying an array of doubles is the quickest way to make one. */
  readonly #blank: number[] = []
  /** Has each term as its own property, so that even one named __proto__ can be assigned. */
  readonly #noCosts: Record<string, number>
  /** Rows of constants in use: two, as the first step differs, until something differs at every step. */
  #rows = 2
  #status: PlanStatus | undefined
  #isTied = false
  #plan = 0

  constructor(model: Model, settings: SolveSettings) {
    const { solver } = settings
    this.form = formOf(model)
    this.steps = check(stepCount, model.steps, 'steps')
    const dt = check(timeStep, model.dt, 'dt')
    this.#model = compiledFrom(this.form)
    this.solver = solverInUse(solver)
    this.#engine = createEngine(this.solver, this.#model, this.steps)
    this.#regions = header.regionsOf(this.#model, this.steps)
    this.#task = header.TASKS.indexOf(solver === 'osqp' ? 'osqp' : 'riccati')
    this.memory = this.#engine.memory
    this.setBudget(settings)
    for (let k = 0; k < this.steps; k++) this.#blank.push(0.5)

    this.#noCosts = Object.fromEntries(this.#model.costs.map(({ name }) => [name, 0]))

    const { parameters } = this.form
    this.#parameters = new Float64Array(parameters.length + 1).fill(Number.NaN)
    this.setDt(dt)
    this.memory[this.#constantsAt(1) + parameters.length + STEP] = 1
    this.memory[this.#constantsAt(1) + parameters.length + IS_TIED] = 1
    if (this.#model.usesStep) this.#useEveryRow()
    for (const [i, value] of Object.values(model.parameters ?? {}).entries()) this.setParameter(i, value)
  }

  setBudget({ maxIterations, timeLimit }: SolveSettings): void {
    this.memory[header.MAX_ITERATIONS] = maxIterations
    this.memory[header.TIME_LIMIT] = timeLimit ?? -1
  }

  setDt(dt: number): void {
    this.setNumber(this.form.parameters.length + DT, dt)
  }

  /** The value must be finite. */
  setNumber(parameter: number, value: number): void {
    if (this.#parameters[parameter] === value) return
    this.#parameters[parameter] = value
    const stride = this.#model.constantsLength
    for (let k = 0, at = this.#regions.constants + parameter; k < this.#rows; k++, at += stride) this.memory[at] = value
  }

  setParameter(parameter: number, value: ParameterValue): void {
    if (Number.isFinite(value)) {
      this.setNumber(parameter, value as number)
      return
    }
    const list = value as ArrayLike<number>
    if (typeof list !== 'object' || list === null) throw notFinite(list, this.#nameOf(parameter))
    if (list.length !== this.steps) lengthOf(list, this.#nameOf(parameter), this.steps, this.steps)
    this.#parameters[parameter] = Number.NaN
    if (this.#rows < this.steps) this.#useEveryRow()
    const stride = this.#model.constantsLength
    for (let k = 0, at = this.#regions.constants + parameter; k < this.steps; k++, at += stride) {
      const entry = list[k]
      if (!Number.isFinite(entry)) throw notFinite(entry, `${this.#nameOf(parameter)}[${k}]`)
      this.memory[at] = entry
    }
  }

  /** Where step k's parameters start in the memory, for a caller that writes every step's itself. */
  rowAt(k: number): number {
    if (this.#rows < this.steps) this.#useEveryRow()
    return this.#constantsAt(k)
  }

  /** The controls in force before the plan, in the model's order, or nothing. */
  setPrevious(controls: ArrayLike<number> | undefined): void {
    if (!controls && !this.#isTied) return
    this.#isTied = controls !== undefined
    const { carried } = this.#model
    const own = this.form.states.length
    for (let i = 0; i < carried.length; i++) {
      this.memory[header.START + own + i] = controls && carried[i] >= own ? controls[carried[i] - own] : 0
    }
    this.memory[this.#regions.constants + this.form.parameters.length + IS_TIED] = controls ? 1 : 0
  }

  /** Whether the model looks back at this control. */
  carries(control: number): boolean {
    return this.#model.carried.includes(this.form.states.length + control)
  }

  solve(): PlanStatus {
    const { memory } = this
    memory[header.TASK] = this.#task
    memory[header.CONSTANT_ROWS] = this.#rows
    this.#engine.run()
    this.#plan = this.#regions.plans[memory[header.PLAN] | 0]
    this.#status = header.STATUSES[memory[header.STATUS] | 0]
    memory[header.IS_WARM] = this.#status === 'failed' ? 0 : 1
    return this.#status
  }

  get cost(): number {
    return this.memory[header.COST]
  }

  get iterations(): number {
    return this.memory[header.ITERATIONS] | 0
  }

  /** What a plan that is `limit-broken` or `failed` says besides. A failed plan becomes one that stays at the start. */
  trouble(): Pick<Outcome, 'breach' | 'fault'> {
    if (this.#status === 'limit-broken') return { breach: this.#worstBreach() }
    if (this.#status !== 'failed') return {}
    const fault = this.#faultOfBounds() ?? findFault(this.#model, this.steps, (k) => this.#rowsAt(k))
    this.#standStill()
    return { fault }
  }

  firstControl(control: number): number {
    return this.memory[this.#plan + this.#model.states + control]
  }

  states(state: number): number[] {
    const column = this.#blank.slice()
    const { memory, steps } = this
    const stride = this.#model.nodeLength
    for (let k = 0, at = this.#plan + state; k < steps; k++, at += stride) column[k] = memory[at]
    return column
  }

  controls(control: number): number[] {
    const column = this.states(this.#model.states + control)
    column.pop()
    return column
  }

  requirePlan(): void {
    if (!this.#status) throw new InputError('There is no plan to describe yet: call solve first.')
  }

  /** What each term adds to the last plan's cost. A final cost goes with the running cost of the same name. */
  costTerms(): Record<string, number> {
    const { memory } = this
    const { costs } = this.#model
    const terms = { ...this.#noCosts }
    if (this.#status === 'failed') return terms
    memory[header.TASK] = TERMS
    this.#engine.run()
    for (let i = 0; i < costs.length; i++) {
      let sum = 0
      for (let at = this.#regions.terms + i; at < this.#regions.own; at += costs.length) sum += memory[at]
      terms[costs[i].name] += sum
    }
    return terms
  }

  /** Each limit and each control that is at or past its edge, step by step. */
  binding(): BindingLimit[] {
    const { states, controls, limits, given, nodeLength } = this.#model
    const { memory } = this
    const found: BindingLimit[] = []
    for (let step = 0; step < this.steps && this.#status !== 'failed'; step++) {
      const [control, low] = [this.#plan + step * nodeLength + states, this.#constantsAt(step) + given]
      for (let i = 0; i < controls && step < this.steps - 1; i++) {
        const room = Math.min(memory[control + i] - memory[low + i], memory[low + controls + i] - memory[control + i])
        if (room <= TOUCHING) found.push({ limit: this.form.controls[i][0], step })
      }
      for (let i = 0, last = ''; i < limits.length; i++) {
        if (memory[control + controls + 1 + i] < -TOUCHING || limits[i].entry === last) continue
        found.push({ limit: limits[i].name, step })
        last = limits[i].entry
      }
    }
    return found
  }

  reset(): void {
    this.memory[header.IS_WARM] = 0
  }

  #nameOf(parameter: number): string {
    return entryName('parameters', this.form.parameters[parameter])
  }

  #constantsAt(k: number): number {
    return this.#regions.constants + Math.min(k, this.#rows - 1) * this.#model.constantsLength
  }

  #rowsAt(k: number): [Float64Array, Float64Array] {
    const { constantsLength, nodeLength } = this.#model
    const [constants, node] = [this.#constantsAt(k), this.#plan + k * nodeLength]
    return [this.memory.subarray(constants, constants + constantsLength), this.memory.subarray(node, node + nodeLength)]
  }

  #useEveryRow(): void {
    const second = this.#constantsAt(1)
    this.#rows = this.steps
    for (let k = 2; k < this.steps; k++) {
      this.memory.copyWithin(this.#constantsAt(k), second, second + this.#model.constantsLength)
      this.memory[this.#constantsAt(k) + this.form.parameters.length + STEP] = k
    }
  }

  #worstBreach(): Breach {
    const { states, controls, limits, nodeLength } = this.#model
    let worst: Breach = { limit: '', step: 0, by: 0 }
    for (let step = 0; step < this.steps; step++) {
      for (let i = 0; i < limits.length; i++) {
        const by = this.memory[this.#plan + step * nodeLength + states + controls + 1 + i]
        if (by > worst.by) worst = { limit: limits[i].name, step, by }
      }
    }
    return worst
  }

  #faultOfBounds(): Fault | undefined {
    const { controls, given } = this.#model
    for (let step = 0; step < Math.min(this.#rows, this.steps - 1); step++) {
      for (const [i, [name]] of this.form.controls.entries()) {
        const [low, high] = [0, controls].map((side) => this.memory[this.#constantsAt(step) + given + side + i])
        const term = entryName('controls', name)
        if (low > high) {
          this.#status = undefined
          throw new InputError(
            `${term}: at step ${step} the lower bound, ${low}, is above the upper, ${high}. Check the parameters.`,
          )
        }
        if (!Number.isFinite(high - low))
          return { term, step, cause: Number.isNaN(low) || Number.isNaN(high) ? 'not a number' : 'infinite' }
      }
    }
    return undefined
  }

  #standStill(): void {
    const { states, controls, given } = this.#model
    for (let k = 0; k < this.steps; k++) {
      const [constants, node] = this.#rowsAt(k)
      node.set(this.memory.subarray(header.START, header.START + states))
      for (let i = 0; i < controls; i++) {
        const nearestZero = Math.min(Math.max(0, constants[given + i]), constants[given + controls + i])
        node[states + i] = Number.isFinite(nearestZero) ? nearestZero : 0
      }
    }
    this.memory[header.COST] = Number.MAX_VALUE
  }
}
