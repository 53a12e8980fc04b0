// The options that every model takes.
import { numberIn, oneOf, wholeNumberIn } from '../common/options.ts'
import { SOLVERS, type SolverName } from './plan.ts'

export interface SolveSettings {
  /** Default `auto`. */
  solver: SolverName
  /** From 1 to 1,000. Default 100. */
  maxIterations: number
  /** In s, checked after each iteration. Default `null`, no limit, so that results repeat. */
  timeLimit: number | null
}

export type SolveOptions = Partial<SolveSettings>

export const SOLVE_DEFAULTS: SolveSettings = { solver: 'auto', maxIterations: 100, timeLimit: null }

export const solveShape = {
  solver: oneOf(SOLVERS),
  maxIterations: wholeNumberIn(1, 1000),
  timeLimit: numberIn(0, 3600, 's').nullable(),
}

export const stepCount = wholeNumberIn(2, 1000)
export const timeStep = numberIn(0.0001, 10, 's')
export const steeringLimit = numberIn(0, 1.5, 'rad')
export const weight = numberIn(0, 1e12)
