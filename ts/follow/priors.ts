// What is believed of a car before it has moved, and how fast that may change.
import type { Vehicle } from '../geometry/vehicle.ts'
import { sizeOf } from './settings.ts'
import * as at from './single-track.ts'

export interface Prior {
  /** The place in the state. */
  index: number
  value: number
  /** One standard deviation, at first, and as it grows in a second. Zero pins the value. */
  doubt: number
  drift: number
  low: number
  high: number
}

/** In s. */
export const MOST_LATENESS = 0.5

export function usualPriors(car: Vehicle): Prior[] {
  const root = Math.sqrt(sizeOf(car))
  return [
    { index: at.STEERING_GAIN, value: 1, doubt: 0.08, drift: 0.002, low: 0.4, high: 2 },
    { index: at.STEERING_BIAS, value: 0, doubt: 0.005, drift: 0.0002, low: -0.2, high: 0.2 },
    { index: at.CRAB, value: 0, doubt: 0.003, drift: 0.0001, low: -0.1, high: 0.1 },
    // A road tyre slips by about 3° at 1 g, and a model's by more.
    { index: at.SLIP, value: 0.005 / root, doubt: 0.003 / root, drift: 0.00003 / root, low: 0, high: 0.1 },
    { index: at.UNDERSTEER, value: 0.0008, doubt: 0.002, drift: 0.00002, low: -0.004, high: 0.03 },
    { index: at.TRANSFER, value: 0.03, doubt: 0.02, drift: 0.0003, low: 0, high: 0.1 },
    { index: at.SOFTENING, value: 0.005, doubt: 0.01, drift: 0.0005, low: 0, high: 0.5 },
    { index: at.YAW_LAG, value: 0.005 / root, doubt: 0.003 / root, drift: 0.00003 / root, low: 0, high: 0.1 },
    { index: at.RACK_LAG, value: 0.06 * root, doubt: 0.05 * root, drift: 0.0005, low: 0, high: 1 },
    { index: at.PEDAL_LAG, value: 0.02 * root, doubt: 0.08 * root, drift: 0.0005, low: 0, high: 1 },
    { index: at.SLIP_LAG, value: 1, doubt: 0, drift: 0, low: 0, high: 1.2 },
    { index: at.LATENESS, value: 0, doubt: 0.03 * root, drift: 0.001, low: 0, high: MOST_LATENESS },
    { index: at.ENGINE, value: 1, doubt: 0.15, drift: 0.01, low: 0.2, high: 4 },
    { index: at.PULL, value: 0, doubt: 0.1, drift: 0.1, low: -5, high: 5 },
  ]
}
