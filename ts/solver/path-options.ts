import { fields, numberIn, type Optional } from '../common/options.ts'
import { pathModel } from '../model/path.ts'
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
export interface PathWeights {
  /** Distance from the path, in m. Default 10. */
  offset: number
  /** Angle between the car's course and the path, in rad. Default 200. */
  heading: number
  /** Difference from each station's speed, in m/s. Default 4. */
  speed: number
  /** In m/s². Default 0. */
  lateralAcceleration: number
  /** Difference from the steering that the path's curvature needs, in rad. Default 50. */
  steering: number
  /** In m/s². Default 0.002. */
  acceleration: number
  /** From one step to the next. Default 1,000. */
  steeringChange: number
  /** Default 0.002. */
  accelerationChange: number
}

/** The defaults describe the car of Udacity's simulator. */
export interface CarModel {
  /** Steering angle per curvature, from 0.01 to 100 m. Default 2.85. */
  wheelbase: number
  /** Time constant with which the curvature follows the steering, from 0 to 5 s. Default 0.08. */
  yawLag: number
  /** Acceleration at full throttle, from 0.1 to 100 m/s². Default 5.5. */
  power: number
  /** Deceleration of the brake, from 0.1 to 100 m/s². Default 5.9. */
  braking: number
  /** Deceleration per speed, from 0 to 1 per s. Default 0.11. */
  drag: number
  /** How far the rear axle is behind the car's position, from −10 to 10 m. Default 1.6. */
  rearAxle: number
  /** Outward slip angle per sideways acceleration, from 0 to 0.1 rad per m/s². Default 0.0023. */
  slip: number
}

export interface PathLimits {
  /** To either side, from 0 to 1.5 rad. Default 25°. */
  steering: number
  /** From 0.001 to 1,000 rad/s. Default 1. */
  steeringRate: number
  /** From 0.1 to 1,000 m/s². Default 20. */
  lateralAcceleration: number
  /** How far the car's centre may stray to either side where no width is given, from 0.01 to 1,000 m. Default 2. */
  corridor: number
}

export interface PathMpcSettings extends SolveSettings {
  /** The number of states, the first of which is given. From 2 to 1,000. Default 12. */
  steps: number
  /** Time between states, from 0.0001 to 10 s. Default 0.1. */
  dt: number
  weights: PathWeights
  car: CarModel
  limits: PathLimits
}

export type PathMpcOptions = Optional<PathMpcSettings>

const { parameters } = pathModel

export const PATH_DEFAULTS: PathMpcSettings = {
  steps: pathModel.steps,
  dt: pathModel.dt,
  weights: {
    offset: parameters.offsetWeight,
    heading: parameters.headingWeight,
    speed: parameters.speedWeight,
    lateralAcceleration: parameters.lateralAccelerationWeight,
    steering: parameters.steeringWeight,
    acceleration: parameters.accelerationWeight,
    steeringChange: parameters.steeringChangeWeight,
    accelerationChange: parameters.accelerationChangeWeight,
  },
  car: {
    wheelbase: parameters.wheelbase,
    yawLag: parameters.yawLag,
    power: parameters.power,
    braking: parameters.braking,
    drag: parameters.drag,
    rearAxle: parameters.rearAxle,
    slip: parameters.slip,
  },
  limits: {
    steering: parameters.maxSteering,
    steeringRate: parameters.maxSteeringRate,
    lateralAcceleration: parameters.maxLateralAcceleration,
    corridor: parameters.left,
  },
  ...SOLVE_DEFAULTS,
}

export const pathShape = {
  steps: stepCount,
  dt: timeStep,
  weights: fields({
    offset: weight,
    heading: weight,
    speed: weight,
    lateralAcceleration: weight,
    steering: weight,
    acceleration: weight,
    steeringChange: weight,
    accelerationChange: weight,
  }),
  car: fields({
    wheelbase: numberIn(0.01, 100, 'm'),
    yawLag: numberIn(0, 5, 's'),
    power: numberIn(0.1, 100, 'm/s²'),
    braking: numberIn(0.1, 100, 'm/s²'),
    drag: numberIn(0, 1, 'per s'),
    rearAxle: numberIn(-10, 10, 'm'),
    slip: numberIn(0, 0.1, 'rad per m/s²'),
  }),
  limits: fields({
    steering: steeringLimit,
    steeringRate: numberIn(0.001, 1000, 'rad/s'),
    lateralAcceleration: numberIn(0.1, 1000, 'm/s²'),
    corridor: numberIn(0.01, 1000, 'm'),
  }),
  ...solveShape,
}
