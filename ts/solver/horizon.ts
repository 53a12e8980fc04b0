// One solver with its buffer: what the facades of both models share.
import { InputError } from '../common/errors.ts'
import { finite, requireObject } from '../common/inputs.ts'
import type { SolveSettings } from './common-options.ts'
import { solverInUse } from './engine.ts'
import { createJsEngine } from './js/engine.ts'
import * as slot from './layout.ts'
import { requiredBinding } from './native.ts'
import type { Control, Plan, PlanDetails, SolverName } from './plan.ts'

export { solverInUse } from './engine.ts'

export class Horizon {
  readonly buffer: Float64Array
  /** Where the model's own inputs start in the buffer. */
  readonly inputs: number
  readonly solver: SolverName
  readonly #engine: slot.Engine
  /** Copying an array of doubles is the quickest way to make one. */
  readonly #blank: number[]
  #hasSolved = false

  constructor(model: slot.ModelName, steps: number, { solver, maxIterations, timeLimit }: SolveSettings) {
    this.solver = solverInUse(solver)
    this.#engine =
      this.solver === 'js'
        ? createJsEngine(model, steps)
        : { solve: requiredBinding(solver).createSolver(model, solver, steps) }
    this.inputs = slot.inputsAt(steps)
    this.#blank = []
    for (let k = 0; k < steps; k++) this.#blank.push(0.5)
    this.buffer = new Float64Array(slot.bufferLength(model, steps))
    this.buffer[slot.MAX_ITERATIONS] = maxIterations
    this.buffer[slot.TIME_LIMIT] = timeLimit ?? slot.NO_LIMIT
    this.buffer[slot.MAX_STEERING_CHANGE] = slot.NO_LIMIT
  }

  /** Solves the problem that has been written to the buffer. */
  solve(previous: Control | undefined): Plan {
    const { buffer } = this
    buffer[slot.IS_TIED] = previous === undefined ? 0 : 1
    if (previous !== undefined) {
      requireObject(previous, 'previous')
      buffer[slot.PREVIOUS] = finite(previous.steering, 'previous.steering')
      buffer[slot.PREVIOUS + 1] = finite(previous.acceleration, 'previous.acceleration')
    }
    this.#engine.solve(buffer)
    buffer[slot.IS_WARM] = 1
    this.#hasSolved = true

    const x = this.#blank.slice()
    const y = this.#blank.slice()
    for (let k = 0, row = slot.PLAN; k < x.length; k++, row += slot.PLAN_COLUMNS) {
      x[k] = buffer[row]
      y[k] = buffer[row + 1]
    }
    return {
      status: slot.STATUSES[buffer[slot.STATUS] | 0],
      cost: buffer[slot.COST],
      iterations: buffer[slot.ITERATIONS] | 0,
      steering: buffer[slot.PLAN + 3],
      acceleration: buffer[slot.PLAN + 4],
      x,
      y,
    }
  }

  /** `residuals` names the model's residuals in order. */
  details<Term extends string>(
    residuals: readonly Term[],
  ): PlanDetails<Term | 'steeringChange' | 'accelerationChange'> {
    if (!this.#hasSolved) throw new InputError('There is no plan to describe yet: call solve first.')
    const { buffer } = this
    const column = (at: number): number[] => this.#blank.map((_, k) => buffer[slot.PLAN + k * slot.PLAN_COLUMNS + at])
    const costs = {} as Record<Term, number>
    for (let r = 0; r < residuals.length; r++) costs[residuals[r]] = buffer[slot.RESIDUAL_COSTS + r]
    const changes = { steeringChange: buffer[slot.CHANGE_COSTS], accelerationChange: buffer[slot.CHANGE_COSTS + 1] }
    return {
      speed: column(2),
      steering: column(3).slice(0, -1),
      acceleration: column(4).slice(0, -1),
      costTerms: Object.assign(costs, changes),
    }
  }

  reset(): void {
    this.buffer[slot.IS_WARM] = 0
  }
}
