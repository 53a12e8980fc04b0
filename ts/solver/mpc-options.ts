import { fields, numberIn, type Optional } from '../common/options.ts'
import { DEGREE } from '../geometry/units.ts'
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
}

export type MpcOptions = Optional<MpcSettings>

/** These are the `classic` preset's values too. */
export const MPC_DEFAULTS: MpcSettings = {
  steps: 10,
  dt: 0.1,
  targetSpeed: 22,
  targetCte: 0,
  targetHeading: 0,
  weights: {
    cte: 10,
    heading: 200,
    speed: 1,
    steering: 500,
    acceleration: 5,
    steeringChange: 5000,
    accelerationChange: 10,
    cteChange: 0,
    headingChange: 0,
  },
  lf: 2.67,
  maxSteering: 25 * DEGREE,
  minAcceleration: -1,
  maxAcceleration: 1,
  ...SOLVE_DEFAULTS,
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
  ...solveShape,
}
