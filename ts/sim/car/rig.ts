// A car with tyres as a controller meets it: seen through noisy sensors once a cycle, and obeying each command late.
import type { Drive, FollowerObservation } from '../../follow/types.ts'
import { Sensors } from './sensors.ts'
import type { TyreCar } from './tyre-car.ts'

export interface Link {
  /** From one observation to the next, and from an observation to its command's effect, in s. */
  cycle: number
  latency: number
  /** See `Sensors`. */
  noise: number
  seed: number
}

export const STANDARD_LINK: Link = { cycle: 0.05, latency: 0.1, noise: 0, seed: 1 }

export class Rig {
  readonly car: TyreCar
  time = 0
  /** Its cycle and latency may be changed on the way. */
  readonly link: Link
  readonly #sensors: Sensors
  readonly #onTheWay: { due: number; drive: Drive }[] = []
  #inForce: Drive = { steering: 0, acceleration: 0 }

  constructor(car: TyreCar, link: Partial<Link> = {}) {
    this.car = car
    this.link = { ...STANDARD_LINK, ...link }
    this.#sensors = new Sensors(this.link.noise, this.link.seed)
  }

  observe(): Required<FollowerObservation> {
    return this.#sensors.read(this.car, this.time)
  }

  /** Sends the answer to the last observation, and runs on to the next. */
  advance({ steering, acceleration }: Drive, seconds = this.link.cycle): void {
    const end = this.time + seconds
    this.#onTheWay.push({ due: this.time + this.link.latency, drive: { steering, acceleration } })
    while (this.#onTheWay.length > 0 && this.#onTheWay[0].due < end) {
      const [{ due, drive }] = this.#onTheWay.splice(0, 1)
      this.#runUntil(due)
      this.#inForce = drive
    }
    this.#runUntil(end)
  }

  #runUntil(time: number): void {
    this.car.advance(this.#inForce, time - this.time)
    this.time = time
  }
}
