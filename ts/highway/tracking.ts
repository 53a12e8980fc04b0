// Follows the other cars from one observation to the next, in road coordinates worked out from their x and y alone.
import type { Point } from '../geometry/frame.ts'
import type { Frenet } from '../geometry/road.ts'
import { clamp, mix, norm } from '../geometry/scalar.ts'
import { beyondEdge, centreOf, type Size, sizeOf } from './lanes.ts'
import { stretchAt } from './motion.ts'
import type { Course, SensedCar } from './types.ts'

/** Its size is that of the box, square to the road, that holds its outline. */
export interface TrackedCar extends Point, Frenet, Size {
  id: number
  /** Metres of s ahead of our car. */
  ahead: number
  /** The rate of s in m/s, and its smoothed rate of change in m/s². */
  speed: number
  acceleration: number
  /** m/s to the right. */
  drift: number
  /** It has come from another lane, and is still on its way to the centre of this one. */
  isArriving: boolean
  /** The speed that it would keep on an open road, in m/s. The prediction keeps it up to date. */
  freeSpeed: number
  /** Observations in which it has been seen. */
  age: number
  /** s since it was last seen. */
  unseen: number
}

/** m. No decision depends on a car further away. */
const RANGE = 300
/** The nearest cars are enough, and they bound the time that a plan takes. */
const MOST_TRACKED = 32
/** m. A car further than this from where its speed would have taken it is a new car with an old id. */
const LARGEST_JUMP = 15
/** s for which a car is remembered when its row is missing. */
const MEMORY = 0.6
/** s: the time constant of the smoothing. */
const SMOOTHING = 0.08
/** m/s². No car does more, so the rest is noise. */
const LARGEST_ACCELERATION = 10
/** m from a lane's centre, and m/s of drift, within which a car may merely be weaving. */
export const WEAVE = { offset: 0.6, drift: 0.2 }

export class Tracker {
  readonly #course: Course
  #cars: TrackedCar[] = []

  constructor(course: Course) {
    this.#course = course
  }

  /** The cars on the road around `ownS`, rearmost first. `elapsed` is about the time since the last call, in s. */
  update({ x, y, cars: sensed }: Point & { cars: SensedCar[] }, ownS: number, elapsed: number): TrackedCar[] {
    const { road, settings } = this.#course
    const cars: TrackedCar[] = []
    for (const car of sensed) {
      if (norm(car.x - x, car.y - y) > RANGE) continue
      const tracked = this.#track(car, ownS, elapsed)
      if (beyondEdge(tracked.d, settings) < settings.laneWidth) cars.push(tracked)
    }
    for (const car of this.#cars) {
      if (car.unseen + elapsed > MEMORY || sensed.some(({ id }) => id === car.id)) continue
      const s = car.s + car.speed * elapsed
      const ahead = road.ahead(ownS, s)
      cars.push({ ...car, ...road.toMap(s, car.d), s, ahead, unseen: car.unseen + elapsed })
    }
    if (cars.length > MOST_TRACKED) cars.sort((a, b) => Math.abs(a.ahead) - Math.abs(b.ahead)).length = MOST_TRACKED
    this.#cars = cars.sort((a, b) => a.ahead - b.ahead)
    return this.#cars
  }

  #track(sensed: SensedCar, ownS: number, elapsed: number): TrackedCar {
    const { id, x, y, vx, vy, psi } = sensed
    const { road, settings } = this.#course
    const last = this.#cars.find(
      (car) => car.id === id && norm(car.x - x, car.y - y) < LARGEST_JUMP + Math.abs(car.speed) * elapsed,
    )
    const { s, d } = road.toFrenet(x, y, last?.s)
    const ahead = road.ahead(ownS, s)
    const heading = road.heading(s)
    const cos = Math.cos(heading)
    const sin = Math.sin(heading)
    const measured = (vx * cos + vy * sin) / stretchAt(road, s, d)
    // A new car's first speed may be far too high. That errs on the safe side only if it is behind us.
    const speed = !last && ahead > 0 ? Math.min(measured, settings.speedLimit) : measured
    const isSettled = last !== undefined && last.age > 1
    const drift = vx * sin - vy * cos
    const angle = psi == null ? (measured > 1 ? Math.atan2(drift, measured) : 0) : psi - heading
    const along = Math.abs(Math.cos(angle))
    const across = Math.abs(Math.sin(angle))
    const { length, width } = sizeOf(sensed)
    const lane = Math.floor(d / settings.laneWidth)
    const short = (centreOf(lane, settings) - d) * Math.sign(drift)
    const wasArriving = last !== undefined && (last.isArriving || Math.floor(last.d / settings.laneWidth) !== lane)
    return {
      id,
      x,
      y,
      s,
      d,
      ahead,
      speed,
      acceleration: isSettled ? this.#accelerationOf(last, s, speed, elapsed) : 0,
      drift,
      length: length * along + width * across,
      // In a bend the ends of a long vehicle stand out from its lane.
      width: width * along + length * across + (length ** 2 * Math.abs(road.curvature(s))) / 4,
      isArriving: short > WEAVE.offset || (wasArriving && short > 0 && Math.abs(drift) > WEAVE.drift),
      freeSpeed: isSettled ? last.freeSpeed : speed,
      age: (last?.age ?? 0) + 1,
      unseen: 0,
    }
  }

  #accelerationOf(last: TrackedCar, s: number, speed: number, elapsed: number): number {
    // No observation carries a time, but a moving car is its own clock.
    const meanSpeed = (speed + last.speed) / 2
    const dt = meanSpeed > 1 ? this.#course.road.ahead(last.s, s) / meanSpeed : elapsed
    if (dt < 1e-3) return last.acceleration
    const measured = clamp((speed - last.speed) / dt, -LARGEST_ACCELERATION, LARGEST_ACCELERATION)
    return mix(last.acceleration, measured, dt / (dt + SMOOTHING))
  }
}
