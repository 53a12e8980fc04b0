// Leads the car gently onto a new line. The racing line may lie metres from the centre line that it replaces, and a
// step in the reference would cost a swerve at the tyres' limit.
import type { Pose } from '../../geometry/frame.ts'
import { wrap, wrapAngle } from '../../geometry/scalar.ts'
import type { Station } from '../../solver/path-mpc.ts'

/** The merge takes this long, in s, and at least this far, in m. */
const SECONDS = 3
const SHORTEST = 30
/** A car further off the line's direction than this, in rad, is not following it, and is steered straight back. */
const STEEPEST = 0.15

/** How far a point is to the left of the line at a station beside it. */
export const offsetFrom = (station: Station, { x, y }: Pose): number =>
  (y - station.y) * Math.cos(station.psi) - (x - station.x) * Math.sin(station.psi)

/** A cubic that takes the car's offset and its slope to zero. */
export class Merge {
  readonly #start: number
  readonly #length: number
  readonly #lap: number
  readonly #offset: number
  readonly #rise: number

  /** `car.psi` is its course. `station` is beside it, `start` along a loop of length `lap`. */
  constructor(car: Pose, speed: number, station: Required<Station>, start: number, lap: number) {
    const offset = offsetFrom(station, car)
    const slope = wrapAngle(car.psi - station.psi)
    const isFollowing = Math.abs(slope) < STEEPEST && offset < station.left && -offset < station.right
    this.#start = start
    this.#lap = lap
    this.#length = Math.min(lap / 4, Math.max(SHORTEST, SECONDS * speed))
    this.#offset = isFollowing ? offset : 0
    // A slope away from the line is left to the solver: carried on, it could lead over the edge.
    const least = -Math.abs(3 * this.#offset)
    this.#rise = Math.sign(offset) * Math.max(least, Math.min(0, Math.sign(offset) * slope * this.#length))
  }

  isOver(distance: number): boolean {
    return this.#share(distance) >= 1
  }

  /** Moves a station of the line onto the merge. */
  shift(station: Required<Station>, distance: number): void {
    const t = this.#share(distance)
    if (t >= 1) return
    const [a, b] = [this.#offset, this.#rise]
    const [c, d] = [-3 * a - 2 * b, 2 * a + b]
    const offset = a + t * (b + t * (c + t * d))
    station.x -= offset * Math.sin(station.psi)
    station.y += offset * Math.cos(station.psi)
    station.psi += (b + t * (2 * c + 3 * t * d)) / this.#length
    station.curvature += (2 * c + 6 * t * d) / this.#length ** 2
    station.left -= offset
    station.right += offset
  }

  #share(distance: number): number {
    return Math.max(0, wrap(distance - this.#start + this.#lap / 4, this.#lap) - this.#lap / 4) / this.#length
  }
}
