// The controlled car, which has no dynamics: it is put on one point of its path at every step.
import type { Point, Points } from '../../geometry/frame.ts'
import type { Road } from '../../geometry/road.ts'
import { norm } from '../../geometry/scalar.ts'
import { PHYSICS_STEP } from '../simulation.ts'
import type { Vehicle } from './vehicle.ts'

/** m. A shorter step is mostly rounding, and says nothing of the heading. */
const SHORTEST_TURNING_STEP = 0.01

export class EgoCar implements Vehicle {
  x: number
  y: number
  psi: number
  s: number
  d: number
  speed = 0
  readonly #road: Road
  #path: Points = { x: [], y: [] }
  #next = 0

  constructor(road: Road, s: number, d: number) {
    const { x, y } = road.toMap(s, d)
    this.#road = road
    this.x = x
    this.y = y
    this.psi = road.heading(s)
    this.s = s
    this.d = d
  }

  get remainingPath(): Points {
    return { x: this.#path.x.slice(this.#next), y: this.#path.y.slice(this.#next) }
  }

  /** Resumes after the point nearest to the car, or at it if it is the first and the car is not on it. */
  adopt({ x, y }: Points): void {
    let nearest = 0
    let least = Infinity
    for (let i = 0; i < x.length; i++) {
      const distance = this.#distanceTo({ x: x[i], y: y[i] })
      if (distance >= least) continue
      nearest = i
      least = distance
    }
    this.#path = { x: x.slice(), y: y.slice() }
    this.#next = nearest === 0 && least > 0 ? 0 : nearest + 1
  }

  /** The last point of a path is never visited: the car stops dead before it. */
  step(): void {
    const index = this.#next++
    if (index >= this.#path.x.length - 1) {
      this.speed = 0
      return
    }
    const to = { x: this.#path.x[index], y: this.#path.y[index] }
    const length = this.#distanceTo(to)
    if (length > SHORTEST_TURNING_STEP) this.psi = Math.atan2(to.y - this.y, to.x - this.x)
    const { s, d } = this.#road.toFrenet(to.x, to.y, this.s)
    this.speed = length / PHYSICS_STEP
    this.x = to.x
    this.y = to.y
    this.s = s
    this.d = d
  }

  #distanceTo({ x, y }: Point): number {
    return norm(x - this.x, y - this.y)
  }
}
