// Keeps the car's place on the route: which leg it is on, whether it needs a detour, and when to stop and to set off.
import type { Projection } from '../geometry/curve.ts'
import { norm, wrapAngle } from '../geometry/scalar.ts'
import type { Vehicle } from '../geometry/vehicle.ts'
import { Detour } from './detour.ts'
import type { Estimator } from './estimator.ts'
import type { Leg } from './leg.ts'
import type { Motion } from './merge.ts'
import type { Route } from './route.ts'
import { sizeOf } from './settings.ts'
import * as at from './single-track.ts'
import { type Pace, steeringFor } from './speed-profile.ts'
import type { Way } from './way.ts'

/** A detour is planned beyond these offsets in wheelbases and angles in rad: for a new place, and while following. */
const NEW = { offset: 0.1, angle: 0.15 }
const LOST = { offset: 0.75, angle: 0.7 }
/** A usual car has arrived within this many m of a stop, and is at rest after this many s under this many m/s. */
const ARRIVAL = { distance: 0.025, seconds: 0.1, speed: 0.03 }
/** A noisy speed takes longer to prove rest: this many s for each m/s of doubt. */
const DWELL = 12
/** It sets off once its wheels are within this many rad of what the path needs, or after this multiple of their time. */
const WHEELS_READY = 0.05
const PATIENCE = 2

export class Navigator {
  route: Route
  /** What the car follows: its leg, or a detour to it. */
  way: Way
  /** The place on that way where the car will be when the next command takes effect. */
  place: Projection = { s: 0, offset: 0 }
  /** Whether the car is to stand still: at a stop, or while it turns its wheels to `wheelsFor`. */
  hasArrived = false
  wheelsFor: number | undefined
  isDone = false
  #leg = 0
  /** The place on the leg. */
  #s = 0
  #isPlaced = false
  #restedFor = 0
  #patience = 0

  constructor(route: Route) {
    this.route = route
    this.way = route.legs[0]
  }

  get leg(): Leg {
    return this.route.legs[this.#leg]
  }

  get isRejoining(): boolean {
    return this.way instanceof Detour
  }

  /** Looks for the car afresh at the next update. */
  lose(): void {
    this.#isPlaced = false
    this.way = this.leg
    this.place.offset = 0
  }

  setRoute(route: Route): void {
    this.route = route
    this.#leg = 0
    this.#isPlaced = false
  }

  /** Where a point near the car is on its leg. */
  locate(x: number, y: number): Projection {
    return this.leg.project(x, y, this.#s)
  }

  /** `state` is the car when the next command takes effect. */
  update(state: Float64Array, estimator: Estimator, elapsed: number, car: Vehicle, pace: Pace): void {
    const [x, y] = [state[at.X], state[at.Y]]
    const root = Math.sqrt(sizeOf(car))
    const isAtRest =
      Math.max(Math.abs(estimator.state[at.SPEED]), Math.abs(state[at.SPEED])) < ARRIVAL.speed * Math.min(1, root)
    this.#restedFor = isAtRest ? this.#restedFor + elapsed : 0
    if (!this.#isPlaced) this.#find(state, car, pace)
    else {
      this.place = this.way.project(x, y, this.place.s)
      const isBack = this.way instanceof Detour && this.place.s >= this.way.length
      this.#s = this.way instanceof Detour ? this.leg.project(x, y, this.way.onLeg(this.place.s)).s : this.place.s
      if (isBack) this.#follow(this.leg, x, y, this.#s)
      if (!this.hasArrived && this.#isOff(state, car, LOST, 0)) this.#rejoin(state, car, pace, false)
    }

    const left = this.way.end - this.place.s
    const near = ARRIVAL.distance * Math.min(1, sizeOf(car))
    // A car that rolls back, or is pushed, has to arrive again.
    this.hasArrived = this.way.endSpeed === 0 && left < (this.hasArrived ? 4 * near : near)
    const hasStopped = this.hasArrived && this.#restedFor >= ARRIVAL.seconds * root + DWELL * estimator.doubt(at.SPEED)
    const isLast = !this.route.closed && this.#leg === this.route.legs.length - 1
    this.isDone = isLast && (hasStopped || (this.isDone && this.hasArrived))
    if (hasStopped && !isLast) this.#nextLeg(state, car, pace)

    this.#patience -= elapsed
    const isReady = Math.abs(state[at.WHEELS] - (this.wheelsFor ?? 0)) < WHEELS_READY
    if (isReady || this.#patience < 0) this.wheelsFor = undefined
  }

  #find(state: Float64Array, car: Vehicle, pace: Pace): void {
    const [x, y] = [state[at.X], state[at.Y]]
    const [old, strayed] = [this.way, Math.abs(this.place.offset)]
    const { leg, s } = this.route.find({ x, y, psi: state[at.PSI] })
    this.#isPlaced = true
    this.#leg = leg
    this.#s = s
    const tolerance = (NEW.offset * car.wheelbase) / 2
    if (old instanceof Detour && old.handOver(this.leg, s + old.length - this.place.s, tolerance)) {
      this.#follow(old, x, y, this.place.s)
      return
    }
    this.#follow(this.leg, x, y, s)
    const isStanding = Math.abs(state[at.SPEED]) < 0.3 * Math.sqrt(sizeOf(car))
    const end = this.leg.end < Infinity ? this.leg.at(this.leg.end) : { x, y }
    const isAtEnd = this.leg.end - s < car.wheelbase && norm(end.x - x, end.y - y) < car.wheelbase
    const goesRound = isStanding && this.leg.endSpeed === 0 && !isAtEnd && Math.abs(this.place.offset) > car.wheelbase
    if (!isAtEnd && this.#isOff(state, car, NEW, strayed)) this.#rejoin(state, car, pace, goesRound)
    this.wheelsFor = undefined
    if (isStanding) this.#setOff(state, car)
  }

  #nextLeg(state: Float64Array, car: Vehicle, pace: Pace): void {
    this.#leg = (this.#leg + 1) % this.route.legs.length
    this.#follow(this.leg, state[at.X], state[at.Y], this.leg.start)
    this.#s = this.place.s
    this.hasArrived = false
    if (this.#isOff(state, car, LOST, 0)) this.#rejoin(state, car, pace, false)
    this.#setOff(state, car)
  }

  #setOff(state: Float64Array, car: Vehicle): void {
    if (this.isRejoining) return
    const { way, place } = this
    const reach = Math.min(car.wheelbase / 2, Math.max(way.end - place.s, car.wheelbase / 10))
    const bend = wrapAngle(way.heading(place.s + reach) - way.heading(place.s + reach / 3)) / ((2 * reach) / 3)
    this.wheelsFor = way.direction * steeringFor(bend, car)
    this.#patience = (PATIENCE * Math.abs(this.wheelsFor - state[at.WHEELS])) / car.maxSteeringRate + 0.5
  }

  #follow(way: Way, x: number, y: number, nearS: number): void {
    this.way = way
    this.place = way.project(x, y, nearS)
  }

  #isOff(state: Float64Array, car: Vehicle, bounds: typeof NEW, strayed: number): boolean {
    const { psi, curvature } = this.way.at(this.place.s)
    const angle = Math.abs(wrapAngle(this.#motion(state, car).psi - psi))
    // Wheels that are not yet turned for a bend leave the course off by this much.
    const allowance = Math.min(0.5, Math.abs(car.rearAxle * curvature))
    return Math.abs(this.place.offset) > bounds.offset * car.wheelbase + strayed || angle > bounds.angle + allowance
  }

  #rejoin(state: Float64Array, car: Vehicle, pace: Pace, goesRound: boolean): void {
    this.way = new Detour(this.leg, this.#s, this.#motion(state, car), car, pace, goesRound)
    this.place = { s: 0, offset: 0 }
  }

  #motion(state: Float64Array, car: Vehicle): Motion {
    const { direction } = this.leg
    return {
      x: state[at.X],
      y: state[at.Y],
      psi: state[at.PSI] + at.slipAngle(state, car) + (direction < 0 ? Math.PI : 0),
      speed: Math.max(0, direction * state[at.SPEED]),
      curvature: (direction * state[at.CURVATURE]) / norm(1, car.rearAxle * state[at.CURVATURE]),
    }
  }
}
