// `steady` and `race`: a layer over the path follower. It stitches the waypoints into a path, tells the time from the
// distance driven, and works Udacity's pedal.
import { Route } from '../../follow/route.ts'
import { Tracker } from '../../follow/tracker.ts'
import { toCarFrame } from '../../geometry/frame.ts'
import { clamp } from '../../geometry/scalar.ts'
import { throttleFor } from '../pedal.ts'
import type { AdaptiveSettings } from '../settings.ts'
import type { Actuation, LaneCommand, LaneMethod, LaneObservation } from '../types.ts'
import { Course } from './course.ts'
import { Odometer } from './odometer.ts'
import type { RoadWidths } from './road-widths.ts'
import { paceFor, priorsOf, trackerSettings } from './udacity-car.ts'

/** A command takes effect about this long before the next observation, in s: half a physics step. */
const COMMAND_LEAD = 0.01
/** The reference is drawn with this many points, this far apart in m. */
const REFERENCE_POINTS = 16
const REFERENCE_SPACING = 3

export class AdaptiveMethod implements LaneMethod {
  readonly #course: Course
  readonly #odometer = new Odometer()
  readonly #tracker: Tracker
  #settings: AdaptiveSettings
  #last: Actuation | undefined

  constructor(settings: AdaptiveSettings, widths: RoadWidths | undefined) {
    this.#settings = settings
    this.#course = new Course(widths)
    const standIn = new Route({ x: [0, 1], y: [0, 0] }, settings.car.wheelbase, { endSpeed: 0 })
    this.#tracker = new Tracker(trackerSettings(settings), priorsOf(settings), standIn)
  }

  /** Keeps what has been learnt of the track and the car. */
  configure(settings: AdaptiveSettings): void {
    this.#tracker.configure(trackerSettings(settings))
    this.#settings = settings
  }

  step(observation: LaneObservation, last: Actuation): LaneCommand {
    const [settings, tracker] = [this.#settings, this.#tracker]
    const sent = this.#last
    this.#last = undefined
    this.#course.memory.see(observation.waypoints)
    this.#observe(observation, last, sent?.steering === last.steering && sent.throttle === last.throttle)
    const cycle = settings.latency === null ? this.#odometer.cycle : settings.latency + COMMAND_LEAD
    const latency = settings.latency ?? Math.max(0, cycle - COMMAND_LEAD)
    const route = this.#course.update(settings)
    if (route) tracker.setRoute(route)

    const timing = { elapsed: this.#odometer.cycle, cycle: Math.max(cycle, this.#odometer.cycle), latency }
    const command = tracker.decide(paceFor(settings, tracker, cycle, this.#course.sight), timing)
    const { steering } = command
    const throttle = throttleFor(command.acceleration, last.throttle, tracker.speedAhead, timing.cycle, settings.car)
    tracker.amend({ acceleration: this.#accelerationOf(throttle) })
    this.#last = { steering, throttle }

    const { status, iterations, costTerms, horizon, ...plan } = tracker.plan()
    return {
      steering,
      throttle,
      plan: toCarFrame(plan, observation),
      reference: toCarFrame(tracker.lineAhead(REFERENCE_POINTS, REFERENCE_SPACING), observation),
      status,
      iterations,
      offset: command.offset,
      targetSpeed: command.targetSpeed,
      latency,
      costTerms,
      horizon,
    }
  }

  #observe({ x, y, psi, speed }: LaneObservation, last: Actuation, isOurs: boolean): void {
    const reading = { x, y, psi, speed }
    const seconds = this.#odometer.measure(reading)
    if (!isOurs) {
      const most = this.#settings.limits.steering
      const inForce = { steering: clamp(last.steering, -most, most), acceleration: this.#accelerationOf(last.throttle) }
      this.#tracker.restart(reading, inForce)
      return
    }
    // The simulator waits for each command, so a late command means a late observation.
    this.#tracker.amend(
      {},
      Math.min(this.#settings.latency ?? Infinity, (seconds ?? this.#odometer.cycle) - COMMAND_LEAD),
    )
    if (seconds === undefined) this.#tracker.resume(reading, this.#odometer.cycle)
    else this.#tracker.observe(reading, seconds)
  }

  #accelerationOf(throttle: number): number {
    return throttle < 0 ? -this.#settings.car.braking : throttle * this.#settings.car.power
  }
}
