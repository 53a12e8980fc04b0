// A vehicle's dimensions and limits, as one object.

export interface Vehicle {
  /** Between the axles, from 0.02 to 20 m. Default 2.7. Whatever else is left out is scaled to it. */
  wheelbase: number
  /** How far the rear axle lies behind the point that `x` and `y` report, in m. Default: half the wheelbase. */
  rearAxle: number
  /** The front wheels' largest angle, up to 1.4 rad. Default 0.6. */
  maxSteering: number
  /** In rad/s. Default 0.6 for a wheelbase of 2.7 m, and faster for a smaller car. */
  maxSteeringRate: number
  /** In m/s². Default 3. */
  maxAcceleration: number
  /** In m/s², above zero. Default 6. */
  maxBraking: number
  /** In m. Default: two thirds of the wheelbase. */
  width: number
  /** In m. Default: five thirds of the wheelbase. */
  length: number
}

export const USUAL_WHEELBASE = 2.7

/** An ordinary car at any size. A model car has the pedals of a real one, and a much quicker servo. */
export const vehicleOfSize = (wheelbase = USUAL_WHEELBASE): Vehicle => ({
  wheelbase,
  rearAxle: wheelbase / 2,
  maxSteering: 0.6,
  maxSteeringRate: 0.6 * (USUAL_WHEELBASE / wheelbase) ** 0.75,
  maxAcceleration: 3,
  maxBraking: 6,
  width: (2 * wheelbase) / 3,
  length: (5 * wheelbase) / 3,
})
