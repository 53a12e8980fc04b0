// The cycle of `steady` and `race`: learn from the observation, predict the car over the delay, lay stations along the
// line at the profile's speed, solve, and work the pedals.
import { toCarFrame } from '../../geometry/frame.ts'
import { clamp } from '../../geometry/scalar.ts'
import { Horizon } from '../../solver/horizon.ts'
import {
  PATH_RESIDUALS,
  type PathState,
  type Station,
  writePathProblem,
  writePathSettings,
} from '../../solver/path-mpc.ts'
import type { CarModel } from '../../solver/path-options.ts'
import { mayBrake } from '../pedal.ts'
import type { AdaptiveSettings } from '../settings.ts'
import type { Actuation, LaneCommand, LaneMethod, LaneObservation } from '../types.ts'
import { Course } from './course.ts'
import { COMMAND_LEAD, type Experience } from './experience.ts'
import { offsetFrom } from './merge.ts'
import { predict, slipAngle } from './prediction.ts'
import type { RoadWidths } from './road-widths.ts'
import type { Pace } from './speed-profile.ts'

/** Up to this cycle, in s, the car goes at its full pace. Beyond, errors grow for longer before they are corrected. */
const EASY_CYCLE = 0.16
/** The car covers no more than this between two commands, in m. */
const LONGEST_STRIDE = 7.5
/** The grip seen in a slide is less than the whole, as the car was braking. A plan may use this multiple of it. */
const GRIP_ALLOWANCE = 1.1
/** The pace takes this share of the hard limit on sideways acceleration. The rest is for corrections. */
const LIMIT_SHARE = 0.9
/** The brake is on or off. It goes on when the plan asks for this share of it. */
const BRAKE_THRESHOLD = 0.4
/** The reference is drawn with this many points, this far apart in m. */
const REFERENCE_POINTS = 16
const REFERENCE_SPACING = 3

export class AdaptiveMethod implements LaneMethod {
  readonly #settings: AdaptiveSettings
  readonly #experience: Experience
  readonly #widths: RoadWidths | undefined
  readonly #horizon: Horizon
  #course: Course | undefined

  constructor(settings: AdaptiveSettings, experience: Experience, widths: RoadWidths | undefined) {
    this.#settings = settings
    this.#experience = experience
    this.#widths = widths
    this.#horizon = new Horizon('path', settings.steps, settings)
  }

  step(observation: LaneObservation, last: Actuation): LaneCommand {
    const settings = this.#settings
    const experience = this.#experience
    experience.observe(observation, last)
    const cycle = settings.latency === null ? experience.cycle : settings.latency + COMMAND_LEAD
    const latency = settings.latency ?? Math.max(0, cycle - COMMAND_LEAD)
    const { wheelbase, yawLag } = experience.steering
    const car = { ...settings.car, wheelbase, yawLag, power: experience.power }
    const grip = experience.grip.limit

    const { x, y, psi, speed } = observation
    const tightest = grip / Math.max(1, speed * speed)
    const now = { x, y, psi, v: speed, curvature: clamp(experience.steering.curvature, -tightest, tightest) }
    const inForce = {
      steering: last.steering,
      acceleration: last.throttle < 0 ? -car.braking : last.throttle * car.power,
    }
    const start = predict(now, inForce, latency, car, grip)

    this.#course ??= new Course(settings, experience.track, this.#widths)
    const course = this.#course
    course.update(this.#pace(cycle), { ...start, psi: start.psi + slipAngle(start, car) }, start.v)
    // A command holds for a whole cycle, so no step of the plan is shorter.
    const dt = Math.max(settings.dt, cycle)
    const stations = layStations(course, start, settings.steps, dt, car)

    const limits = {
      ...settings.limits,
      lateralAcceleration: Math.min(settings.limits.lateralAcceleration, GRIP_ALLOWANCE * grip),
    }
    writePathSettings(this.#horizon, { dt, weights: settings.weights, car, limits })
    writePathProblem(this.#horizon, start, stations, limits.corridor)
    const plan = this.#horizon.solve(inForce)

    const brakes = plan.acceleration < -BRAKE_THRESHOLD * car.braking && mayBrake(start.v, cycle)
    const reference = drawReference(course, observation)
    return {
      steering: plan.steering,
      throttle: brakes ? -1 : Math.max(0, plan.acceleration / car.power),
      plan: toCarFrame(plan, observation),
      reference: reference.points,
      status: plan.status,
      iterations: plan.iterations,
      offset: reference.offset,
      targetSpeed: stations[0].speed,
      latency,
      costTerms: this.#horizon.details(PATH_RESIDUALS).costTerms,
    }
  }

  #pace(cycle: number): Pace {
    const { firstGrip, maxGrip, maxSpeed, limits } = this.#settings
    const most = Math.min(maxGrip, LIMIT_SHARE * limits.lateralAcceleration) * Math.min(1, EASY_CYCLE / cycle)
    return { grip: this.#experience.grip.usable(firstGrip, most), topSpeed: Math.min(maxSpeed, LONGEST_STRIDE / cycle) }
  }
}

/** Where a car that chases the profile as hard as it can will be at each step, and how fast it should go there. */
function layStations(course: Course, start: PathState, steps: number, dt: number, car: CarModel): Station[] {
  let distance = course.locate(start)
  let speed = Math.max(0, start.v)
  const stations = [course.stationAt(distance)]
  for (let k = 1; k < steps; k++) {
    const coasting = speed * (1 - car.drag * dt)
    const target = Math.min(course.stationAt(distance + speed * dt).speed, coasting + car.power * dt)
    const reached = Math.max(target, coasting - car.braking * dt)
    distance += ((speed + reached) / 2) * dt
    speed = reached
    const station = course.stationAt(distance)
    station.speed = target
    stations.push(station)
  }
  return stations
}

function drawReference(course: Course, car: LaneObservation): { points: LaneCommand['reference']; offset: number } {
  const distance = course.locate(car)
  const places = Array.from({ length: REFERENCE_POINTS }, (_, i) => course.stationAt(distance + i * REFERENCE_SPACING))
  return {
    points: toCarFrame({ x: places.map(({ x }) => x), y: places.map(({ y }) => y) }, car),
    offset: offsetFrom(places[0], car),
  }
}
