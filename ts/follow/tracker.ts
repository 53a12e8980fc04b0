// One cycle of path following: estimate the car, predict it over the latency, find its place, work out the speeds ahead,
// and solve. PathFollower and the lane keeper are layers over it.
import type { Points } from '../geometry/frame.ts'
import { clamp, norm } from '../geometry/scalar.ts'
import { findBrokenLimit } from './broken-limit.ts'
import { Commands, type SentCommand } from './commands.ts'
import { Estimator, type Reading } from './estimator.ts'
import { Grip } from './grip.ts'
import { Navigator } from './navigator.ts'
import { type Decision, Planner } from './planner.ts'
import type { Prior } from './priors.ts'
import type { Route } from './route.ts'
import type { FollowerSettings } from './settings.ts'
import * as at from './single-track.ts'
import { type Pace, SpeedProfile } from './speed-profile.ts'
import { responseTime } from './stations.ts'
import type { Drive, FollowerCommand, FollowerMode, FollowerPlan } from './types.ts'

export interface TrackerSettings extends Omit<FollowerSettings, 'latency' | 'racingLine'> {
  car: at.Chassis
}

/** In s. */
export interface Timing {
  /** How long the steering has had to move since the last command, and how long this one is expected to hold. */
  elapsed: number
  cycle: number
  latency: number
}

export class Tracker {
  readonly grip = new Grip()
  #settings: TrackerSettings
  #planner: Planner
  /** The one that made the last plan. */
  #lastPlanner: Planner | undefined
  #profile: SpeedProfile
  readonly #navigator: Navigator
  readonly #estimator: Estimator
  #commands: Commands | undefined
  #time = 0
  #latency = 0
  #wasOutlier = false
  readonly #ahead = new Float64Array(at.SIZE)

  constructor(settings: TrackerSettings, priors: Prior[], route: Route) {
    this.#settings = settings
    this.#planner = new Planner(settings)
    this.#profile = new SpeedProfile(settings.car)
    this.#navigator = new Navigator(route)
    this.#estimator = new Estimator(settings.car, priors)
  }

  /** The speed when the last command takes effect. */
  get speedAhead(): number {
    return this.#ahead[at.SPEED]
  }

  /** The path from beside the car on. */
  lineAhead(count: number, spacing: number): Points {
    const [navigator, { state }] = [this.#navigator, this.#estimator]
    const { s } = navigator.locate(state[at.X], state[at.Y])
    const points = Array.from({ length: count }, (_, i) => navigator.leg.at(s + i * spacing))
    return { x: points.map(({ x }) => x), y: points.map(({ y }) => y) }
  }

  /** Keeps the car's place and what has been learnt. */
  configure(settings: TrackerSettings): void {
    this.#planner = new Planner(settings)
    this.#profile = new SpeedProfile(settings.car)
    this.#estimator.car = settings.car
    this.#settings = settings
  }

  setRoute(route: Route): void {
    this.#navigator.setRoute(route)
  }

  /** Corrects the last command, where the car was sent something else or got it at another time after its observation. */
  amend(changes: Partial<Drive>, latency = this.#latency): void {
    if (this.#commands)
      Object.assign<SentCommand, object>(this.#commands.last, { ...changes, due: this.#time + latency })
  }

  /** Takes the car to be as this reading says, and looks for its place afresh. */
  restart(reading: Reading, inForce?: Drive): void {
    if (inForce) this.#commands = new Commands(inForce)
    this.#believe(reading)
    this.#navigator.lose()
  }

  /** Takes in a reading after a time that is only a guess, so it teaches nothing. */
  resume(reading: Reading, seconds: number): void {
    const { state, car } = this.#estimator
    const reach = car.wheelbase + 2 * Math.abs(reading.speed) * seconds
    const isNear = norm(reading.x - state[at.X], reading.y - state[at.Y]) < reach
    this.#time += seconds
    this.#commands?.forgetBefore(this.#time)
    if (isNear) this.#believe(reading)
    else this.restart(reading)
  }

  /** Takes in a reading `seconds` after the last, and says whether it has jumped. One stray reading is passed over. */
  observe(reading: Reading, seconds: number): boolean {
    const [estimator, commands, from] = [this.#estimator, this.#commands, this.#time]
    this.#time += seconds
    if (!commands) {
      this.restart(reading)
      return false
    }
    commands.forgetBefore(from)
    estimator.predict(commands, from, this.#time)
    const hasJumped = estimator.hasJumped(reading, seconds)
    if (hasJumped && this.#wasOutlier) {
      this.restart(reading)
      return true
    }
    this.#wasOutlier = hasJumped
    if (!hasJumped) estimator.correct(reading)
    if (estimator.isSound) this.grip.observe(estimator, commands, from, this.#time)
    else {
      estimator.forget()
      this.restart(reading)
    }
    return hasJumped
  }

  /** The command for the last reading. */
  decide(pace: Pace, { elapsed, cycle, latency }: Timing): FollowerCommand {
    const { car, steps, dt, maxLateralAcceleration } = this.#settings
    const [navigator, profile, state, now] = [this.#navigator, this.#profile, this.#ahead, this.#estimator.state]
    this.#commands ??= new Commands({ steering: 0, acceleration: 0 })
    const commands = this.#commands
    state.set(now)
    commands.drive(state, this.#time, this.#time + latency + now[at.LATENESS], car)
    navigator.update(state, this.#estimator, elapsed, car, pace)

    const { way, place } = navigator
    const seconds = steps * Math.max(dt, cycle) + responseTime(car, cycle)
    const fastest = Math.abs(state[at.SPEED]) + state[at.ENGINE] * car.maxAcceleration * seconds
    profile.update(way, place.s, pace, Math.min(fastest, Math.max(pace.topSpeed, Math.abs(state[at.SPEED]))), seconds)
    const { grip } = this
    const outlook = { state, car, navigator, profile, pace, grip, elapsed, cycle, dt }
    const decision = this.#planner.decide(outlook, commands.last, Math.min(maxLateralAcceleration, grip.traction))

    const drive = { steering: decision.steering, acceleration: this.#pedalFor(decision.push) }
    commands.send(drive, this.#time + latency)
    this.#latency = latency
    this.#lastPlanner = this.#planner
    return this.#describe(drive, decision, pace)
  }

  plan(): FollowerPlan {
    return (this.#lastPlanner ?? this.#planner).read(this.#latency)
  }

  #believe(reading: Reading): void {
    const { maxSteering } = this.#settings.car
    this.#commands ??= new Commands({
      steering: clamp(reading.steering ?? 0, -maxSteering, maxSteering),
      acceleration: 0,
    })
    this.#estimator.restart(reading, this.#commands.last.steering)
    this.grip.restart(this.#estimator)
    this.#wasOutlier = false
  }

  /** What to ask for, so that the car speeds up by `push` in its direction of travel. */
  #pedalFor(push: number): number {
    const { maxAcceleration, maxBraking, drag } = this.#settings.car
    const state = this.#ahead
    const pedal = this.#navigator.way.direction * push - state[at.PULL] + drag * state[at.SPEED]
    if (pedal * state[at.SPEED] < 0) return clamp(pedal, -maxBraking, maxBraking)
    return clamp(pedal / state[at.ENGINE], -maxAcceleration, maxAcceleration)
  }

  #describe({ steering, acceleration }: Drive, decision: Decision, pace: Pace): FollowerCommand {
    const navigator = this.#navigator
    const { way, place, leg } = navigator
    const now = this.#estimator.state
    const { s, offset } = navigator.locate(now[at.X], now[at.Y])
    const speed = Math.abs(this.#ahead[at.SPEED])
    const left = way.endSpeed === 0 ? way.end - place.s : Number.POSITIVE_INFINITY
    const brokenLimit = decision.brokenLimit ?? findBrokenLimit(way, place.s, speed, steering, this.#settings)
    const isStopping = navigator.hasArrived || left < speed ** 2 / (2 * pace.braking) + 2 * speed * pace.docking
    let mode: FollowerMode = way.direction < 0 ? 'reversing' : 'following'
    if (navigator.isRejoining) mode = 'rejoining'
    if (isStopping) mode = navigator.isDone ? 'done' : 'stopping'
    return {
      steering,
      acceleration,
      done: navigator.isDone,
      mode,
      status: decision.status === 'failed' ? 'no-plan' : brokenLimit ? 'limit-broken' : 'ok',
      ...(brokenLimit && { brokenLimit }),
      along: navigator.route.along(leg, s),
      offset,
      targetSpeed: navigator.hasArrived ? 0 : way.direction * this.#profile.at(place.s),
    }
  }
}
