// The one Float64Array that a solver works in. It holds a header, the start, a row of constants a step, two plans and a
// row of cost terms a step. The rest is the solver's own. Keep it in step with crates/core/src/memory.rs.
import type { Compiled } from '../model/compile.ts'

export const MODEL = 0
export const STEPS = 1
export const TASK = 2
export const IS_WARM = 3
export const MAX_ITERATIONS = 4
/** In s. A negative one stands for none. */
export const TIME_LIMIT = 5
/** Later steps share the last row of constants that was written. */
export const CONSTANT_ROWS = 6
export const STATUS = 7
export const COST = 8
export const ITERATIONS = 9
/** Which of the two plans is the result. */
export const PLAN = 10
/** Whether the last solve left multipliers that are worth starting from. */
export const HAS_MULTIPLIERS = 11
export const START = 12

/** In the order of their codes. `terms` works out the last plan's cost terms. */
export const TASKS = ['riccati', 'osqp', 'terms'] as const
export const STATUSES = ['optimal', 'iteration-limit', 'time-limit', 'stalled', 'limit-broken', 'failed'] as const

export interface Regions {
  constants: number
  plans: [number, number]
  terms: number
  own: number
}

export function regionsOf(model: Compiled, steps: number): Regions {
  const constants = START + model.states
  const plan = constants + steps * model.constantsLength
  const terms = plan + 2 * steps * model.nodeLength
  return { constants, plans: [plan, plan + steps * model.nodeLength], terms, own: terms + steps * model.costs.length }
}

export interface Engine {
  readonly memory: Float64Array
  /** Does the task that the header names. */
  run(): void
}
