// A way back to the path for a car that is off it. A car that is far off, or faces away, first turns toward the path as
// tightly as is comfortable. Then a quintic in the path's own coordinates takes its offset, slope and bend to zero.
import { Curve, type CurvePoint, type Projection } from '../geometry/curve.ts'
import type { Point, Points } from '../geometry/frame.ts'
import { clamp, norm, wrapAngle } from '../geometry/scalar.ts'
import type { Vehicle } from '../geometry/vehicle.ts'
import type { Leg } from './leg.ts'
import { type Motion, planMerge } from './merge.ts'
import { leastRadius, type Pace } from './speed-profile.ts'
import type { Way } from './way.ts'

/** A turn's radius is `least` times the car's least, kept from `wheelbases` to `most` wheelbases. */
const TURN = { wheelbases: 1.7, least: 1.15, most: 100 }
/** The quintic may begin within this many radii of the path, and this many rad of its heading. */
const NEAR = { radii: 3.5, angle: 0.7 }
/** The car heads for the place this many radii along the path's tangent. */
const LOOK_AHEAD = 4.5
/** A turn takes this share of the grip, and is over within this many rad of its aim. */
const GRIP_SHARE = 0.6
const AIMED = 0.1
/** A car that turns with more than this multiple of the grip is sliding, and its course does not follow. */
const SLIDING = 1.5
/** The quintic is drawn with at least this many points. */
const QUINTIC_POINTS = 24
/** To go round, the car heads for the place this many radii before the end. */
const RUN_UP = 8
const MOST_POINTS = 2000

export class Detour implements Way {
  readonly direction: 1 | -1
  /** The s at which it is back on the path. */
  readonly length: number
  readonly #curve: Curve
  readonly #stride: number
  #leg: Leg
  /** The s of the leg at which it left and at which it is back. */
  #from: number
  #to: number

  /** With `goesRound`, a car that is too near the end to reach the path first drives back. */
  constructor(leg: Leg, s: number, start: Motion, car: Vehicle, pace: Pace, goesRound: boolean) {
    const radius = clamp(TURN.least * leastRadius(car), TURN.wheelbases * car.wheelbase, TURN.most * car.wheelbase)
    const points: Points = { x: [start.x], y: [start.y] }
    const most = (SLIDING * pace.grip) / start.speed ** 2
    const motion = { ...start, curvature: clamp(start.curvature, -most, most) }
    const drive = (heading: number, distance: number): void => {
      turnToward(motion, heading, distance, radius, car, pace)
      points.x.push(motion.x)
      points.y.push(motion.y)
    }
    let place = leg.project(motion.x, motion.y, s)
    if (goesRound && leg.end - place.s < (RUN_UP * radius) / 2) {
      const entry = leg.at(leg.end - RUN_UP * radius)
      for (let gap = Infinity; gap > 2.5 * radius && points.x.length < MOST_POINTS; ) {
        gap = norm(entry.x - motion.x, entry.y - motion.y)
        drive(Math.atan2(entry.y - motion.y, entry.x - motion.x), gap)
      }
      place = leg.project(motion.x, motion.y, leg.end - RUN_UP * radius)
    }
    this.#from = place.s
    for (; points.x.length < MOST_POINTS; place = leg.project(motion.x, motion.y, place.s)) {
      const { x, y, psi, curvature } = leg.at(place.s)
      const gap = norm(x - motion.x, y - motion.y)
      const isNear = gap < NEAR.radii * radius && curvature * place.offset < 0.5
      const ahead = LOOK_AHEAD * radius
      const aim = Math.atan2(y + ahead * Math.sin(psi) - motion.y, x + ahead * Math.cos(psi) - motion.x)
      const isAimed = points.x.length === 1 || Math.abs(wrapAngle(motion.psi - aim)) < AIMED
      if (isNear && isAimed && Math.abs(wrapAngle(motion.psi - psi)) < NEAR.angle) break
      drive(aim, gap)
    }
    const merge = planMerge(leg, place, motion, radius, car, pace)
    const count = clamp(Math.ceil((2 * merge.length) / car.wheelbase), QUINTIC_POINTS, MOST_POINTS)
    const back = points.x.length - 1 + count
    // A spline is straight at its end, so it runs on a little along the path.
    for (let k = 1; k <= count + 3; k++) {
      push(points, leg.run.curve.beside(place.s + (k / count) * merge.length, merge.offsetAt(Math.min(1, k / count))))
    }
    this.#to = place.s + merge.length
    this.#curve = new Curve(points, false, { isExact: true })
    this.#leg = leg
    this.#stride = car.wheelbase
    this.direction = leg.direction
    this.length = this.#curve.places[back]
  }

  get end(): number {
    return this.length + this.#leg.end - this.#to
  }

  get endSpeed(): number {
    return this.#leg.endSpeed
  }

  /** The leg's s that goes with this one. */
  onLeg(s: number): number {
    return Math.max(this.#from, this.#to + s - this.length)
  }

  /** Leads to another leg from now on, if that passes within `tolerance` of where this one was to be joined. */
  handOver(leg: Leg, nearS: number, tolerance: number): boolean {
    const { x, y, psi } = this.#leg.at(this.#to)
    const { s, offset } = leg.project(x, y, nearS)
    const turn = Math.abs(wrapAngle(leg.heading(s) - psi))
    if (leg.direction !== this.direction || Math.abs(offset) + turn * this.#stride > tolerance) return false
    this.#from += s - this.#to
    this.#to = s
    this.#leg = leg
    return true
  }

  at(s: number): CurvePoint {
    return s < this.length ? this.#curve.at(s) : this.#leg.at(this.onLeg(s))
  }

  heading(s: number): number {
    return s < this.length ? this.#curve.heading(s) : this.#leg.heading(this.onLeg(s))
  }

  project(x: number, y: number, nearS: number): Projection {
    const place = this.#curve.project(x, y, nearS, this.#stride)
    if (place.s < this.length) return place
    const { s, offset } = this.#leg.project(x, y, this.onLeg(place.s))
    return { s: s - this.#to + this.length, offset }
  }

  squaredCap(s: number, reach: number): number {
    return this.#leg.squaredCap(this.onLeg(s), reach)
  }
}

function push(points: Points, { x, y }: Point): void {
  points.x.push(x)
  points.y.push(y)
}

/** One step of a car that slows to the speed of a tight turn, and steers for a heading. Steps are longer when far off. */
function turnToward(motion: Motion, heading: number, distance: number, radius: number, car: Vehicle, pace: Pace): void {
  const error = wrapAngle(heading - motion.psi)
  const isStraight = Math.abs(error) + Math.abs(motion.curvature) * radius < 0.05
  const step = Math.max(radius / 6, motion.speed ** 2 / (30 * pace.grip), isStraight ? distance / 20 : 0)
  // Slow enough for the rack to wind on or off within about a radius.
  const turning = Math.min(
    Math.sqrt(GRIP_SHARE * pace.grip * radius),
    (pace.steeringRate * radius ** 2) / car.wheelbase,
  )
  motion.speed = Math.sqrt(Math.max(turning ** 2, motion.speed ** 2 - 1.5 * pace.braking * step))
  const winding = pace.steeringRate / (car.wheelbase * motion.speed)
  const most = Math.min(1 / radius, pace.grip / motion.speed ** 2, Math.sqrt(winding * Math.abs(error)))
  const wanted = clamp(error / (2 * step), -most, most)
  const change = clamp(wanted - motion.curvature, -winding * step, winding * step)
  const turn = (motion.curvature + change / 2) * step
  motion.x += step * Math.cos(motion.psi + turn / 2)
  motion.y += step * Math.sin(motion.psi + turn / 2)
  motion.psi += turn
  motion.curvature += change
}
