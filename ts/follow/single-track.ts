// The car as the estimator sees it: the single-track model with tyres that soften toward their grip, in a form that
// holds down to a standstill and backwards. Each lag is stepped by backward Euler. model.ts states the same for the MPC.

import { clamp } from '../geometry/scalar.ts'
import type { Vehicle } from '../geometry/vehicle.ts'
import type { Drive } from './types.ts'

// The places in a state. First the motion.
export const X = 0
export const Y = 1
export const PSI = 2
export const SPEED = 3
/** The front wheels' angle. */
export const WHEELS = 4
/** The turn for each metre that the rear axle rolls, in 1/m. */
export const CURVATURE = 5
/** The rear tyres' slip, as the sideways acceleration that tyres without a limit would give for it, in m/s². */
export const LOAD = 6
/** The pedal's acceleration, after its lag. */
export const PUSH = 7
export const MOVING = 8

// Then what is learnt of this car.
/** The curvature over what the wheels' angle and the wheelbase promise, and the error of that angle in rad. */
export const STEERING_GAIN = 8
export const STEERING_BIAS = 9
/** The course less the heading when going straight, in rad. */
export const CRAB = 10
/** The rear tyres' slip angle, and the front's less the rear's, in rad per m/s². */
export const SLIP = 11
export const UNDERSTEER = 12
/** The share of an axle's grip that each m/s² of the pedal moves to the rear. */
export const TRANSFER = 13
/** One over the square of the tyres' grip, in s⁴/m². */
export const SOFTENING = 14
/** Time constants, in s. That of the yaw is for each m/s. */
export const YAW_LAG = 15
export const RACK_LAG = 16
export const PEDAL_LAG = 17
/** The acceleration over what was asked of the engine, and what slope and resistance add, in m/s². */
export const ENGINE = 18
export const PULL = 19
/** 1 if the rear's slip builds up as a real tyre's does, and 0 if it is there at once. */
export const SLIP_LAG = 20
/** How much later than it was told each command reaches the car, in s. */
export const LATENESS = 21
export const SIZE = 22

/** What is known of a car and not learnt. */
export interface Chassis extends Vehicle {
  /** Deceleration for each m/s. */
  drag: number
}

/** Load transfer takes at most this share of an axle's grip. */
export const MOST_TRANSFER = 0.4

/** A car that oversteers at speed spins without bound in this model, so it is held to these rad a wheelbase and m/s². */
const SPIN = { turn: 8, load: 2000 }

/** The angle from the heading to the direction in which the reported point moves. */
export const slipAngle = (state: Float64Array, car: Vehicle): number =>
  Math.atan(car.rearAxle * state[CURVATURE] - state[SLIP] * state[LOAD]) + state[CRAB]

export const yawRate = (state: Float64Array, car: Vehicle): number =>
  (state[SPEED] * state[CURVATURE]) / Math.sqrt(1 + (car.rearAxle * state[CURVATURE]) ** 2)

/** Holds a command for `seconds`, which should be short beside the lags. */
export function move(state: Float64Array, drive: Drive, seconds: number, car: Chassis): void {
  const isDriving = drive.acceleration * state[SPEED] > 0
  const pedal = isDriving ? state[ENGINE] * drive.acceleration : drive.acceleration
  state[PUSH] += ((pedal - state[PUSH]) * seconds) / (state[PEDAL_LAG] + seconds)
  const gained = (state[PUSH] + state[PULL] - car.drag * state[SPEED]) * seconds
  const speed = state[SPEED] + gained / 2
  state[SPEED] += gained

  const most = car.maxSteeringRate * seconds
  state[WHEELS] += clamp(((drive.steering - state[WHEELS]) * seconds) / (state[RACK_LAG] + seconds), -most, most)

  const soft = Math.sqrt(1 + state[SOFTENING] * state[LOAD] ** 2)
  const moved = clamp(state[TRANSFER] * state[PUSH] * Math.sign(speed), -MOST_TRANSFER, MOST_TRANSFER)
  const front = soft * (1 + moved)
  const rear = soft * (1 - moved)
  const understeer = ((state[SLIP] + state[UNDERSTEER]) * front) / rear - state[SLIP]
  const slipLag = (state[SLIP_LAG] * state[SLIP] * Math.abs(speed)) / seconds
  const yawLag = (state[YAW_LAG] * front * Math.abs(speed)) / seconds
  // The next load is `kept + perCurvature * the next curvature`.
  const kept = (slipLag * state[LOAD]) / (slipLag + 1 / rear)
  const perCurvature = (speed * Math.abs(speed)) / (slipLag + 1 / rear)
  const asked = state[STEERING_GAIN] * Math.tan(state[WHEELS]) + state[STEERING_BIAS]
  const { wheelbase } = car
  const resistance = Math.max(wheelbase * (1 + yawLag) + understeer * perCurvature, wheelbase / 4)
  const curvature = (wheelbase * yawLag * state[CURVATURE] + asked - understeer * kept) / resistance
  state[CURVATURE] = clamp(curvature, -SPIN.turn / wheelbase, SPIN.turn / wheelbase)
  state[LOAD] = clamp(kept + perCurvature * state[CURVATURE], -SPIN.load, SPIN.load)

  const travel = speed * seconds
  const turn = (travel * state[CURVATURE]) / Math.sqrt(1 + (car.rearAxle * state[CURVATURE]) ** 2)
  const course = state[PSI] + turn / 2 + slipAngle(state, car)
  state[X] += travel * Math.cos(course)
  state[Y] += travel * Math.sin(course)
  state[PSI] += turn
}
