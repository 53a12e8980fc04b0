import { MPH } from '../geometry/units.ts'

/** Under this speed, in m/s, the simulator takes a negative throttle for reverse. */
const REVERSING_SPEED = 5 * MPH
/** The brake and drag together at a low speed, in m/s², rounded up. */
const STOPPING = 6.5

/** Whether a car at this speed can brake for this many seconds and not start to reverse. */
export const mayBrake = (speed: number, seconds: number): boolean => speed - STOPPING * seconds > REVERSING_SPEED
