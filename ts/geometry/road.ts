// A road: a curve through its waypoints, with the highway's Frenet coordinates on it.
import { InputError, quote } from '../common/errors.ts'
import { requireObject } from '../common/inputs.ts'
import { Curve } from './curve.ts'
import type { Point, Points } from './frame.ts'
import { LARGEST_COORDINATE, MOST_POINTS } from './path.ts'

/** A place in the road's own coordinates, in m. */
export interface Frenet {
  /** Along the road from its first waypoint. At each waypoint it is the sum of the straight pieces before it. */
  s: number
  /** To the right of the line through the waypoints. */
  d: number
}

export interface RoadOptions {
  /** Whether the last waypoint joins the first. Default true. An open road runs straight on beyond both its ends. */
  closed?: boolean
}

export class Road {
  readonly closed: boolean
  /** Once round the loop, or to the last waypoint, in m of s. */
  readonly length: number
  /** The largest size of any waypoint's x or y, in m. */
  readonly extent: number
  readonly #curve: Curve

  /** `points` are the waypoints in driving order, in m. Repeats are dropped, and rounding is smoothed out. */
  constructor(points: Points, options: RoadOptions = {}) {
    requireObject(options, "The road's options")
    const { closed = true } = options
    if (typeof closed !== 'boolean') throw new InputError(`closed must be true or false, but is ${quote(closed)}.`)
    this.extent = checkedExtent(points)
    this.#curve = new Curve(points, closed, { field: 'road' })
    this.closed = closed
    this.length = this.#curve.length
    const reversal = this.#curve.findReversal()
    if (reversal === undefined) return
    const cure = closed
      ? 'List the points of a loop in driving order, or pass { closed: false }'
      : 'List its points in driving order'
    throw new InputError(`The road doubles back near point ${reversal + 1}. ${cure}.`)
  }

  /** The map position of a place on the road. Any s will do: it wraps round a loop. */
  toMap(s: number, d: number): Point {
    return this.#curve.beside(checked(s, 's'), -checked(d, 'd'))
  }

  /**
   * The place on the road of a map position. On a loop s is from 0 up to `length`. Given `nearS`, it looks only near
   * there, which is quicker and tells the two levels of a crossing apart.
   */
  toFrenet(x: number, y: number, nearS?: number): Frenet {
    if (!Number.isFinite(x + y)) throw new InputError(`A position needs a finite x and y, but they are ${x} and ${y}.`)
    const { s, offset } = this.#curve.project(x, y, nearS == null ? undefined : checked(nearS, 's'))
    return { s, d: 0 - offset }
  }

  /** The direction of travel, in rad anticlockwise from +x. */
  heading(s: number): number {
    return this.#curve.heading(checked(s, 's'))
  }

  /** The curvature of the line through the waypoints, in 1/m. A left bend is positive. */
  curvature(s: number): number {
    return this.#curve.curvature(checked(s, 's'))
  }

  /** Metres driven for each metre of s, at offset d. It is over 1 on the outside of a bend. */
  stretch(s: number, d: number): number {
    return this.#curve.stretch(checked(s, 's')) * (1 + this.#curve.curvature(s) * d)
  }

  /** How far `toS` lies ahead of `fromS`, on a loop the short way round. It is negative for a place behind. */
  ahead(fromS: number, toS: number): number {
    return this.#curve.ahead(fromS, toS)
  }

  /** How far the smooth line lies to the right of the straight piece between its two waypoints, in m. */
  bulge(s: number): number {
    return this.#curve.bulge(checked(s, 's'))
  }
}

function checked(value: number, name: string): number {
  if (Number.isFinite(value)) return value
  throw new InputError(`A place on the road needs a finite ${name}, but it is ${quote(value)}.`)
}

function checkedExtent(points: Points): number {
  const count = points?.x?.length
  if (typeof count !== 'number' || count !== points.y?.length) {
    throw new InputError('A road needs its points as { x, y }: two lists of numbers, of one length.')
  }
  if (count > MOST_POINTS) throw new InputError(`A road takes at most ${MOST_POINTS} points, not ${count}. Thin them.`)
  const isCoordinate = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) <= LARGEST_COORDINATE
  let extent = 0
  for (let i = 0; i < count; i++) {
    if (!isCoordinate(points.x[i]) || !isCoordinate(points.y[i])) {
      throw new InputError(
        `The road's point ${i + 1} needs an x and a y that are numbers within ±${LARGEST_COORDINATE}.`,
      )
    }
    extent = Math.max(extent, Math.abs(points.x[i]), Math.abs(points.y[i]))
  }
  return extent
}
