// The limits that a path is planned to: the settings' limits, less what rounding its points can add.
import type { Road } from '../geometry/road.ts'
import type { HighwaySettings } from './settings.ts'

/** s between two points of a path. */
export const STEP = 0.02

/** How briskly the car moves across the road. */
export interface Steering {
  /** 1/s: the triple pole of the offset's response. */
  pole: number
  /** The most sideways speed, acceleration and jerk, in SI units. */
  drift: number
  acceleration: number
  jerk: number
  /** m/s² for stopping a drift, as when a change is abandoned. */
  checking: number
}

export interface Limits {
  /** The car is put on its path's points, and judged by Udacity's rules. Otherwise it is steered along the path. */
  isOnRails: boolean
  /** s from an observation to its command taking effect, for a car that is steered. */
  latency: number
  /** m/s. */
  cruise: number
  /** m/s², of braking and turning together: as a rule, and to avoid a collision. */
  grip: number
  emergencyGrip: number
  /** m/s², for speeding up, and the most that the brakes give. */
  acceleration: number
  braking: number
  /** m/s², across the road, from a bend. */
  bendAcceleration: number
  /** m/s³, along the lane. With that of a lane change, the vector sum is under the setting. */
  jerk: number
  /** A lane change takes about 3 s, and a dodge about 2. */
  laneChange: Steering
  dodge: Steering
  /** 1/m: the tightest turn that is planned, which leaves some lock for corrections. */
  curvature: number
}

/** Coordinates too large for single precision cannot be meant for it, so no more of the limit is given up. */
const LARGEST_SPEED_MARGIN = 0.1

/** The most by which a coordinate of this size moves, in m, when made single, printed to seven digits and read back. */
export function roundingError(size: number): number {
  const lastDigit = 10 ** (Math.floor(Math.log10(size)) - 6)
  const lastBit = 2 ** (Math.floor(Math.log2(size)) - 23)
  return lastDigit / 2 + lastBit
}

/** No point on the lanes has a larger coordinate, in m. The spline may swing a little wide of its waypoints. */
export const reachOf = (road: Road, { lanes, laneWidth }: HighwaySettings): number =>
  road.extent + lanes * laneWidth + 10

export function limitsOf(road: Road, settings: HighwaySettings, isOnRails = true): Limits {
  const { speedLimit, maxSpeed, maxAcceleration, maxJerk, car } = settings
  // At worst both ends of a step are rounded apart, in x and in y.
  const speedError = isOnRails ? (2 * Math.SQRT2 * roundingError(reachOf(road, settings))) / STEP : 0
  const fastest = Math.min(maxSpeed, speedLimit)
  const grip = 0.87 * maxAcceleration
  // A turn that takes long to undo would overshoot the lane, and the more so as the car speeds up.
  const gentlest = Math.min(maxAcceleration, maxJerk)
  return {
    isOnRails,
    latency: 0,
    cruise: fastest - Math.min(speedError, LARGEST_SPEED_MARGIN * fastest),
    grip,
    emergencyGrip: Math.max(grip, car.maxBraking),
    acceleration: Math.min(0.35 * gentlest, car.maxAcceleration),
    braking: car.maxBraking,
    bendAcceleration: 0.47 * maxAcceleration,
    jerk: 0.85 * maxJerk,
    laneChange: { pole: 2.3, drift: 2.1, acceleration: 0.14 * gentlest, jerk: 0.5 * maxJerk, checking: 0.3 * gentlest },
    dodge: { pole: 3.2, drift: 3, acceleration: 0.35 * car.maxBraking, jerk: 12, checking: 0.45 * car.maxBraking },
    curvature: (0.7 * Math.tan(car.maxSteering)) / car.wheelbase,
  }
}
