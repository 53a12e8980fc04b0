import { clamp } from '../geometry/scalar.ts'
import { MPH } from '../geometry/units.ts'
import type { CarModel } from '../solver/path-options.ts'

/** Under this speed, in m/s, the simulator takes a negative throttle for reverse. */
const REVERSING_SPEED = 5 * MPH
/** The brake and drag together at a low speed, in m/s², rounded up. */
const STOPPING = 6.5

/** Whether a car at this speed can brake for this many seconds and not start to reverse. */
export const mayBrake = (speed: number, seconds: number): boolean => speed - STOPPING * seconds > REVERSING_SPEED

/** The brake is on or off. It goes on when this share of it is asked for, and stays on down to the second. */
const BRAKE = { on: 0.6, off: 0.4 }
/** The throttle opens fully in no less than this, in s. */
const OPENING = 0.3

/** The throttle for an acceleration, given the last throttle and the time since. Between brake and throttle it coasts. */
export function throttleFor(acceleration: number, last: number, speed: number, cycle: number, car: CarModel): number {
  if (acceleration < -(last < 0 ? BRAKE.off : BRAKE.on) * car.braking && mayBrake(speed, cycle)) return -1
  return clamp(acceleration / car.power, 0, last < 0 ? 0 : Math.min(1, last + cycle / OPENING))
}
