// The path problem: a facade over its model, which is in ts/model/path.ts.
import { InputError } from '../common/errors.ts'
import { finite, lengthOf, notFinite, requireObject } from '../common/inputs.ts'
import { fields } from '../common/options.ts'
import { clamp, wrapAngle } from '../geometry/scalar.ts'
import { GRIP_PRIORITY, pathModel } from '../model/path.ts'
import { describeCar, setNamed, setPrevious, solveCar } from './car-plan.ts'
import { START } from './memory.ts'
import { ModelSolver } from './model-solver.ts'
import {
  PATH_DEFAULTS,
  type PathMpcOptions,
  type PathMpcSettings,
  type PathWeights,
  pathShape,
} from './path-options.ts'
import type { Control, Plan, PlanDetails, SolverName } from './plan.ts'
import { type Recipe, Reconfigurable } from './reconfigurable.ts'

export interface PathState {
  /** In m. */
  x: number
  y: number
  /** Heading in rad, anticlockwise from +x. */
  psi: number
  /** Speed in m/s. */
  v: number
  /** Of the car's own motion, in 1/m, positive to the left. */
  curvature: number
}

/** Roughly where on the path the car should be at one step. */
export interface Station {
  /** In m. */
  x: number
  y: number
  /** The path's direction in rad, anticlockwise from +x. */
  psi: number
  /** In 1/m, positive to the left. */
  curvature: number
  /** The target speed, in m/s. */
  speed: number
  /** Room for the car's centre on each side, in m. Default: `limits.corridor`. */
  left?: number
  right?: number
}

const STATION_KEYS = ['x', 'y', 'psi', 'curvature', 'speed', 'left', 'right'] as const
const placeOf = (parameter: keyof typeof pathModel.parameters): number =>
  Object.keys(pathModel.parameters).indexOf(parameter)
const [X, Y, DIRECTION, BEND, NEXT_BEND, SPEED, LEFT, RIGHT, LEAST_STEERING, MOST_STEERING] = (
  [
    'stationX',
    'stationY',
    'direction',
    'bend',
    'nextBend',
    'targetSpeed',
    'left',
    'right',
    'minSteering',
    'maxSteering',
  ] as const
).map(placeOf)
/** The solver aims this far inside a limit, which is more than it may miss by. In m and m/s². */
const MARGIN = 1e-5

function writeSettings(solver: ModelSolver, settings: PathMpcSettings): void {
  const { car, limits } = settings
  solver.setDt(settings.dt)
  solver.setBudget(settings)
  const maxLateralAcceleration = limits.lateralAcceleration - MARGIN
  setNamed(solver, { ...car, maxSteeringRate: limits.steeringRate, maxLateralAcceleration }, settings.weights)
}

function writeProblem(
  solver: ModelSolver,
  state: PathState,
  stations: ArrayLike<Station>,
  { limits }: PathMpcSettings,
): void {
  const { memory, steps } = solver
  const { corridor } = limits
  lengthOf(stations, 'stations', steps, steps)
  requireObject(state, 'state')
  memory[START] = finite(state.x, 'state.x')
  memory[START + 1] = finite(state.y, 'state.y')
  memory[START + 2] = finite(state.psi, 'state.psi')
  memory[START + 3] = finite(state.v, 'state.v')
  memory[START + 4] = finite(state.curvature, 'state.curvature')
  let direction = state.psi
  for (let k = 0; k < steps; k++) {
    if (!isSound(stations[k], corridor)) throw unsound(stations[k], corridor, `stations[${k}]`)
    const { x, y, psi, curvature, speed, left = corridor, right = corridor } = stations[k]
    const [row, margin] = [solver.rowAt(k), Math.min(MARGIN, (left + right) / 2)]
    // The model subtracts headings, so they must run on with no jump of 2π.
    direction += wrapAngle(psi - direction)
    memory[row + X] = x
    memory[row + Y] = y
    memory[row + DIRECTION] = Number.isFinite(direction) ? direction : psi
    memory[row + BEND] = curvature
    memory[row + SPEED] = speed
    memory[row + LEFT] = left - margin
    memory[row + RIGHT] = right - margin
    memory[row + LEAST_STEERING] = -limits.steering
    memory[row + MOST_STEERING] = limits.steering
    if (k > 0) memory[solver.rowAt(k - 1) + NEXT_BEND] = curvature
  }
}

/** As a bound, the rate holds for the control that is sent even if the solve is cut short. */
function boundFirstSteering(solver: ModelSolver, steering: number, { limits, dt }: PathMpcSettings): void {
  const withinLock = (angle: number): number => clamp(angle, -limits.steering, limits.steering)
  solver.memory[solver.rowAt(0) + LEAST_STEERING] = withinLock(steering - limits.steeringRate * dt)
  solver.memory[solver.rowAt(0) + MOST_STEERING] = withinLock(steering + limits.steeringRate * dt)
}

function isSound(station: Station, corridor: number): boolean {
  if (!station) return false
  const { x, y, psi, curvature, speed, left = corridor, right = corridor } = station
  const { isFinite: is } = Number
  return is(x) && is(y) && is(psi) && is(curvature) && is(speed) && is(left) && is(right) && left + right >= 0
}

function unsound(station: Station, corridor: number, field: string): InputError {
  requireObject(station, field)
  const { left = corridor, right = corridor } = station
  const whole = { ...station, left, right }
  const key = STATION_KEYS.find((name) => !Number.isFinite(whole[name]))
  if (key) return notFinite(whole[key], `${field}.${key}`)
  return new InputError(`${field} leaves no room: left + right must not be negative.`)
}

const recipe: Recipe<PathMpcSettings> = {
  schema: fields(pathShape),
  defaults: PATH_DEFAULTS,
  structureOf: ({ steps, solver }) => [steps, solver],
  create: (settings) => new ModelSolver({ ...pathModel, steps: settings.steps }, settings),
  write: writeSettings,
}

/** Model predictive control along a path of any curvature. Each solve starts from the plan of the one before. */
export class PathMpc {
  readonly #solvers: Reconfigurable<PathMpcSettings>

  constructor(options?: PathMpcOptions) {
    this.#solvers = new Reconfigurable(recipe, options)
  }

  /** The solver in use: the one asked for, or `js` where `auto` found no binary. */
  get solver(): SolverName {
    return this.#solvers.name
  }

  /** Lays options over the present ones. The warm start is kept, unless `steps` or `solver` changes. */
  configure(options: PathMpcOptions): void {
    this.#solvers.configure(options)
  }

  /**
   * The plan's acceleration is the pedal's: from −`car.braking` to `car.power`, before drag.
   *
   * @param stations One for each step, the first beside the car.
   * @param previous The control now in force. If given, the change from it is weighed and limited like any other.
   */
  solve(state: PathState, stations: ArrayLike<Station>, previous?: Control): Plan {
    const [solver, { settings }] = [this.#solvers.next(), this.#solvers]
    writeProblem(solver, state, stations, settings)
    setPrevious(solver, previous)
    if (previous) boundFirstSteering(solver, previous.steering, settings)
    const plan = solveCar(solver)
    if (plan.breach?.limit === 'lateralAcceleration') plan.breach.by /= GRIP_PRIORITY
    return plan
  }

  /** More of the last plan: every control and speed, the cost term by term, and the limits that bind. */
  details(): PlanDetails<keyof PathWeights> {
    return describeCar(this.#solvers.last, [])
  }

  /** Forgets the warm start. */
  reset(): void {
    this.#solvers.last.reset()
  }
}
