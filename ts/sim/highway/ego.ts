// The controlled car of Udacity's simulator, which has no dynamics: it is put on one point of its path at every step.
import { InputError } from '../../common/errors.ts'
import { finite } from '../../common/inputs.ts'
import { isRecord } from '../../common/options.ts'
import type { Drive } from '../../follow/types.ts'
import type { Point, Points } from '../../geometry/frame.ts'
import type { Road } from '../../geometry/road.ts'
import { norm } from '../../geometry/scalar.ts'
import type { Size } from '../../highway/lanes.ts'
import { MOST_PATH_POINTS } from '../../highway/observation.ts'
import { PHYSICS_STEP } from '../simulation.ts'
import type { Vehicle } from './vehicle.ts'

/** m. A shorter step is mostly rounding, and says nothing of the heading. */
const SHORTEST_TURNING_STEP = 0.01

/** What a controller answers: a path for a car that is put on it, and a `drive` for one that is steered. */
export interface Answer {
  path: Points
  drive?: Drive
}

export class EgoCar implements Vehicle {
  x: number
  y: number
  psi: number
  s: number
  d: number
  speed = 0
  readonly length: number
  readonly width: number
  readonly #road: Road
  #path: Points = { x: [], y: [] }
  #next = 0

  constructor(road: Road, s: number, d: number, { length, width }: Size) {
    this.length = length
    this.width = width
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
  adopt({ path: { x, y } }: Answer): void {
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

export function checkAnswer(command: Answer): void {
  if (command?.drive)
    for (const key of ['steering', 'acceleration'] as const) finite(command.drive[key], `command.drive.${key}`)
  const { x, y } = isRecord(command) && isRecord(command.path) ? command.path : { x: undefined, y: undefined }
  const isAxis = (values: unknown): values is number[] =>
    Array.isArray(values) && values.length <= MOST_PATH_POINTS && values.every(Number.isFinite)
  if (isAxis(x) && isAxis(y) && x.length === y.length) return
  throw new InputError(
    `command.path must be { x, y }: two lists of one length, of at most ${MOST_PATH_POINTS} finite numbers.`,
  )
}
