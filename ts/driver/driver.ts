// The highway planner joined to the path follower: an observation goes in, and steering and pedal come out.
import type { Controller } from '../common/controller.ts'
import { InputError } from '../common/errors.ts'
import { check, isRecord, numberIn, overlay } from '../common/options.ts'
import { PathFollower } from '../follow/follower.ts'
import type { FollowerOptions } from '../follow/settings.ts'
import type { FollowerPlan } from '../follow/types.ts'
import type { Road } from '../geometry/road.ts'
import { clamp } from '../geometry/scalar.ts'
import { MapFit } from '../highway/map-fit.ts'
import { checkSteeredObservation } from '../highway/observation.ts'
import { courseOf, isSameLayout, placeOf, standStill } from '../highway/planner.ts'
import { type HighwaySettings, usualCar } from '../highway/settings.ts'
import { COMFORTABLE_BRAKING } from '../highway/traffic-model.ts'
import type { Course } from '../highway/types.ts'
import { PathPlanner } from './path-planner.ts'
import type { DriverCommand, DriverObservation, DriverOptions } from './types.ts'

export interface HighwayDriver extends Controller<DriverObservation, DriverCommand> {
  readonly settings: Readonly<HighwaySettings & { latency: number }>
  /** Lays options over those given so far, while it drives. If it throws, nothing has changed. */
  configure(options: DriverOptions): void
  /** The follower's plan behind the last command, for drawing. */
  plan(): FollowerPlan | undefined
}

/** s. */
const TIME_GAP = 1
/** s in which a car that is off the map sheds the last of its speed. */
const STOPPING_TIME = 0.5

/** A driver for `road`. It throws an InputError for a bad option, and so does `step` for a bad observation. */
export function createHighwayDriver(road: Road, options: DriverOptions = {}): HighwayDriver {
  const course = resolve(road, options)
  let given: unknown = structuredClone(options)
  const follower = new PathFollower({ x: [0, 1], y: [0, 0], closed: false }, followerOptions(course))
  let mapFit = new MapFit(road, course.settings)
  let planner = new PathPlanner(course)
  let last: { time: number; s: number; steering: number } | undefined

  function step(observation: DriverObservation): DriverCommand {
    checkSteeredObservation(observation)
    const { time, speed } = observation
    const place = placeOf(observation, last?.s, course)
    // A clock that has been set back belongs to a new drive.
    if (last && time < last.time) reset()
    const elapsed = last ? time - last.time : 0
    if (!mapFit.fits(observation, place, false)) {
      planner = new PathPlanner(course)
      follower.reset()
      const steering = last?.steering ?? 0
      const braking = Math.min(COMFORTABLE_BRAKING, course.limits.braking)
      const { path, decision } = standStill(place, course.settings)
      return { steering, acceleration: clamp(-speed / STOPPING_TIME, -braking, braking), decision, path, offMap: true }
    }
    const { path, decision } = planner.plan(observation, place, elapsed)
    follower.setPath(path, { stopAtEnd: false })
    const { steering, acceleration } = follower.step(observation)
    last = { time, s: place.s, steering }
    return { steering, acceleration, decision, path, offMap: false }
  }

  function reset(): void {
    mapFit = new MapFit(road, course.settings)
    planner = new PathPlanner(course)
    follower.reset()
    last = undefined
  }

  function configure(changes: DriverOptions): void {
    const before = course.settings
    const next = resolve(road, overlay(given, changes))
    follower.configure(followerOptions(next))
    given = structuredClone(overlay(given, changes))
    Object.assign(course, next)
    if (!isSameLayout(before, course.settings)) reset()
  }

  return {
    get settings() {
      return { ...course.settings, latency: course.limits.latency }
    },
    step,
    reset,
    configure,
    plan: () => follower.plan(),
  }
}

function resolve(road: Road, options: unknown): Course {
  if (!isRecord(options)) return courseOf(road, options, false)
  const { latency = 0, timeGap, ...rest } = options
  const course = courseOf(road, overlay({ car: usualCar(rest), timeGap: timeGap ?? TIME_GAP }, rest), false)
  if (course.settings.planner !== 'lookahead') {
    throw new InputError(
      'planner must be lookahead for a car that is steered, as classic plans only for one that is put on its path.',
    )
  }
  course.limits.latency = check(numberIn(0, 1, 's'), latency, 'latency')
  return course
}

/** The planner has already kept the speeds and the turns within their limits, so the follower is given all the grip. */
const followerOptions = ({ settings, limits }: Course): FollowerOptions => ({
  car: settings.car,
  latency: limits.latency,
  maxSpeed: 200,
  maxLateralAcceleration: limits.emergencyGrip,
})
