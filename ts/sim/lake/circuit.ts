// A track as the simulator sees it: straight pieces between waypoints, and the car's place among them.
import type { Point, Points, Pose } from '../../geometry/frame.ts'
import { clamp, norm, wrap } from '../../geometry/scalar.ts'
import { roomForCentre, type Track } from '../../geometry/track.ts'

/** Where a track has no widths, the car's centre is off the road this far from the waypoints, in m. */
export const DEFAULT_EDGE = 2.5
/** Six waypoints closer than this on average, in m, would show the car too little road, so such a track is thinned. */
const LEAST_MEAN_SPACING = 8
const FEWEST_THINNED = 12
const WINDOW = 6

export interface Place {
  /** The piece that the car is beside. It counts on through the laps. */
  piece: number
  /** Along the track since its first waypoint, through the laps too, in m. */
  along: number
  /** To the left of the track, in m. */
  offset: number
  isOnRoad: boolean
}

export class Circuit {
  /** The waypoints in use. */
  readonly track: Track
  readonly length: number
  readonly #starts: number[]

  constructor(track: Track) {
    this.track = thinned(track)
    this.#starts = distancesAlong(this.track)
    this.length = this.#starts[this.track.x.length]
  }

  /** Halfway along the first piece. */
  get start(): Pose {
    const { x, y } = this.track
    return { x: (x[0] + x[1]) / 2, y: (y[0] + y[1]) / 2, psi: Math.atan2(y[1] - y[0], x[1] - x[0]) }
  }

  /** Six waypoints, the first behind the car. */
  windowAt({ piece }: Place): Points {
    const indices = Array.from({ length: WINDOW }, (_, k) => wrap(piece + k, this.track.x.length))
    return { x: indices.map((i) => this.track.x[i]), y: indices.map((i) => this.track.y[i]) }
  }

  /** Only the pieces near the last known one count, as the track may cross itself. */
  locate(car: Point, lastPiece: number): Place {
    let best = this.#beside(car, lastPiece)
    for (const shift of [1, -1, 2]) {
      const place = this.#beside(car, lastPiece + shift)
      if (Math.abs(place.offset) < Math.abs(best.offset)) best = place
    }
    return best
  }

  #beside(car: Point, piece: number): Place {
    const { x, y, widths } = this.track
    const i = wrap(piece, x.length)
    const j = (i + 1) % x.length
    const length = this.#starts[i + 1] - this.#starts[i]
    const ahead = ((car.x - x[i]) * (x[j] - x[i]) + (car.y - y[i]) * (y[j] - y[i])) / length
    const aside = ((car.y - y[i]) * (x[j] - x[i]) - (car.x - x[i]) * (y[j] - y[i])) / length
    const within = clamp(ahead, 0, length)
    const distance = norm(ahead - within, aside)
    const side = aside > 0 ? widths?.left : widths?.right
    return {
      piece,
      along: Math.floor(piece / x.length) * this.length + this.#starts[i] + within,
      offset: aside > 0 ? distance : -distance,
      isOnRoad: distance <= (side ? roomForCentre(side[within < length / 2 ? i : j]) : DEFAULT_EDGE),
    }
  }
}

/** The distance to each point, and then back to the first. */
function distancesAlong({ x, y }: Points): number[] {
  const distances = [0]
  for (let i = 0; i < x.length; i++) {
    distances.push(distances[i] + norm(x[(i + 1) % x.length] - x[i], y[(i + 1) % x.length] - y[i]))
  }
  return distances
}

function thinned(track: Track): Track {
  const distances = distancesAlong(track)
  const length = distances[track.x.length]
  const spacing = Math.min(LEAST_MEAN_SPACING, length / FEWEST_THINNED)
  if (length / track.x.length >= spacing) return track
  const kept = [0]
  for (let i = 1; i < track.x.length; i++) {
    if (distances[i] - distances[kept[kept.length - 1]] >= spacing && length - distances[i] >= spacing / 2) kept.push(i)
  }
  const pick = (values: number[]): number[] => kept.map((i) => values[i])
  const { widths } = track
  return {
    x: pick(track.x),
    y: pick(track.y),
    widths: widths && { left: pick(widths.left), right: pick(widths.right) },
  }
}
