// The limits that a path is planned to: the settings' limits, less what rounding its points can add.
import type { Road } from '../geometry/road.ts'
import type { HighwaySettings } from './settings.ts'

/** s between two points of a path. */
export const STEP = 0.02

export interface Limits {
  /** m/s. */
  cruise: number
  /** m/s², of braking and turning together. */
  grip: number
  /** m/s², for speeding up. */
  acceleration: number
  /** m/s², across the road, from a bend and from a lane change. */
  bendAcceleration: number
  sidewaysAcceleration: number
  /** m/s³, along and across the lane. Their vector sum is under the setting. */
  jerk: number
  sidewaysJerk: number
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

export function limitsOf(road: Road, settings: HighwaySettings): Limits {
  const { speedLimit, maxSpeed, maxAcceleration, maxJerk } = settings
  // At worst both ends of a step are rounded apart, in x and in y.
  const speedError = (2 * Math.SQRT2 * roundingError(reachOf(road, settings))) / STEP
  const fastest = Math.min(maxSpeed, speedLimit)
  return {
    cruise: fastest - Math.min(speedError, LARGEST_SPEED_MARGIN * fastest),
    grip: 0.87 * maxAcceleration,
    acceleration: 0.35 * maxAcceleration,
    bendAcceleration: 0.47 * maxAcceleration,
    sidewaysAcceleration: 0.14 * maxAcceleration,
    jerk: 0.85 * maxJerk,
    sidewaysJerk: 0.5 * maxJerk,
  }
}
