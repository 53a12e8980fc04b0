import type { Curve, CurvePoint, Projection } from '../geometry/curve.ts'
import { mix } from '../geometry/scalar.ts'
import type { Way } from './way.ts'

/** The part of a path between two cusps, or all of it. */
export interface Run {
  curve: Curve
  direction: 1 | -1
  /** The square of the speed cap at each of the curve's points, if there are caps. None is zero. */
  squaredCaps: number[] | undefined
  /** The index in the path of each of the curve's points. */
  points: number[]
  /** The distance along the path to the curve's start, in m. */
  along: number
  /** The longest step of a search for the car's place, in m. */
  stride: number
}

/** The part of a run between two stops. */
export class Leg implements Way {
  readonly run: Run
  readonly direction: 1 | -1
  readonly start: number
  readonly end: number
  readonly endSpeed: number

  constructor(run: Run, start: number, end: number, endSpeed = 0) {
    this.run = run
    this.direction = run.direction
    this.start = start
    this.end = end
    this.endSpeed = endSpeed
  }

  at(s: number): CurvePoint {
    return this.run.curve.at(s)
  }

  heading(s: number): number {
    return this.run.curve.heading(s)
  }

  project(x: number, y: number, nearS: number): Projection {
    const { curve, stride } = this.run
    const place = curve.project(x, y, nearS, stride)
    place.s = nearS + curve.ahead(nearS, place.s)
    return place
  }

  squaredCap(s: number, reach: number): number {
    const { curve, squaredCaps: caps } = this.run
    if (!caps) return Number.POSITIVE_INFINITY
    const { places, closed, length } = curve
    const last = caps.length - 1
    const after = (i: number): number => (i < last ? i + 1 : closed ? 0 : last)
    const before = (i: number): number => (i > 0 ? i - 1 : closed ? last : 0)
    const i = curve.pointBefore(s)
    const gap = (i < last ? places[i + 1] : length) - places[i]
    const passed = curve.ahead(places[i] + gap / 2, s) + gap / 2
    let least = gap > 0 && passed > 0 ? mix(caps[i], caps[after(i)], Math.min(1, passed / gap)) : caps[i]
    const final = curve.pointBefore(s + reach)
    for (let k = curve.pointBefore(s - reach); k !== final; ) {
      k = after(k)
      if (caps[k] <= caps[before(k)] && caps[k] <= caps[after(k)]) least = Math.min(least, caps[k])
    }
    return least
  }
}
