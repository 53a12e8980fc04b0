// The smooth line through a list of points, open or closed: a cubic spline over chord length. Places on it are found by
// Newton's method. An open curve runs straight on beyond its ends.
import { InputError } from '../common/errors.ts'
import { ChordTree, type Penalty } from './chord-tree.ts'
import { denoise, LEAST_GAP_IN_NOISE, noiseOf } from './denoising.ts'
import type { Point, Points, Pose } from './frame.ts'
import { clamp, mix, norm, wrap } from './scalar.ts'
import { Spline } from './spline.ts'
import { distinctPoints, gapBetween, pick } from './thinning.ts'

/** A place beside a curve, in m. */
export interface Projection {
  /** Along it. At each of its points, s is the sum of the straight pieces before. */
  s: number
  /** To its left. */
  offset: number
}

export interface CurvePoint extends Pose {
  /** In 1/m, positive to the left. */
  curvature: number
  /** Metres along the curve for each metre of s. It is near 1. */
  stretch: number
}

export interface CurveOptions {
  /** What to call the points in an error. */
  field?: string
  /** Whether they were computed, and so need no smoothing. */
  isExact?: boolean
}

/** m. Newton's method has converged once its step is shorter. */
const TOLERANCE = 1e-8
/** m. A longer step could land on another stretch. */
const LONGEST_STEP = 25
const MOST_STEPS = 30
/** Keeps quotients finite at the very point where a curve doubles back. */
const TINY = 1e-30

export class Curve {
  readonly closed: boolean
  /** In m of s: to the last point, or once round. */
  readonly length: number
  /** The s of each point given, repeats too. */
  readonly places: Float64Array
  /** The s of each point that the spline passes through, and on a loop of the first again. */
  readonly knots: Float64Array
  readonly #x: Spline
  readonly #y: Spline
  readonly #corners: { x: Float64Array; y: Float64Array }
  #chords: ChordTree | undefined

  /** The points must be finite. Repeats are dropped, and rounding is smoothed out. */
  constructor(given: Points, closed: boolean, { field = 'path', isExact = false }: CurveOptions = {}) {
    const { points, kept } = tidy(given, closed, isExact)
    const [count, fewest] = [kept.length, closed ? 3 : 2]
    if (count < fewest) {
      const aim = closed ? 'make a loop' : 'have a direction'
      throw new InputError(`The ${field} needs at least ${fewest} different points to ${aim}, but has ${count}.`)
    }
    const size = closed ? count + 1 : count
    const [x, y, knots] = [new Float64Array(size), new Float64Array(size), new Float64Array(size)]
    for (let i = 0; i < size; i++) {
      x[i] = points.x[i % count]
      y[i] = points.y[i % count]
      if (i > 0) knots[i] = knots[i - 1] + gapBetween(points, i - 1, i % count)
    }
    this.closed = closed
    this.length = knots[size - 1]
    this.knots = knots
    this.places = placesOf(given, kept, knots)
    this.#x = closed ? Spline.periodic(knots, x) : Spline.natural(knots, x)
    this.#y = closed ? Spline.periodic(knots, y) : Spline.natural(knots, y)
    this.#corners = { x, y }
  }

  at(s: number): CurvePoint {
    const at = this.#within(s)
    const piece = this.#x.pieceAt(at)
    const dx = this.#x.slope(at, piece)
    const dy = this.#y.slope(at, piece)
    const stretch = norm(dx, dy) + TINY
    const beyond = this.closed ? 0 : s - at
    return {
      x: this.#x.value(at, piece) + beyond * dx,
      y: this.#y.value(at, piece) + beyond * dy,
      psi: Math.atan2(dy, dx),
      curvature: (dx * this.#y.bend(at, piece) - dy * this.#x.bend(at, piece)) / (stretch * stretch * stretch),
      stretch,
    }
  }

  /** The map position `offset` to the left of s. */
  beside(s: number, offset: number): Point {
    const at = this.#within(s)
    const piece = this.#x.pieceAt(at)
    const dx = this.#x.slope(at, piece)
    const dy = this.#y.slope(at, piece)
    const scale = offset / (norm(dx, dy) + TINY)
    const beyond = this.closed ? 0 : s - at
    return {
      x: this.#x.value(at, piece) + beyond * dx - dy * scale,
      y: this.#y.value(at, piece) + beyond * dy + dx * scale,
    }
  }

  /**
   * The nearest place to a map position. Given `nearS`, it looks only near there, which is quicker and tells the two
   * ways through a crossing apart. On a loop s is from 0 up to `length`.
   */
  project(x: number, y: number, nearS?: number, longestStep = LONGEST_STEP): Projection {
    let s = nearS ?? this.nearestOnChords(x, y)
    let offset = 0
    for (let i = 0; i < MOST_STEPS; i++) {
      const at = this.#within(s)
      const piece = this.#x.pieceAt(at)
      const dx = this.#x.slope(at, piece)
      const dy = this.#y.slope(at, piece)
      const awayX = x - this.#x.value(at, piece)
      const awayY = y - this.#y.value(at, piece)
      const squared = dx * dx + dy * dy + TINY
      // Beyond a bend's centre the true derivative changes sign, and would lead to the furthest point.
      const rate = Math.max(squared - awayX * this.#x.bend(at, piece) - awayY * this.#y.bend(at, piece), squared / 10)
      const step = (awayX * dx + awayY * dy) / rate
      offset = (awayY * dx - awayX * dy) / Math.sqrt(squared)
      if (!this.closed && ((at === 0 && step < 0) || (at === this.length && step > 0))) return { s: at + step, offset }
      s = this.#within(at + clamp(step, -longestStep, longestStep))
      if (Math.abs(step) < TOLERANCE) break
    }
    return { s, offset }
  }

  /** Roughly the nearest place of all. */
  nearestOnChords(x: number, y: number, penalty?: Penalty): number {
    this.#chords ??= new ChordTree(this.#corners.x, this.#corners.y)
    const { chord, share } = this.#chords.nearest(x, y, penalty)
    return mix(this.knots[chord], this.knots[chord + 1], share)
  }

  heading(s: number): number {
    const at = this.#within(s)
    const piece = this.#x.pieceAt(at)
    return Math.atan2(this.#y.slope(at, piece), this.#x.slope(at, piece))
  }

  curvature(s: number): number {
    const at = this.#within(s)
    const piece = this.#x.pieceAt(at)
    const dx = this.#x.slope(at, piece)
    const dy = this.#y.slope(at, piece)
    const squared = dx * dx + dy * dy + TINY
    return (dx * this.#y.bend(at, piece) - dy * this.#x.bend(at, piece)) / (squared * Math.sqrt(squared))
  }

  stretch(s: number): number {
    const at = this.#within(s)
    const piece = this.#x.pieceAt(at)
    return norm(this.#x.slope(at, piece), this.#y.slope(at, piece))
  }

  /** How far `toS` lies ahead of `fromS`, on a loop the short way round. It is negative for a place behind. */
  ahead(fromS: number, toS: number): number {
    const difference = toS - fromS
    return this.closed ? difference - this.length * Math.round(difference / this.length) : difference
  }

  /** How far the curve lies to the right of the straight piece between its two points, in m. */
  bulge(s: number): number {
    const at = this.#within(s)
    const piece = this.#x.pieceAt(at)
    const { x, y } = this.#corners
    const right =
      (this.#x.value(at, piece) - x[piece]) * (y[piece + 1] - y[piece]) -
      (this.#y.value(at, piece) - y[piece]) * (x[piece + 1] - x[piece])
    return right / (this.knots[piece + 1] - this.knots[piece])
  }

  /** The index of the last point given at or before s. */
  pointBefore(s: number): number {
    const at = this.#within(s)
    let low = 0
    let high = this.places.length - 1
    while (low < high) {
      const middle = (low + high + 1) >> 1
      if (this.places[middle] <= at) low = middle
      else high = middle - 1
    }
    return low
  }

  /** The index of the first point near which the curve doubles back, and so has no direction. */
  findReversal(): number | undefined {
    const { knots } = this
    const { x, y } = this.#corners
    const advances = (i: number, at: number): boolean =>
      this.#x.slope(at, i) * (x[i + 1] - x[i]) + this.#y.slope(at, i) * (y[i + 1] - y[i]) >
      1e-9 * (knots[i + 1] - knots[i])
    for (let i = 0; i < knots.length - 1; i++) {
      if (!advances(i, knots[i])) return this.pointBefore(knots[i])
      if (!advances(i, knots[i + 1])) return this.pointBefore(knots[i + 1])
    }
    return undefined
  }

  #within(s: number): number {
    if (s >= 0 && s < this.length) return s
    return this.closed ? wrap(s, this.length) : clamp(s, 0, this.length)
  }
}

/** The points for the spline, and the index of each among those given. */
function tidy(given: Points, closed: boolean, isExact: boolean): { points: Points; kept: number[] } {
  const distinct = distinctPoints(given, closed)
  const points = pick(given, distinct)
  const noise = isExact ? 0 : noiseOf(points)
  if (noise === 0) return { points, kept: distinct }
  const apart = distinctPoints(points, closed, LEAST_GAP_IN_NOISE * noise)
  return { points: denoise(pick(points, apart), closed, noise), kept: apart.map((i) => distinct[i]) }
}

/** A dropped point lies as far beyond the kept one before it as it is from it. */
function placesOf(given: Points, kept: number[], knots: Float64Array): Float64Array {
  const places = new Float64Array(given.x.length)
  for (let i = 1, knot = 0; i < places.length; i++) {
    if (kept[knot + 1] === i) places[i] = knots[++knot]
    else {
      const next = knots[Math.min(knot + 1, knots.length - 1)]
      places[i] = clamp(knots[knot] + gapBetween(given, kept[knot], i), places[i - 1], next)
    }
  }
  return places
}
