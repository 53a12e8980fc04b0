// The fastest safe speed along the stretch ahead: what the caps, the bends and the steering rack allow, and no more than
// the car can shed before every later limit. Only the braking distance is worked out, so a long path costs no more.
import { clamp, mix, wrapAngle } from '../geometry/scalar.ts'
import type { Vehicle } from '../geometry/vehicle.ts'
import type { Way } from './way.ts'

/** How hard to drive. */
export interface Pace {
  /** In m/s. */
  topSpeed: number
  /** The sideways acceleration and the deceleration to plan with, in m/s². */
  grip: number
  braking: number
  /** Deceleration for each m/s, which helps the brake. */
  drag: number
  /** Pedals and turning share the tyres: at full pace in a bend, the square of a pedal is cut by these shares. */
  brakingCost: number
  drivingCost: number
  /** The share of the brake that may be used even in a slide. */
  leastBrake: number
  /** What following the line may take of the rack's rate, in rad/s. */
  steeringRate: number
  /** The time constant of the last approach to a stop, in s. */
  docking: number
  /** The car does not speed up where it would have to slow again within this many s. */
  foresight: number
}

const CELLS_IN_WHEELBASE = 3
/** The most cells ahead that are looked at. The car is taken to stop at the last. */
const MOST_CELLS = 4096
/** Beyond it, cells could no longer be counted one by one. */
const FURTHEST_CELL = 1e14
/** The path's own speeds are followed as they fall, up to this share of the brake. A steeper fall is a step. */
const STEEPEST_FALL = 1.1
/** No bend slows the car below the speed at which the rack turns this many rad in one wheelbase. */
const CREEP = 2

/** The share of a pedal that is left at this share of the planned sideways acceleration. */
export const spareShare = (turning: number, cost: number): number =>
  Math.sqrt(1 - cost * Math.min(1, turning * turning))

export class SpeedProfile {
  readonly #car: Vehicle
  readonly #cell: number
  #way: Way | undefined
  #pace: Pace | undefined
  /** Rings, by cell. Cells from `#known` up to `#unknown` have been measured. */
  readonly #bends = new Float64Array(2 * MOST_CELLS)
  readonly #steerings = new Float64Array(2 * MOST_CELLS)
  readonly #caps = new Float64Array(2 * MOST_CELLS)
  #known = 0
  #unknown = 0
  /** Squares of speeds, from the cell `#first` on. */
  readonly #squares = new Float64Array(MOST_CELLS)
  #first = 0
  #count = 0

  constructor(car: Vehicle) {
    this.#car = car
    this.#cell = car.wheelbase / CELLS_IN_WHEELBASE
  }

  /** Works out the speeds from s on, for a car that gets no faster than `fastest` in the next `seconds`. */
  update(way: Way, s: number, pace: Pace, fastest: number, seconds: number): void {
    const cell = this.#cell
    const speed = Math.min(fastest, pace.topSpeed) + 1
    const sight = fastest * seconds + speed ** 2 / (2 * pace.braking * spareShare(1, pace.brakingCost))
    const toEnd = Math.max(0, way.end - s)
    const first = Math.floor(clamp(s / cell, -FURTHEST_CELL, FURTHEST_CELL))
    const count = Math.min(Math.ceil(Math.min(sight, toEnd) / cell) + 2, MOST_CELLS)
    this.#measure(way, first - 2, first + count + 2)
    this.#pace = pace
    this.#first = first
    this.#count = count

    const [squares, bends, steerings, caps] = [this.#squares, this.#bends, this.#steerings, this.#caps]
    const { wheelbase, maxBraking } = this.#car
    const creep = (wheelbase * pace.steeringRate) / CREEP
    let after = toEnd <= (count - 1) * cell ? Number.POSITIVE_INFINITY : 0
    for (let k = count - 1; k >= 0; k--) {
      const i = ring(first + k)
      const swing = Math.abs(steerings[ring(i + 2)] - steerings[ring(i - 2)]) / (4 * cell)
      const steerable = Math.max(creep, pace.steeringRate / swing)
      let square = Math.min(pace.topSpeed ** 2, caps[i], pace.grip / bends[i], steerable ** 2)
      if (after < square) {
        const fall = (caps[i] - caps[ring(i + 1)]) / (2 * cell)
        const planned = pace.braking * spareShare((after * bends[i]) / pace.grip, pace.brakingCost)
        const slowing = planned + pace.drag * Math.sqrt(after)
        const isOwnFall = fall > slowing && fall <= STEEPEST_FALL * maxBraking
        square = Math.min(square, after + 2 * cell * (isOwnFall ? fall : slowing))
      }
      after = squares[k] = square
    }
  }

  /** In m/s. */
  at(s: number): number {
    const [way, pace] = [this.#way, this.#pace]
    if (!way || !pace) return 0
    const place = clamp(s / this.#cell - this.#first, 0, this.#count - 1)
    const k = Math.min(Math.floor(place), this.#count - 2)
    const speed = Math.sqrt(mix(this.#squares[k], this.#squares[k + 1], place - k))
    const left = Math.max(0, way.end - s)
    const slowing = pace.braking + pace.drag * way.endSpeed
    // Close to a stop the speed falls in line with the distance, so that noise and delay cannot carry the car past it.
    const ease = way.endSpeed > 0 ? 0 : slowing * pace.docking
    if (left + way.endSpeed === Number.POSITIVE_INFINITY) return speed
    return Math.min(speed, Math.sqrt(way.endSpeed ** 2 + 2 * slowing * left + ease ** 2) - ease)
  }

  #measure(way: Way, from: number, to: number): void {
    if (way !== this.#way || from < this.#known || from > this.#unknown) this.#known = this.#unknown = from
    this.#way = way
    const cell = this.#cell
    let [before, here] = [way.heading((this.#unknown - 1) * cell), way.heading(this.#unknown * cell)]
    for (; this.#unknown < to; this.#unknown++) {
      const i = ring(this.#unknown)
      const s = this.#unknown * cell
      const after = way.heading(s + cell)
      const bend = (wrapAngle(after - here) + wrapAngle(here - before)) / (2 * cell)
      this.#bends[i] = Math.abs(bend)
      // Beyond the end the wheels need not follow.
      const isBeyond = s + cell > way.end && this.#unknown > this.#known
      this.#steerings[i] = isBeyond ? this.#steerings[ring(i - 1)] : steeringFor(bend, this.#car)
      this.#caps[i] = way.squaredCap(s, cell)
      before = here
      here = after
    }
    this.#known = Math.max(this.#known, this.#unknown - 2 * MOST_CELLS)
  }
}

const ring = (cell: number): number => cell & (2 * MOST_CELLS - 1)

/** The wheels' angle that holds the reported point on a circle of this curvature, without slip. */
export function steeringFor(curvature: number, { wheelbase, rearAxle, maxSteering }: Vehicle): number {
  const cosine = Math.sqrt(Math.max(0, 1 - (rearAxle * curvature) ** 2))
  return clamp(Math.atan2(wheelbase * curvature, cosine), -maxSteering, maxSteering)
}

/** The radius of the tightest circle that the reported point can drive, in m. */
export const leastRadius = ({ wheelbase, rearAxle, maxSteering }: Vehicle): number =>
  Math.hypot(wheelbase / Math.tan(maxSteering), rearAxle)
