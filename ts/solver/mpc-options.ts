import { z } from 'zod'
import { InputError } from '../common/errors.ts'
import { fields, numberIn, type Optional } from '../common/options.ts'
import { withChanges } from '../model/changes.ts'
import { classicModel } from '../model/classic.ts'
import { readEquations } from '../model/equations.ts'
import { formOf } from '../model/form.ts'
import { Graph } from '../model/graph.ts'
import type { ModelChanges } from '../model/types.ts'
import {
  SOLVE_DEFAULTS,
  type SolveSettings,
  solveShape,
  steeringLimit,
  stepCount,
  timeStep,
  weight,
} from './common-options.ts'

/** Each multiplies a sum of squares, and lies from 0 to 1e12. */
export interface MpcWeights {
  /** Cross-track error, in m. Default 10. */
  cte: number
  /** Heading error, in rad. Default 200. */
  heading: number
  /** Difference from `targetSpeed`, in m/s. Default 1. */
  speed: number
  /** In rad. Default 500. */
  steering: number
  /** In m/s². Default 5. */
  acceleration: number
  /** From one step to the next. Default 5,000. */
  steeringChange: number
  /** Default 10. */
  accelerationChange: number
  /** Default 0. */
  cteChange: number
  /** Default 0. */
  headingChange: number
}

export interface MpcSettings extends SolveSettings {
  /** The number of states, the first of which is given. From 2 to 1,000. Default 10. */
  steps: number
  /** Time between states, from 0.0001 to 10 s. Default 0.1. */
  dt: number
  /** From 0 to 200 m/s. Default 22. */
  targetSpeed: number
  /** From −100 to 100 m. Default 0. */
  targetCte: number
  /** From −1.5 to 1.5 rad. Default 0. */
  targetHeading: number
  weights: MpcWeights
  /** Steering angle per curvature, from 0.01 to 100 m. Default 2.67. */
  lf: number
  /** To either side, from 0 to 1.5 rad. Default 25°. */
  maxSteering: number
  /** From −100 to 0 m/s². Default −1. */
  minAcceleration: number
  /** From 0 to 100 m/s². Default 1. */
  maxAcceleration: number
  /** Costs and limits to add to `classicModel`, and equations to replace in it. See docs/models.md. */
  model?: ModelChanges
}

export type MpcOptions = Optional<MpcSettings>

const { parameters } = classicModel

/** These are the `classic` preset's values too. */
export const MPC_DEFAULTS: MpcSettings = {
  steps: classicModel.steps,
  dt: classicModel.dt,
  targetSpeed: parameters.targetSpeed,
  targetCte: parameters.targetCte,
  targetHeading: parameters.targetHeading,
  weights: {
    cte: parameters.cteWeight,
    heading: parameters.headingWeight,
    speed: parameters.speedWeight,
    steering: parameters.steeringWeight,
    acceleration: parameters.accelerationWeight,
    steeringChange: parameters.steeringChangeWeight,
    accelerationChange: parameters.accelerationChangeWeight,
    cteChange: parameters.cteChangeWeight,
    headingChange: parameters.headingChangeWeight,
  },
  lf: parameters.lf,
  maxSteering: parameters.maxSteering,
  minAcceleration: parameters.minAcceleration,
  maxAcceleration: parameters.maxAcceleration,
  ...SOLVE_DEFAULTS,
}

/** Reads every expression, so that a configuration with a slip is refused as it is loaded. Returns a plain copy. */
function checkChanges(changes: ModelChanges): ModelChanges {
  try {
    const model = withChanges(classicModel, changes)
    readEquations(new Graph(), formOf(model))
    const isNumber = ([, value]: [string, unknown]): boolean => Number.isFinite(value)
    const [stray] = Object.entries(changes.parameters ?? {}).find((entry) => !isNumber(entry)) ?? []
    if (stray !== undefined) throw new InputError(`parameters.${stray} must be a finite number.`)
    return JSON.parse(JSON.stringify(changes))
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw new InputError(error.message.startsWith('model') ? error.message : `In "model", ${error.message}`)
  }
}

export const mpcShape = {
  steps: stepCount,
  dt: timeStep,
  targetSpeed: numberIn(0, 200, 'm/s'),
  targetCte: numberIn(-100, 100, 'm'),
  targetHeading: numberIn(-1.5, 1.5, 'rad'),
  weights: fields({
    cte: weight,
    heading: weight,
    speed: weight,
    steering: weight,
    acceleration: weight,
    steeringChange: weight,
    accelerationChange: weight,
    cteChange: weight,
    headingChange: weight,
  }),
  lf: numberIn(0.01, 100, 'm'),
  maxSteering: steeringLimit,
  minAcceleration: numberIn(-100, 0, 'm/s²'),
  maxAcceleration: numberIn(0, 100, 'm/s²'),
  model: z.custom<ModelChanges>().transform(checkChanges).optional(),
  ...solveShape,
}
