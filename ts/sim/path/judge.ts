// Measures where the car truly is on its path, whatever the follower believes.
import type { Run } from '../../follow/leg.ts'
import { Route } from '../../follow/route.ts'
import type { Point, Pose } from '../../geometry/frame.ts'
import type { Path } from '../../geometry/path.ts'
import { norm } from '../../geometry/scalar.ts'
import type { Vehicle } from '../../geometry/vehicle.ts'

/** Backwards for this many m/s near a cusp, the car has turned there. */
const TURNED = 0.01

export class PathJudge {
  readonly start: Pose
  /** Where an open path ends, which is at its last stop. */
  readonly end: Point
  /** Of the whole drive or of one lap, in m. */
  readonly length: number
  /** Along the path since the start, and to its left, in m. */
  along = 0
  offset = 0
  readonly #path: Path
  readonly #car: Vehicle
  readonly #route: Route
  #run = 0
  #s = 0

  constructor(path: Path, car: Vehicle) {
    this.#path = path
    this.#car = car
    this.#route = new Route(path, car.wheelbase, { endSpeed: 0 })
    const { runs, legs, closed, length } = this.#route
    const { x, y, psi } = runs[0].curve.at(0)
    this.start = { x, y, psi: runs[0].direction > 0 ? psi : psi + Math.PI }
    const last = legs[legs.length - 1]
    this.end = last.run.curve.at(closed ? 0 : last.end)
    this.length = closed ? length : last.run.along + last.end
  }

  see(car: Point & { speed: number }): void {
    const { runs, closed } = this.#route
    const { curve, direction } = this.#present
    const isAtCusp =
      !curve.closed && (closed || this.#run + 1 < runs.length) && this.#s > curve.length - this.#car.wheelbase
    if (isAtCusp && direction * car.speed < -TURNED) {
      this.along += curve.length - this.#s
      this.#run = (this.#run + 1) % runs.length
      this.#s = 0
    }
    const { s, offset } = this.#present.curve.project(car.x, car.y, this.#s, this.#car.wheelbase)
    this.along += this.#present.curve.ahead(this.#s, s)
    this.#s = s
    this.offset = this.#present.direction * offset
  }

  /** A wheel is over the edge, though a line that touches it leaves a little room. With no widths, the car is its width off. */
  get isOffPath(): boolean {
    const { widths } = this.#path
    const { width } = this.#car
    if (!widths) return Math.abs(this.offset) > width
    const { curve, points, direction } = this.#present
    const room = (direction * this.offset > 0 ? widths.left : widths.right)[points[curve.pointBefore(this.#s)]]
    return Math.abs(this.offset) > Math.max(room - width / 2, width / 4)
  }

  distanceToEnd({ x, y }: Point): number {
    return norm(x - this.end.x, y - this.end.y)
  }

  get #present(): Run {
    return this.#route.runs[this.#run]
  }
}
