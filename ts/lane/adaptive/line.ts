// The line to drive, as closely spaced points, looked up by the distance along it.
import type { Points } from '../../geometry/frame.ts'
import { clamp, mix, norm, wrap, wrapAngle } from '../../geometry/scalar.ts'
import type { Station } from '../../solver/path-mpc.ts'
import type { Room } from './road-widths.ts'

/** Keeps divisions by a piece's length finite, in m. */
const SHORTEST_PIECE = 1e-6

interface LineData extends Points {
  rooms: Room[]
  isClosed: boolean
  /** The point nearest to each waypoint. */
  marks: number[]
}

export class Line {
  readonly isClosed: boolean
  /** At each point, in 1/m. */
  readonly curvatures: number[] = []
  /** The distance to each point, and on a loop back to the first, in m. */
  readonly distances: number[] = [0]
  readonly #data: LineData
  readonly #headings: number[] = []

  constructor(data: LineData) {
    const { x, y, isClosed } = data
    this.#data = data
    this.isClosed = isClosed
    const pieces = isClosed ? x.length : x.length - 1
    const [directions, lengths]: number[][] = [[], []]
    for (let i = 0; i < pieces; i++) {
      const dx = x[this.next(i)] - x[i]
      const dy = y[this.next(i)] - y[i]
      directions.push(Math.atan2(dy, dx))
      lengths.push(Math.max(SHORTEST_PIECE, norm(dx, dy)))
      this.distances.push(this.distances[i] + lengths[i])
    }
    for (let i = 0; i < x.length; i++) {
      const before = isClosed ? (i + pieces - 1) % pieces : Math.max(0, i - 1)
      const after = Math.min(i, pieces - 1)
      const turn = wrapAngle(directions[after] - directions[before])
      this.#headings.push(directions[before] + turn / 2)
      this.curvatures.push((2 * turn) / (lengths[before] + lengths[after]))
    }
  }

  get length(): number {
    return this.distances[this.distances.length - 1]
  }

  /** How much of the line lies beyond a waypoint, in m. */
  lengthAfter(waypoint: number): number {
    return this.isClosed ? Number.POSITIVE_INFINITY : this.length - this.distances[this.#data.marks[waypoint]]
  }

  next(index: number): number {
    return index + 1 < this.#data.x.length ? index + 1 : 0
  }

  /** The distance along the line of its point nearest to (x, y), between two waypoints only: the road may cross itself. */
  locate(x: number, y: number, firstWaypoint: number, lastWaypoint: number): number {
    const { marks, x: xs, y: ys } = this.#data
    const laps = (waypoint: number): number => Math.floor(waypoint / marks.length)
    const mark = (waypoint: number): number =>
      this.isClosed
        ? marks[wrap(waypoint, marks.length)] + xs.length * (1 + laps(waypoint))
        : marks[clamp(waypoint, 0, marks.length - 1)]
    let nearest = 0
    let least = Number.POSITIVE_INFINITY
    for (let k = mark(firstWaypoint), end = mark(lastWaypoint); k <= end; k++) {
      const i = k % xs.length
      const squared = (xs[i] - x) ** 2 + (ys[i] - y) ** 2
      if (squared < least) {
        nearest = i
        least = squared
      }
    }
    const heading = this.#headings[nearest]
    return this.distances[nearest] + (x - xs[nearest]) * Math.cos(heading) + (y - ys[nearest]) * Math.sin(heading)
  }

  /** The place this far along, with its speed from `speeds`. An open line runs straight on beyond its ends. */
  stationAt(distance: number, speeds: number[]): Required<Station> {
    const { x, y, rooms } = this.#data
    const along = this.isClosed ? wrap(distance, this.length) : distance
    const i = this.#pieceAt(along)
    const j = this.next(i)
    const length = this.distances[i + 1] - this.distances[i]
    const reach = (along - this.distances[i]) / length
    const share = clamp(reach, 0, 1)
    const curvature = mix(this.curvatures[i], this.curvatures[j], share)
    // The arc bulges outward from the straight piece.
    const bulge = (curvature * length * share * (1 - share)) / 2
    return {
      x: mix(x[i], x[j], reach) + bulge * (y[j] - y[i]),
      y: mix(y[i], y[j], reach) - bulge * (x[j] - x[i]),
      psi: this.#headings[i] + share * wrapAngle(this.#headings[j] - this.#headings[i]),
      curvature,
      speed: mix(speeds[i], speeds[j], share),
      left: mix(rooms[i].left, rooms[j].left, share),
      right: mix(rooms[i].right, rooms[j].right, share),
    }
  }

  #pieceAt(distance: number): number {
    let low = 0
    let high = this.distances.length - 1
    while (high - low > 1) {
      const middle = (low + high) >> 1
      if (this.distances[middle] <= distance) low = middle
      else high = middle
    }
    return low
  }
}
