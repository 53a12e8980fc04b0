// Our exact copy of the path that was last sent, and what the car has made of it since.
import type { Frenet } from '../geometry/road.ts'
import { clamp, norm } from '../geometry/scalar.ts'
import { pointsDriven, toleranceAt } from './echo.ts'
import { STEP } from './limits.ts'
import type { Motion } from './motion.ts'
import { HIGHEST_SPEED } from './observation.ts'
import { motionOf, takeOver } from './takeover.ts'
import type { Course, HighwayObservation } from './types.ts'

export interface Resumption {
  /** The car as it is now. */
  car: Motion
  /** The points that it will visit next, and how many of them must stay as they are. */
  rest: Motion[]
  fixed: number
  /** s since the last observation, roughly. */
  elapsed: number
  /** False if the path is another planner's, or a person has moved the car off ours. */
  isAsPlanned: boolean
}

/** Points that the car drives during an ordinary reply. */
const FIXED_POINTS = 4
/** s taken to have passed when the path does not tell. */
const USUAL_INTERVAL = 0.06

export class SentPath {
  readonly #course: Course
  #path: Motion[] = []
  /** How many of its first points came from another planner. */
  #foreign = 0
  /** The car at the last observation, and whether it was in doubt then that it follows the path. */
  #car: Motion | undefined
  #wasInDoubt = false

  constructor(course: Course) {
    this.#course = course
  }

  /** The car's s, roughly, if it is near the path. */
  locate({ x, y, previousPath }: HighwayObservation): number | undefined {
    const next = this.#path[pointsDriven(this.#path, previousPath) ?? -1]
    return next && norm(next.x - x, next.y - y) < HIGHEST_SPEED * STEP ? next.s : undefined
  }

  keep(path: Motion[]): void {
    this.#path = path
  }

  resume(observation: HighwayObservation, place: Frenet): Resumption {
    const { road, settings, limits } = this.#course
    const [car, before] = [motionOf(observation, place, road), this.#car]
    this.#car = car
    const driven = pointsDriven(this.#path, observation.previousPath)
    if (before && driven !== undefined && this.#follows(car, this.#path[driven - 1] ?? before, this.#path[driven])) {
      const rest = this.#path.slice(driven)
      this.#foreign = Math.max(0, this.#foreign - driven)
      car.s = rest[0].s + road.ahead(rest[0].s, place.s)
      return { car, rest, fixed: Math.max(FIXED_POINTS, this.#foreign), elapsed: driven * STEP, isAsPlanned: true }
    }
    // A car that has left our own path is in a person's hands. Each path starts from it, for when they let go.
    const rest = driven === undefined ? takeOver(observation.previousPath, car, road, settings, limits) : []
    if (before && rest.length === 0) this.#carryOn(before, car)
    this.#foreign = rest.length
    this.#wasInDoubt = true
    return { car, rest, fixed: Math.max(FIXED_POINTS, rest.length), elapsed: USUAL_INTERVAL, isAsPlanned: false }
  }

  /** Whether the car is at `last`. A late reply may leave it a little way along the path from there, but only once. */
  #follows(car: Motion, last: Motion, next: Motion): boolean {
    const tolerance = 2 * toleranceAt(car)
    const [x, y] = [next.x - last.x, next.y - last.y]
    const length = norm(x, y)
    const away = norm(car.x - last.x, car.y - last.y)
    const aside = length > tolerance ? Math.abs((car.x - last.x) * y - (car.y - last.y) * x) / length : away
    const isInDoubt = away > tolerance
    const follows = !isInDoubt || (!this.#wasInDoubt && aside <= 2 * tolerance && away <= length + tolerance)
    this.#wasInDoubt = isInDoubt
    return follows
  }

  /** Gives the car the acceleration and the turn that it has shown since `before`, as far as they are comfortable. */
  #carryOn(before: Motion, car: Motion): void {
    const { limits } = this.#course
    const distance = norm(car.x - before.x, car.y - before.y)
    // Anything else is rounding, or a car that was put somewhere new.
    if (distance < 10 * toleranceAt(car) || distance > car.speed) return
    const acceleration = (car.speed ** 2 - before.speed ** 2) / (2 * distance)
    car.acceleration = clamp(acceleration, -limits.acceleration, limits.acceleration)
    const tightest = Math.min(limits.curvature, limits.laneChange.acceleration / car.speed ** 2)
    car.curvature = clamp((car.slope - before.slope) / distance, -tightest, tightest)
  }
}
