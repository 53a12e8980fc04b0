// What a real car would report of itself: each value with white noise on it.
import { Random } from '../../common/random.ts'
import type { FollowerObservation } from '../../follow/types.ts'
import { wrapAngle } from '../../geometry/scalar.ts'
import { USUAL_WHEELBASE } from '../../geometry/vehicle.ts'
import type { TyreCar } from './tyre-car.ts'

/** Standard deviations at a noise of 1, in SI units. Position and speed are those of a car of the usual size. */
const NOISE = { position: 0.04, psi: 0.008, speed: 0.08, steering: 0.003, yawRate: 0.01 }

export class Sensors {
  readonly #noise: number
  readonly #random: Random

  /** @param noise 0 is exact, and 1 is like satellite positioning with corrections. */
  constructor(noise: number, seed: number) {
    this.#noise = noise
    this.#random = new Random(seed)
  }

  read(car: TyreCar, time: number): Required<FollowerObservation> {
    const size = car.vehicle.wheelbase / USUAL_WHEELBASE
    const error = (deviation: number): number => this.#noise * deviation * this.#random.normal()
    return {
      time,
      x: car.x + error(NOISE.position * size),
      y: car.y + error(NOISE.position * size),
      psi: wrapAngle(car.psi + error(NOISE.psi)),
      speed: car.speed + error(NOISE.speed * Math.sqrt(size)),
      steering: car.steering + error(NOISE.steering),
      yawRate: car.yawRate + error(NOISE.yawRate),
    }
  }
}
