// Model predictive control of a user's own model. See docs/models.md.
import { InputError, quote } from '../common/errors.ts'
import { notFinite, requireObject } from '../common/inputs.ts'
import { check, fields, overlay } from '../common/options.ts'
import { closestWord } from '../common/suggest.ts'
import { entryName, suggest } from '../model/form.ts'
import type { Model, ParameterValue } from '../model/types.ts'
import { SOLVE_DEFAULTS, type SolveOptions, solveShape } from './common-options.ts'
import { START } from './memory.ts'
import { ModelSolver } from './model-solver.ts'
import type { BindingLimit, Outcome, SolverName } from './plan.ts'

type Names<Part> = keyof NonNullable<Part> & string
type PartOf<M, Part extends keyof Model> = Part extends keyof M ? Names<M[Part]> : never

export type ModelState<M extends Model> = Record<M['states'][number], number>
export type ModelControl<M extends Model> = Record<Names<M['controls']>, number>
export type ModelParameters<M extends Model> = Partial<Record<PartOf<M, 'parameters'>, ParameterValue>>

/** Later solves do not change it. */
export interface ModelPlan<M extends Model = Model> extends Outcome {
  /** The first step's. */
  control: ModelControl<M>
}

export interface ModelDetails<M extends Model = Model> {
  /** One value a step, the start first. */
  states: Record<M['states'][number], number[]>
  /** One value fewer than the states. */
  controls: Record<Names<M['controls']>, number[]>
  /** What each term adds to the cost. */
  costTerms: Record<PartOf<M, 'costs'> | PartOf<M, 'finalCosts'>, number>
  /** The limits and the controls that are at their edge. */
  binding: BindingLimit[]
}

const schema = fields(solveShape)

/** Each solve starts from the plan of the one before. */
export class ModelMpc<const M extends Model = Model> {
  readonly #solver: ModelSolver
  readonly #controls: string[]
  readonly #parameterIndex: Map<string, number>
  readonly #defaults: ParameterValue[]
  /** Parameters for the next solve, and the controls before it. Both are only scratch space. */
  readonly #values: ParameterValue[]
  readonly #previous: Float64Array
  /** Has each control as its own property, so that even one named __proto__ can be assigned. */
  readonly #blankControl: Record<string, number>

  constructor(model: M, options?: SolveOptions) {
    this.#solver = new ModelSolver(model, check(schema, overlay(SOLVE_DEFAULTS, options)))
    const { controls, parameters } = this.#solver.form
    this.#controls = controls.map(([name]) => name)
    this.#parameterIndex = new Map(parameters.map((name, i) => [name, i]))
    this.#defaults = Object.values(model.parameters ?? {}).map((value) =>
      typeof value === 'number' ? value : Float64Array.from(value),
    )
    this.#values = [...this.#defaults]
    this.#previous = new Float64Array(controls.length)
    this.#blankControl = Object.fromEntries(this.#controls.map((name) => [name, 0.5]))
  }

  /** The solver in use: the one asked for, or `js` where `auto` found no binary. */
  get solver(): SolverName {
    return this.#solver.solver
  }

  /**
   * @param parameters Each is a number, or a list with one value a step. One that is left out takes its default.
   * @param previous The controls now in force, which `prev` gives at the first step.
   */
  solve(state: ModelState<M>, parameters?: ModelParameters<M>, previous?: Partial<ModelControl<M>>): ModelPlan<M> {
    const solver = this.#solver
    const { states } = solver.form
    requireObject(state, 'state')
    for (let i = 0; i < states.length; i++) solver.memory[START + i] = numberAt(state, states[i], 'state')
    this.#setParameters(parameters)
    solver.setPrevious(previous === undefined ? undefined : this.#readPrevious(previous))

    const status = solver.solve()
    const trouble = status === 'optimal' ? undefined : solver.trouble()
    const control = { ...this.#blankControl }
    for (let i = 0; i < this.#controls.length; i++) control[this.#controls[i]] = solver.firstControl(i)
    const plan = { status, cost: solver.cost, iterations: solver.iterations, control: control as ModelControl<M> }
    return trouble ? Object.assign(plan, trouble) : plan
  }

  /** More of the last plan: every state and control, the cost term by term, and the limits that bind. */
  details(): ModelDetails<M> {
    const solver = this.#solver
    solver.requirePlan()
    return {
      states: Object.fromEntries(solver.form.states.map((name, i) => [name, solver.states(i)])),
      controls: Object.fromEntries(this.#controls.map((name, i) => [name, solver.controls(i)])),
      costTerms: solver.costTerms(),
      binding: solver.binding(),
    } as ModelDetails<M>
  }

  /** Forgets the warm start. */
  reset(): void {
    this.#solver.reset()
  }

  #setParameters(given: Partial<Record<string, ParameterValue>> | undefined): void {
    const values = this.#values
    for (let i = 0; i < values.length; i++) values[i] = this.#defaults[i]
    if (given !== undefined) requireObject(given, 'parameters')
    for (const name in given) {
      const i = this.#parameterIndex.get(name)
      if (i === undefined) {
        throw new InputError(
          `Unknown parameter ${quote(name)}. ${suggest(name, this.#solver.form.parameters, 'parameters')}`,
        )
      }
      const value = given[name]
      if (value !== undefined) values[i] = value
    }
    for (let i = 0; i < values.length; i++) this.#solver.setParameter(i, values[i])
  }

  #readPrevious(previous: object): Float64Array {
    requireObject(previous, 'previous')
    for (let i = 0; i < this.#controls.length; i++) {
      if (this.#solver.carries(i)) this.#previous[i] = numberAt(previous, this.#controls[i], 'previous')
    }
    return this.#previous
  }
}

function numberAt(values: object, name: string, field: string): number {
  const value = (values as Record<string, number>)[name]
  if (Number.isFinite(value)) return value
  const misspelt = Object.hasOwn(values, name) ? undefined : closestWord(name, Object.keys(values).slice(0, 100))
  const { message } = notFinite(value, entryName(field, name))
  throw new InputError(misspelt ? `${message} Was ${quote(misspelt)} meant for it?` : message)
}
