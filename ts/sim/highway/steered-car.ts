// The controlled car when it has tyres: it goes where its steering and its pedal take it.
import type { Drive } from '../../follow/types.ts'
import type { Points } from '../../geometry/frame.ts'
import type { Road } from '../../geometry/road.ts'
import { clamp } from '../../geometry/scalar.ts'
import type { Vehicle as Dimensions } from '../../geometry/vehicle.ts'
import { TyreCar } from '../car/tyre-car.ts'
import { PHYSICS_STEP } from '../simulation.ts'
import type { Answer } from './ego.ts'
import type { Vehicle } from './vehicle.ts'

/** m/s² with which it stops, with its wheel held, after an answer that has no `drive`. */
const UNATTENDED_BRAKING = 3

export class SteeredCar extends TyreCar implements Vehicle {
  s: number
  d: number
  readonly length: number
  readonly width: number
  readonly remainingPath: Points = { x: [], y: [] }
  readonly #road: Road
  #drive: Drive | undefined

  constructor(road: Road, s: number, d: number, car: Dimensions, speed = 0) {
    super({ ...road.toMap(s, d), psi: road.heading(s), speed }, car)
    this.#road = road
    this.s = s
    this.d = d
    this.length = car.length
    this.width = car.width
  }

  adopt({ drive }: Pick<Answer, 'drive'>): void {
    this.#drive = drive
  }

  step(): void {
    const stopping = clamp(-this.speed / PHYSICS_STEP, -UNATTENDED_BRAKING, UNATTENDED_BRAKING)
    this.advance(this.#drive ?? { steering: this.steering, acceleration: stopping }, PHYSICS_STEP)
    const { s, d } = this.#road.toFrenet(this.x, this.y, this.s)
    this.s = s
    this.d = d
  }
}
