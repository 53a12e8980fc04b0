// Follows the other cars from one observation to the next, in road coordinates worked out from their x and y alone.
import type { Point } from '../geometry/frame.ts'
import type { Frenet, Road } from '../geometry/road.ts'
import { clamp, mix, norm } from '../geometry/scalar.ts'
import { beyondEdge, CAR_WIDTH } from './lanes.ts'
import { stretchAt } from './motion.ts'
import type { HighwaySettings } from './settings.ts'
import type { HighwayObservation, SensedCar } from './types.ts'

export interface TrackedCar extends Point, Frenet {
  id: number
  /** Metres of s ahead of our car. */
  ahead: number
  /** The rate of s in m/s, and its smoothed rate of change in m/s². */
  speed: number
  acceleration: number
  /** m/s to the right. */
  drift: number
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

export class Tracker {
  readonly #road: Road
  readonly #settings: HighwaySettings
  #cars: TrackedCar[] = []

  constructor(road: Road, settings: HighwaySettings) {
    this.#road = road
    this.#settings = settings
  }

  /** The cars on the road around `ownS`, rearmost first. `elapsed` is about the time since the last call, in s. */
  update({ x, y, cars: sensed }: HighwayObservation, ownS: number, elapsed: number): TrackedCar[] {
    const cars: TrackedCar[] = []
    for (const car of sensed) {
      if (norm(car.x - x, car.y - y) > RANGE) continue
      const tracked = this.#track(car, ownS, elapsed)
      if (beyondEdge(tracked.d, this.#settings) < CAR_WIDTH) cars.push(tracked)
    }
    for (const car of this.#cars) {
      if (car.unseen + elapsed > MEMORY || sensed.some(({ id }) => id === car.id)) continue
      const s = car.s + car.speed * elapsed
      const ahead = this.#road.ahead(ownS, s)
      cars.push({ ...car, ...this.#road.toMap(s, car.d), s, ahead, unseen: car.unseen + elapsed })
    }
    if (cars.length > MOST_TRACKED) cars.sort((a, b) => Math.abs(a.ahead) - Math.abs(b.ahead)).length = MOST_TRACKED
    this.#cars = cars.sort((a, b) => a.ahead - b.ahead)
    return this.#cars
  }

  #track({ id, x, y, vx, vy }: SensedCar, ownS: number, elapsed: number): TrackedCar {
    const road = this.#road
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
    const speed = !last && ahead > 0 ? Math.min(measured, this.#settings.speedLimit) : measured
    const isSettled = last !== undefined && last.age > 1
    return {
      id,
      x,
      y,
      s,
      d,
      ahead,
      speed,
      acceleration: isSettled ? this.#accelerationOf(last, s, speed, elapsed) : 0,
      drift: vx * sin - vy * cos,
      freeSpeed: isSettled ? last.freeSpeed : speed,
      age: (last?.age ?? 0) + 1,
      unseen: 0,
    }
  }

  #accelerationOf(last: TrackedCar, s: number, speed: number, elapsed: number): number {
    // No observation carries a time, but a moving car is its own clock.
    const meanSpeed = (speed + last.speed) / 2
    const dt = meanSpeed > 1 ? this.#road.ahead(last.s, s) / meanSpeed : elapsed
    if (dt < 1e-3) return last.acceleration
    const measured = clamp((speed - last.speed) / dt, -LARGEST_ACCELERATION, LARGEST_ACCELERATION)
    return mix(last.acceleration, measured, dt / (dt + SMOOTHING))
  }
}
