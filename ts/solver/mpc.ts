// The classic problem: a kinematic bicycle that follows a polynomial at one speed. See docs/methods.md.

import { copyFinite, finite, lengthOf, requireObject } from '../common/inputs.ts'
import { check, fields, overlay } from '../common/options.ts'
import { Horizon } from './horizon.ts'
import * as slot from './layout.ts'
import { MPC_DEFAULTS, type MpcOptions, type MpcSettings, type MpcWeights, mpcShape } from './mpc-options.ts'
import type { Control, Plan, PlanDetails, SolverName } from './plan.ts'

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

const schema = fields(mpcShape)
const RESIDUALS = ['cte', 'heading', 'speed', 'steering', 'acceleration', 'cteChange', 'headingChange'] as const

export function classicHorizon(settings: MpcSettings): Horizon {
  const { weights } = settings
  const weighsChanges = weights.cteChange > 0 || weights.headingChange > 0
  const horizon = new Horizon(weighsChanges ? 'classic-with-changes' : 'classic', settings.steps, settings)
  const { buffer } = horizon
  buffer[slot.DT] = settings.dt
  buffer.set([-settings.maxSteering, settings.minAcceleration], slot.LOW)
  buffer.set([settings.maxSteering, settings.maxAcceleration], slot.HIGH)
  buffer.set([weights.steeringChange, weights.accelerationChange], slot.CHANGE_WEIGHTS)
  buffer.set(
    RESIDUALS.map((name) => weights[name]),
    slot.WEIGHTS,
  )
  buffer.set([settings.lf, settings.targetCte, settings.targetHeading, settings.targetSpeed], horizon.inputs)
  return horizon
}

export function writeClassicProblem({ buffer, inputs }: Horizon, state: MpcState, path: ArrayLike<number>): void {
  requireObject(state, 'state')
  buffer[slot.START] = finite(state.x, 'state.x')
  buffer[slot.START + 1] = finite(state.y, 'state.y')
  buffer[slot.START + 2] = finite(state.psi, 'state.psi')
  buffer[slot.START + 3] = finite(state.v, 'state.v')
  buffer[slot.START + 4] = finite(state.cte, 'state.cte')
  buffer[slot.START + 5] = finite(state.epsi, 'state.epsi')
  const count = lengthOf(path, 'path', 1, slot.MOST_COEFFICIENTS)
  const at = inputs + slot.CLASSIC_PATH
  copyFinite(path, count, 'path', buffer, at)
  for (let i = count; i < slot.MOST_COEFFICIENTS; i++) buffer[at + i] = 0
}

/** Model predictive control along a polynomial path. Each solve starts from the plan of the one before. */
export class Mpc {
  readonly #horizon: Horizon

  constructor(options?: MpcOptions) {
    this.#horizon = classicHorizon(check(schema, overlay(MPC_DEFAULTS, options)))
  }

  /** The solver in use: the one asked for, or `js` where `auto` found no binary. */
  get solver(): SolverName {
    return this.#horizon.solver
  }

  /**
   * @param path The coefficients of y = f(x), lowest power first; from 1 to 8 of them.
   * @param previous The control now in force. If given, the change from it is weighed like any other.
   */
  solve(state: MpcState, path: ArrayLike<number>, previous?: Control): Plan {
    writeClassicProblem(this.#horizon, state, path)
    return this.#horizon.solve(previous)
  }

  /** More of the last plan: every control and speed, and the cost term by term. */
  details(): PlanDetails<keyof MpcWeights> {
    return this.#horizon.details(RESIDUALS)
  }

  /** Forgets the warm start. */
  reset(): void {
    this.#horizon.reset()
  }
}
