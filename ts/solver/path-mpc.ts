// The path problem: a car with drag, yaw lag and slip that follows stations on a path of any curvature, within hard
// limits. See docs/methods.md.
import { InputError } from '../common/errors.ts'
import { finite, lengthOf, notFinite, requireObject } from '../common/inputs.ts'
import { check, fields, overlay } from '../common/options.ts'
import { wrapAngle } from '../geometry/scalar.ts'
import { Horizon } from './horizon.ts'
import * as slot from './layout.ts'
import {
  PATH_DEFAULTS,
  type PathMpcOptions,
  type PathMpcSettings,
  type PathWeights,
  pathShape,
} from './path-options.ts'
import type { Control, Plan, PlanDetails, SolverName } from './plan.ts'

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

const schema = fields(pathShape)
const STATION_KEYS = ['x', 'y', 'psi', 'curvature', 'speed', 'left', 'right'] as const
export const PATH_RESIDUALS = ['offset', 'heading', 'speed', 'lateralAcceleration', 'steering', 'acceleration'] as const

/** Writes all but the horizon's length and its solver, which are fixed. A controller may do so on every cycle. */
export function writePathSettings(
  { buffer, inputs }: Horizon,
  { dt, weights, car, limits }: Pick<PathMpcSettings, 'dt' | 'weights' | 'car' | 'limits'>,
): void {
  buffer[slot.DT] = dt
  buffer[slot.MAX_STEERING_CHANGE] = limits.steeringRate * dt
  buffer.set([-limits.steering, -car.braking], slot.LOW)
  buffer.set([limits.steering, car.power], slot.HIGH)
  buffer.set([weights.steeringChange, weights.accelerationChange], slot.CHANGE_WEIGHTS)
  for (let r = 0; r < PATH_RESIDUALS.length; r++) buffer[slot.WEIGHTS + r] = weights[PATH_RESIDUALS[r]]
  // With abs, a lag of −0 cannot turn the sign of the exponent.
  buffer.set(
    [car.wheelbase, Math.abs(car.yawLag), car.drag, car.rearAxle, car.slip, limits.lateralAcceleration],
    inputs,
  )
}

export function writePathProblem(
  { buffer, inputs }: Horizon,
  state: PathState,
  stations: ArrayLike<Station>,
  corridor: number,
): void {
  requireObject(state, 'state')
  buffer[slot.START] = finite(state.x, 'state.x')
  buffer[slot.START + 1] = finite(state.y, 'state.y')
  buffer[slot.START + 2] = finite(state.psi, 'state.psi')
  buffer[slot.START + 3] = finite(state.v, 'state.v')
  buffer[slot.START + 4] = finite(state.curvature, 'state.curvature')
  let direction = state.psi
  for (let k = 0, at = inputs + slot.CAR_FIELDS; at < buffer.length; k++, at += slot.STATION_FIELDS) {
    if (!isSound(stations[k], corridor)) throw unsound(stations[k], corridor, `stations[${k}]`)
    const { x, y, psi, curvature, speed, left = corridor, right = corridor } = stations[k]
    // The model subtracts headings, so they must run on with no jump of 2π.
    direction += wrapAngle(psi - direction)
    buffer[at] = x
    buffer[at + 1] = y
    buffer[at + 2] = Number.isFinite(direction) ? direction : psi
    buffer[at + 3] = curvature
    buffer[at + 4] = speed
    buffer[at + 5] = left
    buffer[at + 6] = right
  }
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

/** Model predictive control along a path of any curvature. Each solve starts from the plan of the one before. */
export class PathMpc {
  readonly #horizon: Horizon
  readonly #settings: PathMpcSettings

  constructor(options?: PathMpcOptions) {
    this.#settings = check(schema, overlay(PATH_DEFAULTS, options))
    this.#horizon = new Horizon('path', this.#settings.steps, this.#settings)
    writePathSettings(this.#horizon, this.#settings)
  }

  /** The solver in use: the one asked for, or `js` where `auto` found no binary. */
  get solver(): SolverName {
    return this.#horizon.solver
  }

  /**
   * The plan's acceleration is the pedal's: from −`car.braking` to `car.power`, before drag.
   *
   * @param stations One for each step, the first beside the car.
   * @param previous The control now in force. If given, the change from it is weighed and limited like any other.
   */
  solve(state: PathState, stations: ArrayLike<Station>, previous?: Control): Plan {
    const { steps, limits } = this.#settings
    lengthOf(stations, 'stations', steps, steps)
    writePathProblem(this.#horizon, state, stations, limits.corridor)
    return this.#horizon.solve(previous)
  }

  /** More of the last plan: every control and speed, and the cost term by term. */
  details(): PlanDetails<keyof PathWeights> {
    return this.#horizon.details(PATH_RESIDUALS)
  }

  /** Forgets the warm start. */
  reset(): void {
    this.#horizon.reset()
  }
}
