// What a real car would report of itself: each value with white noise on it.
import { Random } from '../../common/random.ts'
import type { FollowerObservation } from '../../follow/types.ts'
import { wrapAngle } from '../../geometry/scalar.ts'
import { USUAL_WHEELBASE } from '../../geometry/vehicle.ts'
import type { TyreCar } from './tyre-car.ts'

/** Standard deviations at a noise of 1, in SI units. Position and speed are those of a car of the usual size. */
const NOISE = { position: 0.04, psi: 0.008, speed: 0.08, steering: 0.003, yawRate: 0.01 }

type Motion = Pick<FollowerObservation, 'x' | 'y' | 'psi' | 'speed'>

export class Sensors {
  readonly #noise: number
  readonly #random: Random

  /** @param noise 0 is exact, and 1 is like satellite positioning with corrections. */
  constructor(noise: number, seed: number) {
    this.#noise = noise
    this.#random = new Random(seed)
  }

  /** `size` is the car's beside a usual one. */
  readMotion({ x, y, psi, speed }: Motion, size = 1): Motion {
    return {
      x: x + this.#error(NOISE.position * size),
      y: y + this.#error(NOISE.position * size),
      psi: psi + this.#error(NOISE.psi),
      speed: speed + this.#error(NOISE.speed * Math.sqrt(size)),
    }
  }

  read(car: TyreCar, time: number): Required<FollowerObservation> {
    const { x, y, psi, speed } = this.readMotion(car, car.vehicle.wheelbase / USUAL_WHEELBASE)
    const [steering, yawRate] = [car.steering + this.#error(NOISE.steering), car.yawRate + this.#error(NOISE.yawRate)]
    return { time, x, y, psi: wrapAngle(psi), speed, steering, yawRate }
  }

  #error(deviation: number): number {
    return this.#noise * deviation * this.#random.normal()
  }
}
