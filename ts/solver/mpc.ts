// The classic problem: a facade over its model, which is in ts/model/classic.ts.
import { finite, lengthOf, notFinite, requireObject } from '../common/inputs.ts'
import { fields } from '../common/options.ts'
import { wrapAngle } from '../geometry/scalar.ts'
import { withChanges } from '../model/changes.ts'
import { CUBIC, classicModel } from '../model/classic.ts'
import { describeCar, setNamed, setPrevious, solveCar } from './car-plan.ts'
import { START } from './memory.ts'
import { ModelSolver } from './model-solver.ts'
import { MPC_DEFAULTS, type MpcOptions, type MpcSettings, type MpcWeights, mpcShape } from './mpc-options.ts'
import type { Control, Plan, PlanDetails, SolverName } from './plan.ts'
import { type Recipe, Reconfigurable } from './reconfigurable.ts'

/** In the frame of the path, usually the car's own: x ahead, y to the left. */
export interface MpcState {
  /** In m. */
  x: number
  y: number
  /** Heading in rad, anticlockwise from +x. */
  psi: number
  /** Speed in m/s. */
  v: number
  /** Cross-track error f(x) − y, in m. */
  cte: number
  /** Heading error psi − atan f′(x), in rad. */
  epsi: number
}

const TERMS = Object.keys(classicModel.costs)
/** The path's coefficients are the model's first parameters. */
const MOST_COEFFICIENTS = 8

/** Each of these terms needs a further state, so one with no weight is left out. */
const idleTerms = ({ weights }: MpcSettings): string[] =>
  (['cteChange', 'headingChange'] as const).filter((term) => weights[term] === 0)

function createSolver(settings: MpcSettings, paths: object): ModelSolver {
  const idle = idleTerms(settings)
  const costs = Object.fromEntries(Object.entries(classicModel.costs).filter(([term]) => !idle.includes(term)))
  const model = { ...classicModel, let: { ...classicModel.let, ...paths }, costs, steps: settings.steps }
  return new ModelSolver(settings.model ? withChanges(model, settings.model) : model, settings)
}

function writeSettings(solver: ModelSolver, settings: MpcSettings): void {
  const { targetSpeed, targetCte, targetHeading, lf, maxSteering, minAcceleration, maxAcceleration } = settings
  solver.setDt(settings.dt)
  solver.setBudget(settings)
  setNamed(
    solver,
    { targetSpeed, targetCte, targetHeading, lf, maxSteering, minAcceleration, maxAcceleration },
    settings.weights,
  )
}

/** Whole turns mean nothing to a car, but its cost would count them. */
const withinTurn = (angle: number): number => (Math.abs(angle) <= Math.PI ? angle : wrapAngle(angle))

export function writeClassicProblem(solver: ModelSolver, state: MpcState, path: ArrayLike<number>): void {
  const { memory } = solver
  requireObject(state, 'state')
  memory[START] = finite(state.x, 'state.x')
  memory[START + 1] = finite(state.y, 'state.y')
  memory[START + 2] = withinTurn(finite(state.psi, 'state.psi'))
  memory[START + 3] = finite(state.v, 'state.v')
  memory[START + 4] = finite(state.cte, 'state.cte')
  memory[START + 5] = withinTurn(finite(state.epsi, 'state.epsi'))
  const count = lengthOf(path, 'path', 1, MOST_COEFFICIENTS)
  for (let i = 0; i < MOST_COEFFICIENTS; i++) {
    const coefficient = i < count ? path[i] : 0
    if (!Number.isFinite(coefficient)) throw notFinite(coefficient, `path[${i}]`)
    solver.setNumber(i, coefficient)
  }
}

export const cubicRecipe: Recipe<MpcSettings> = {
  schema: fields(mpcShape),
  defaults: MPC_DEFAULTS,
  structureOf: (settings) => [settings.steps, settings.solver, settings.model, idleTerms(settings)],
  create: (settings) => createSolver(settings, CUBIC),
  write: writeSettings,
}
const generalRecipe: Recipe<MpcSettings> = { ...cubicRecipe, create: (settings) => createSolver(settings, {}) }

/** Model predictive control along a polynomial path. Each solve starts from the plan of the one before. */
export class Mpc {
  readonly #solvers: Reconfigurable<MpcSettings>

  constructor(options?: MpcOptions) {
    this.#solvers = new Reconfigurable(cubicRecipe, options)
  }

  /** The solver in use: the one asked for, or `js` where `auto` found no binary. */
  get solver(): SolverName {
    return this.#solvers.name
  }

  /** Lays options over the present ones. The warm start is kept, unless `steps`, `solver` or the model changes. */
  configure(options: MpcOptions): void {
    this.#solvers.configure(options)
  }

  /**
   * @param path The coefficients of y = f(x), lowest power first; from 1 to 8 of them.
   * @param previous The control now in force. If given, the change from it is weighed like any other.
   */
  solve(state: MpcState, path: ArrayLike<number>, previous?: Control): Plan {
    if (path?.length > 4) this.#solvers.follow(generalRecipe)
    const solver = this.#solvers.next()
    writeClassicProblem(solver, state, path)
    setPrevious(solver, previous)
    return solveCar(solver)
  }

  /** More of the last plan: every control and speed, the cost term by term, and the limits that bind. */
  details(): PlanDetails<keyof MpcWeights> {
    return describeCar(this.#solvers.last, TERMS)
  }

  /** Forgets the warm start. */
  reset(): void {
    this.#solvers.last.reset()
  }
}
