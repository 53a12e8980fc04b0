// A closed road as a periodic cubic spline through its waypoints, and Frenet coordinates on it by Newton's method.
import { ChordTree } from './chord-tree.ts'
import type { Point, Points } from './frame.ts'
import { clamp, mix, norm, wrap } from './scalar.ts'
import { Spline } from './spline.ts'

/** A place in the road's own coordinates, in m. */
export interface Frenet {
  /** Along the road from its first waypoint. At each waypoint it is the sum of the straight pieces before it. */
  s: number
  /** To the right of the line through the waypoints. */
  d: number
}

const FEWEST_POINTS = 3
const MOST_POINTS = 1_000_000
/** m. Below it, cubes of lengths stay far from overflow. */
const LARGEST_COORDINATE = 1e8
/** m. Points nearer than this give the road no direction. */
const LEAST_SPACING = 1e-6
/** m. Newton's method has converged once its step is shorter. */
const TOLERANCE = 1e-8
/** m. A longer step could land on another stretch of road. */
const LONGEST_STEP = 25
const MOST_STEPS = 30

export class Road {
  /** Once round the loop, in m of s. */
  readonly length: number
  /** The largest size of any waypoint's x or y, in m. */
  readonly extent: number
  readonly #x: Spline
  readonly #y: Spline
  readonly #chords: ChordTree

  /** `points` are the waypoints in driving order, in m. The last joins the first, and may repeat it. */
  constructor(points: Points) {
    const { x, y } = closedLoop(points)
    const knots = new Float64Array(x.length)
    let extent = 0
    for (let i = 1; i < x.length; i++) {
      const spacing = norm(x[i] - x[i - 1], y[i] - y[i - 1])
      if (spacing < LEAST_SPACING) {
        throw new RangeError(`The road's points ${i} and ${(i % (x.length - 1)) + 1} coincide. Remove one of them.`)
      }
      knots[i] = knots[i - 1] + spacing
      extent = Math.max(extent, Math.abs(x[i]), Math.abs(y[i]))
    }
    this.length = knots[x.length - 1]
    this.extent = extent
    this.#x = Spline.periodic(knots, x)
    this.#y = Spline.periodic(knots, y)
    this.#chords = new ChordTree(x, y)
    this.#refuseReversals()
  }

  /** The map position of a place on the road. Any s will do: it wraps round the loop. */
  toMap(s: number, d: number): Point {
    if (!Number.isFinite(d)) throw new RangeError(`A place on the road needs a finite d, but it is ${d}.`)
    const at = this.#onLoop(s)
    const piece = this.#x.pieceAt(at)
    const dx = this.#x.slope(at, piece)
    const dy = this.#y.slope(at, piece)
    const scale = d / norm(dx, dy)
    return { x: this.#x.value(at, piece) + dy * scale, y: this.#y.value(at, piece) - dx * scale }
  }

  /**
   * The place on the road of a map position, with s from 0 up to `length`. Given `nearS`, it looks only near there,
   * which is quicker and tells the two levels of a crossing apart.
   */
  toFrenet(x: number, y: number, nearS?: number): Frenet {
    if (!Number.isFinite(x + y)) throw new RangeError(`A position needs a finite x and y, but they are ${x} and ${y}.`)
    let s = this.#onLoop(nearS ?? this.#nearestOnChords(x, y))
    let d = 0
    for (let i = 0; i < MOST_STEPS; i++) {
      const piece = this.#x.pieceAt(s)
      const dx = this.#x.slope(s, piece)
      const dy = this.#y.slope(s, piece)
      const awayX = x - this.#x.value(s, piece)
      const awayY = y - this.#y.value(s, piece)
      const squared = dx * dx + dy * dy
      // Beyond a bend's centre the true derivative changes sign, and would lead to the furthest point.
      const rate = Math.max(squared - awayX * this.#x.bend(s, piece) - awayY * this.#y.bend(s, piece), squared / 10)
      const step = (awayX * dx + awayY * dy) / rate
      d = (awayX * dy - awayY * dx) / Math.sqrt(squared)
      s = this.#onLoop(s + clamp(step, -LONGEST_STEP, LONGEST_STEP))
      if (Math.abs(step) < TOLERANCE) break
    }
    return { s, d }
  }

  /** The direction of travel, in rad anticlockwise from +x. */
  heading(s: number): number {
    const at = this.#onLoop(s)
    const piece = this.#x.pieceAt(at)
    return Math.atan2(this.#y.slope(at, piece), this.#x.slope(at, piece))
  }

  /** The curvature of the line through the waypoints, in 1/m. A left bend is positive. */
  curvature(s: number): number {
    const at = this.#onLoop(s)
    const piece = this.#x.pieceAt(at)
    const dx = this.#x.slope(at, piece)
    const dy = this.#y.slope(at, piece)
    const squared = dx * dx + dy * dy
    return (dx * this.#y.bend(at, piece) - dy * this.#x.bend(at, piece)) / (squared * Math.sqrt(squared))
  }

  /** Metres driven for each metre of s, at offset d. It is over 1 on the outside of a bend. */
  stretch(s: number, d: number): number {
    const at = this.#onLoop(s)
    const piece = this.#x.pieceAt(at)
    return norm(this.#x.slope(at, piece), this.#y.slope(at, piece)) * (1 + this.curvature(at) * d)
  }

  /** How far `toS` lies ahead of `fromS`, the short way round. It is negative for a place behind. */
  ahead(fromS: number, toS: number): number {
    const difference = toS - fromS
    return difference - this.length * Math.round(difference / this.length)
  }

  /** How far the smooth line lies to the right of the straight piece between its two waypoints, in m. */
  bulge(s: number): number {
    const at = this.#onLoop(s)
    const piece = this.#x.pieceAt(at)
    const from = this.#x.knots[piece]
    const to = this.#x.knots[piece + 1]
    const across = (u: Spline, v: Spline): number =>
      (u.value(at, piece) - u.value(from, piece)) * (v.value(to, piece) - v.value(from, piece))
    return (across(this.#x, this.#y) - across(this.#y, this.#x)) / (to - from)
  }

  #onLoop(s: number): number {
    if (s >= 0 && s < this.length) return s
    if (!Number.isFinite(s)) throw new RangeError(`A place on the road needs a finite s, but it is ${s}.`)
    return wrap(s, this.length)
  }

  #nearestOnChords(x: number, y: number): number {
    const { chord, share } = this.#chords.nearest(x, y)
    return mix(this.#x.knots[chord], this.#x.knots[chord + 1], share)
  }

  /** Where the line doubles back on itself it has no direction, and so no right-hand side. */
  #refuseReversals(): void {
    const { knots } = this.#x
    for (let i = 0; i < knots.length - 1; i++) {
      const along = (axis: Spline, at: number): number =>
        axis.slope(at, i) * (axis.value(knots[i + 1], i) - axis.value(knots[i], i))
      const advances = (at: number): boolean => along(this.#x, at) + along(this.#y, at) > LEAST_SPACING ** 2 / 2
      if (advances(knots[i]) && advances(knots[i + 1])) continue
      throw new RangeError(`The road doubles back near point ${i + 1}. List the points of a loop in driving order.`)
    }
  }
}

/** Checked copies of the coordinates, with the first point again at the end. */
function closedLoop(points: Points): { x: Float64Array; y: Float64Array } {
  const given = points?.x?.length
  if (typeof given !== 'number' || given !== points.y?.length) {
    throw new RangeError('A road needs its points as { x, y }: two lists of numbers, of one length.')
  }
  if (given > MOST_POINTS) throw new RangeError(`A road takes at most ${MOST_POINTS} points, not ${given}. Thin them.`)
  const isCoordinate = (value: unknown): boolean => typeof value === 'number' && Math.abs(value) <= LARGEST_COORDINATE
  for (let i = 0; i < given; i++) {
    if (isCoordinate(points.x[i]) && isCoordinate(points.y[i])) continue
    throw new RangeError(`The road's point ${i + 1} needs an x and a y that are numbers within ±${LARGEST_COORDINATE}.`)
  }
  const isClosed =
    given > 1 && norm(points.x[given - 1] - points.x[0], points.y[given - 1] - points.y[0]) < LEAST_SPACING
  const count = isClosed ? given - 1 : given
  if (count < FEWEST_POINTS) {
    throw new RangeError(`A road needs at least ${FEWEST_POINTS} different points to make a loop, but has ${count}.`)
  }
  const loop = (values: number[]): Float64Array => new Float64Array(count + 1).map((_, i) => values[i % count])
  return { x: loop(points.x), y: loop(points.y) }
}
