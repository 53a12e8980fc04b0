// The car with tyres behind the lake's controls: Udacity's engine, drag, on-or-off brake and steering lock.
import type { Pose } from '../../geometry/frame.ts'
import { clamp } from '../../geometry/scalar.ts'
import { vehicleOfSize } from '../../geometry/vehicle.ts'
import { TyreCar } from '../car/tyre-car.ts'
import { PHYSICS_STEP } from '../simulation.ts'
import { type CarTraits, DRAG, FULL_LOCK, type Pedals, pushOf, STANDARD_CAR } from './car.ts'

/** Here `lag` is the steering rack's. */
export const TYRE_CAR: CarTraits = { ...STANDARD_CAR, grip: 10, lag: 0.05 }

/** In m, and rad/s. */
const WHEELBASE = 2.85
const STEERING_RATE = 1

export class LakeTyreCar extends TyreCar {
  /** What the last physics step acted on. */
  applied: Pedals = { steering: 0, throttle: 0 }
  readonly #power: number

  constructor(start: Pose, { grip, lag, power }: CarTraits) {
    const limits = { maxSteering: FULL_LOCK, maxSteeringRate: STEERING_RATE, maxAcceleration: power, maxBraking: grip }
    super(start, { ...vehicleOfSize(WHEELBASE), ...limits }, { grip, rackLag: lag })
    this.#power = power
  }

  step({ steering, throttle }: Pedals): void {
    const pedal = clamp(throttle, -1, 1)
    this.advance({ steering, acceleration: pushOf(pedal, this.speed, this.#power) - DRAG * this.speed }, PHYSICS_STEP)
    this.applied = { steering: this.steering, throttle: pedal }
  }
}
