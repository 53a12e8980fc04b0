// A path cut into legs at its stops and cusps.
import { InputError } from '../common/errors.ts'
import { Curve, type CurveOptions } from '../geometry/curve.ts'
import type { Pose } from '../geometry/frame.ts'
import { isLoop } from '../geometry/loop.ts'
import type { Path } from '../geometry/path.ts'
import { norm, wrap, wrapAngle } from '../geometry/scalar.ts'
import { gapBetween, pick } from '../geometry/thinning.ts'
import { Leg, type Run } from './leg.ts'

/** No cap is higher, in m/s, so its square is finite. */
const FASTEST = 1000
/** A run shorter than this, in wheelbases, is the jitter of a standing car. */
const SHORTEST_RUN = 0.02
/** In the search for the car's place, facing the wrong way counts as this many wheelbases off. */
const WRONG_WAY = 2
/** The path's start is preferred to a place that is up to this many wheelbases nearer. */
const START_BONUS = 0.5
/** A turn on the spot of more than this, in rad, is a cusp that the speeds do not declare. */
const DOUBLING_BACK = 3

export interface RoutePlace {
  leg: number
  s: number
}

export interface RouteOptions extends Pick<CurveOptions, 'isExact'> {
  /** The speed to have at the end of an open path, unless its own speed there is zero. */
  endSpeed: number
}

export class Route {
  readonly closed: boolean
  readonly runs: Run[] = []
  readonly legs: Leg[] = []
  /** In m. */
  readonly length: number
  readonly #wheelbase: number

  constructor(path: Path, wheelbase: number, { endSpeed, isExact }: RouteOptions) {
    this.closed = isLoop(path)
    this.#wheelbase = wheelbase
    const count = path.x.length
    const speeds = path.speed && withoutZeros(path.speed, this.closed)
    const directionAt = (i: number): 1 | -1 => (speeds && speeds[wrap(i, count)] < 0 ? -1 : 1)
    const cusps: number[] = []
    for (let i = this.closed ? 0 : 1; speeds && i < (this.closed ? count : count - 1); i++) {
      if (directionAt(i) !== directionAt(i - 1)) cusps.push(i)
    }
    const isRing = this.closed && cusps.length === 0
    const ends = isRing || !this.closed ? [0, ...cusps, count - 1] : [...cusps, cusps[0] + count]

    let along = 0
    for (let k = 0; k + 1 < ends.length; k++) {
      const points: number[] = []
      for (let i = ends[k]; i <= ends[k + 1]; i++) points.push(i % count)
      const isJitter = (): boolean => points.every((i) => gapBetween(path, points[0], i) < SHORTEST_RUN * wheelbase)
      const isLastHope = k + 2 === ends.length && this.runs.length === 0
      if (!isLastHope && isJitter()) continue
      const curve = new Curve(pick(path, points), isRing, { isExact })
      if (!isExact) refuseDoublingBack(curve, points)
      const squaredCaps = speeds && points.map((i) => Math.min(Math.abs(speeds[i]), FASTEST) ** 2)
      // The speed at a cusp belongs to the next run.
      if (squaredCaps && (k + 2 < ends.length || (this.closed && !isRing))) {
        squaredCaps[points.length - 1] = squaredCaps[points.length - 2]
      }
      const run = { curve, direction: directionAt(ends[k]), squaredCaps, points, along, stride: 2 * wheelbase }
      this.runs.push(run)
      this.#addLegs(run, path.speed, !this.closed && k + 2 === ends.length ? endSpeed : undefined)
      along += curve.length
    }
    this.length = along
  }

  /** Where a car is most likely to be on the route, by its distance and its heading. */
  find(car: Pose): RoutePlace {
    const wheelbase = this.#wheelbase
    let best = { leg: 0, s: 0 }
    let least = Number.POSITIVE_INFINITY
    const consider = (run: Run, s: number, bonus: number): void => {
      const { curve } = run
      const point = curve.at(curve.closed ? s : Math.min(Math.max(s, 0), curve.length))
      const distance = norm(norm(car.x - point.x, car.y - point.y), penalty(run, point.psi)) - bonus
      if (distance >= least) return
      least = distance
      best = this.#placeOf(run, s)
    }
    const penalty = ({ direction }: Run, heading: number): number =>
      (WRONG_WAY * wheelbase * (1 - direction * Math.cos(car.psi - heading))) / 2
    const [first] = this.runs
    if (!first.curve.closed) {
      consider(first, first.curve.project(car.x, car.y, 0, first.stride).s, START_BONUS * wheelbase)
    }
    for (const run of this.runs) {
      const near = run.curve.nearestOnChords(car.x, car.y, (heading) => penalty(run, heading) ** 2)
      consider(run, run.curve.project(car.x, car.y, near, run.stride).s, 0)
    }
    return best
  }

  /** The distance from the path's first point, in m. */
  along({ run }: Leg, s: number): number {
    return this.closed ? wrap(run.along + s, this.length) : run.along + s
  }

  #placeOf(run: Run, s: number): RoutePlace {
    const first = this.legs.findIndex((leg) => leg.run === run)
    const place = run.curve.closed && s < this.legs[first].start ? s + run.curve.length : s
    let leg = first
    while (this.legs[leg + 1]?.run === run && place >= this.legs[leg].end) leg++
    return { leg, s: place }
  }

  /** A row of zeros is one stop, at its first point. `endSpeed` is given for the last run of an open path. */
  #addLegs(run: Run, speed: number[] | undefined, endSpeed: number | undefined): void {
    const { curve, points } = run
    const isZero = (k: number): boolean => speed?.[points[wrap(k, points.length)]] === 0
    const stops: number[] = []
    for (let k = curve.closed ? 0 : 1; speed && k < points.length; k++) {
      if (isZero(k) && !isZero(k - 1)) stops.push(curve.places[k])
    }
    const marks = [0]
    if (!curve.closed) {
      // An open path whose speeds end in zeros ends at the first of them.
      const end = endSpeed !== undefined && isZero(-1) ? (stops.pop() ?? 0) : curve.length
      marks.push(...stops.filter((s) => s < end - SHORTEST_RUN * this.#wheelbase), end)
    } else if (stops.length > 0) marks.splice(0, 1, ...stops, stops[0] + curve.length)
    else marks.push(Number.POSITIVE_INFINITY)
    for (let k = 1; k < marks.length; k++) {
      this.legs.push(new Leg(run, marks[k - 1], marks[k], k + 1 === marks.length && !isZero(-1) ? endSpeed : 0))
    }
  }
}

/** Gives each zero the next speed that is not, or failing that the last. A stop is no cap on the pieces beside it. */
function withoutZeros(speed: number[], closed: boolean): number[] {
  const speeds = Array.from(speed)
  let next = (closed ? speeds.find((value) => value !== 0) : speeds.findLast((value) => value !== 0)) ?? 0
  for (let i = speeds.length - 1; i >= 0; i--) next = speeds[i] ||= next
  return speeds
}

function refuseDoublingBack(curve: Curve, points: number[]): void {
  const reversal = curve.findReversal()
  if (reversal === undefined) return
  const { knots } = curve
  for (let i = 0; i < knots.length - (curve.closed ? 1 : 2); i++) {
    const [from, at, to] = [i, i + 1, i + 2 < knots.length ? i + 2 : 1].map((k) => curve.at(knots[k]))
    const turn = wrapAngle(Math.atan2(to.y - at.y, to.x - at.x) - Math.atan2(at.y - from.y, at.x - from.x))
    if (Math.abs(turn) < DOUBLING_BACK) continue
    throw new InputError(
      `The path doubles back at path.x[${points[curve.pointBefore(knots[i + 1])]}]. ` +
        'Give a negative path.speed where the car is to reverse, or put the points in driving order.',
    )
  }
}
