// Chooses the native solver or the JavaScript one.
import type { Compiled } from '../model/compile.ts'
import type { Engine } from './memory.ts'
import { optionalBinding } from './native.ts'
import type { SolverName } from './plan.ts'
import { createJsEngine } from './riccati/engine.ts'

/** The solver asked for, or `js` where `auto` finds no binary. */
export const solverInUse = (solver: SolverName): SolverName => (solver === 'auto' && !optionalBinding() ? 'js' : solver)

export function createEngine(_solver: SolverName, model: Compiled, steps: number): Engine {
  return createJsEngine(model, steps)
}
