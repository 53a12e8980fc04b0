// What Mpc and PathMpc share. Both models start with x, y, psi and v, and steer and accelerate.
import { finite, requireObject } from '../common/inputs.ts'
import type { ModelSolver } from './model-solver.ts'
import type { Control, Plan, PlanDetails } from './plan.ts'

const CONTROL_NAMES = new Map([
  ['delta', 'steering'],
  ['a', 'acceleration'],
])
const controls = new Float64Array(2)

export function setPrevious(solver: ModelSolver, previous: Control | undefined): void {
  if (previous !== undefined) {
    requireObject(previous, 'previous')
    controls[0] = finite(previous.steering, 'previous.steering')
    controls[1] = finite(previous.acceleration, 'previous.acceleration')
  }
  solver.setPrevious(previous === undefined ? undefined : controls)
}

export function solveCar(solver: ModelSolver): Plan {
  const status = solver.solve()
  const trouble = status === 'optimal' ? undefined : solver.trouble()
  const plan = {
    status,
    cost: solver.cost,
    iterations: solver.iterations,
    steering: solver.firstControl(0),
    acceleration: solver.firstControl(1),
    x: solver.states(0),
    y: solver.states(1),
  }
  return trouble ? Object.assign(plan, trouble) : plan
}

/** Each of `terms` is listed, also if the model has left it out. */
export function describeCar<Term extends string>(solver: ModelSolver, terms: readonly string[]): PlanDetails<Term> {
  solver.requirePlan()
  const costTerms = solver.costTerms()
  for (const term of terms) costTerms[term] ??= 0
  return {
    speed: solver.states(3),
    steering: solver.controls(0),
    acceleration: solver.controls(1),
    costTerms,
    binding: solver.binding().map(({ limit, step }) => ({ limit: CONTROL_NAMES.get(limit) ?? limit, step })),
  }
}

/** Sets parameters by name. Each weight's has `Weight` after it. */
export function setNamed(solver: ModelSolver, values: Record<string, number>, weights: object): void {
  const named = [
    ...Object.entries(values),
    ...Object.entries(weights).map(([name, weight]) => [`${name}Weight`, weight]),
  ]
  for (const [name, value] of named) solver.setNumber(solver.form.parameters.indexOf(name), value)
}
