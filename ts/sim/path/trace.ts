import type { Point } from '../../geometry/frame.ts'

/** In SI units. */
export interface TracePoint extends Point {
  along: number
  offset: number
  speed: number
}

const MOST_POINTS = 4000

/** The line driven, in bounded memory. Of the frames that a point stands for, it is the one furthest off the path. */
export class Trace {
  points: TracePoint[] = []
  #stride = 1
  #gathered = 0

  add(point: TracePoint): void {
    if (this.#gathered++ % this.#stride > 0) {
      this.points[this.points.length - 1] = further(this.points[this.points.length - 1], point)
      return
    }
    if (this.points.length === MOST_POINTS) {
      this.points = this.points.flatMap((one, i, all) => (i % 2 === 0 ? [further(one, all[i + 1])] : []))
      this.#stride *= 2
    }
    this.points.push(point)
  }
}

const further = (one: TracePoint, other: TracePoint): TracePoint =>
  Math.abs(other.offset) >= Math.abs(one.offset) ? other : one
