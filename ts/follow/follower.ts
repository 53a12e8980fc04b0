import type { Controller } from '../common/controller.ts'
import { InputError, quote } from '../common/errors.ts'
import { requireObject } from '../common/inputs.ts'
import { overlay } from '../common/options.ts'
import { checkPath, LARGEST_COORDINATE, type Path } from '../geometry/path.ts'
import { Clock } from './clock.ts'
import { usualPriors } from './priors.ts'
import { racingPath } from './racing-line.ts'
import { Route } from './route.ts'
import { type FollowerOptions, type FollowerSettings, resolveFollowerSettings } from './settings.ts'
import type { Pace } from './speed-profile.ts'
import { responseTime } from './stations.ts'
import { findTightBends } from './tight-bends.ts'
import { Tracker, type TrackerSettings } from './tracker.ts'
import type { FollowerCommand, FollowerObservation, FollowerPlan, TightBend } from './types.ts'

export interface PathOptions {
  /** Whether to stop at the end of an open path. Default true. If not, the car runs straight on beyond it. */
  stopAtEnd?: boolean
}

/** The shares of each limit that the speeds are planned with. The rest is for corrections. */
const SHARES = { lateral: 0.94, braking: 0.62, steeringRate: 0.85 }
/** Tyres show their limit only when near it, so the car works up from this share of what it was told, or from the m/s² of a wet road. */
const FIRST_GRIP = { share: 0.65, least: 4.3 }
/** See `Pace`. */
const COSTS = { brakingCost: 0.8, drivingCost: 0.8, leastBrake: 0.2 }

const LARGEST = {
  time: 1e15,
  x: LARGEST_COORDINATE,
  y: LARGEST_COORDINATE,
  psi: 1e8,
  speed: 1000,
  steering: 1.6,
  yawRate: 1000,
}

/** Drives a car along a path. Call `step` once for each command that the car takes. */
export class PathFollower implements Controller<FollowerObservation, FollowerCommand> {
  #options: unknown
  #settings: FollowerSettings
  #path: { path: Path; stopAtEnd: boolean }
  #route: Route
  #tracker: Tracker
  #clock = new Clock()
  #last: { x: number; y: number; command: FollowerCommand } | undefined
  #tightBends: TightBend[] | undefined

  constructor(path: Path, options: FollowerOptions = {}) {
    this.#settings = resolveFollowerSettings(options)
    this.#options = structuredClone(options)
    this.#path = { path: copyOf(path), stopAtEnd: true }
    this.#route = routeOf(this.#path, this.#settings)
    this.#tracker = this.#createTracker()
  }

  /** Every option, as resolved. */
  get settings(): FollowerSettings {
    return structuredClone(this.#settings)
  }

  /** The first 100 bends of the path that are tighter than the car can steer. */
  get tightBends(): TightBend[] {
    this.#tightBends ??= findTightBends(this.#route, this.#settings.car)
    return this.#tightBends
  }

  /** Swaps the path while driving. What has been learnt of the car is kept. */
  setPath(path: Path, options: PathOptions = {}): void {
    requireObject(options, "setPath's options")
    const { stopAtEnd = true } = options
    if (typeof stopAtEnd !== 'boolean')
      throw new InputError(`stopAtEnd must be true or false, but is ${quote(stopAtEnd)}.`)
    const next = { path: copyOf(path), stopAtEnd }
    // The same path again must not make the car forget which stops it has made.
    if (stopAtEnd === this.#path.stopAtEnd && isSamePath(next.path, this.#path.path)) return
    this.#take(routeOf(next, this.#settings))
    this.#path = next
  }

  /** Lays options over those given so far, while driving. */
  configure(options: FollowerOptions): void {
    requireObject(options, 'options')
    const merged = overlay(this.#options, options)
    const [old, settings] = [this.#settings, resolveFollowerSettings(merged)]
    const isSameLine =
      settings.racingLine === old.racingLine && (!settings.racingLine || settings.car.width === old.car.width)
    const route = isSameLine ? undefined : routeOf(this.#path, settings)
    this.#tracker.configure(withChassis(settings))
    this.#options = structuredClone(merged)
    this.#settings = settings
    this.#tightBends = undefined
    if (route) this.#take(route)
  }

  step(observation: FollowerObservation): FollowerCommand {
    checkObservation(observation)
    const { x, y } = observation
    const [tracker, last] = [this.#tracker, this.#last]
    const { elapsed, fault } = this.#clock.tick(observation.time, x !== last?.x || y !== last?.y)
    if (last && elapsed === 0) return { ...last.command, status: 'time-stalled' }
    let hasJumped = false
    if (fault) tracker.resume(observation, elapsed)
    else hasJumped = tracker.observe(observation, elapsed)

    const { cycle } = this.#clock
    const command = tracker.decide(this.#pace(), { elapsed, cycle, latency: this.#settings.latency })
    if (command.status !== 'no-plan') command.status = fault ?? (hasJumped ? 'position-jumped' : command.status)
    this.#last = { x, y, command: { ...command } }
    return command
  }

  /** The plan behind the last command, for drawing. There is none before the first step. */
  plan(): FollowerPlan | undefined {
    return this.#last && this.#tracker.plan()
  }

  /** Forgets the car, the time and the place. The path and the options stay. */
  reset(): void {
    this.#tracker = this.#createTracker()
    this.#clock = new Clock()
    this.#last = undefined
  }

  #take(route: Route): void {
    this.#route = route
    this.#tightBends = undefined
    this.#tracker.setRoute(route)
  }

  #createTracker(): Tracker {
    return new Tracker(withChassis(this.#settings), usualPriors(this.#settings.car), this.#route)
  }

  #pace(): Pace {
    const { car, maxSpeed, maxLateralAcceleration } = this.#settings
    const { grip } = this.#tracker
    return {
      topSpeed: maxSpeed,
      grip: grip.usable(
        Math.max(FIRST_GRIP.least, FIRST_GRIP.share * maxLateralAcceleration),
        SHARES.lateral * maxLateralAcceleration,
      ),
      braking: Math.min(SHARES.braking * car.maxBraking, grip.pedal),
      drag: 0,
      ...COSTS,
      steeringRate: SHARES.steeringRate * car.maxSteeringRate,
      foresight: 0,
      docking: responseTime(car, this.#clock.cycle),
    }
  }
}

const withChassis = (settings: FollowerSettings): TrackerSettings => ({
  ...settings,
  car: { ...settings.car, drag: 0 },
})

function copyOf(path: Path): Path {
  checkPath(path)
  const { x, y, closed, speed, widths } = path
  return {
    x: Array.from(x),
    y: Array.from(y),
    closed,
    speed: speed && Array.from(speed),
    widths: widths && { left: Array.from(widths.left), right: Array.from(widths.right) },
  }
}

function isSamePath(a: Path, b: Path): boolean {
  const listsOf = ({ x, y, speed, widths }: Path): number[][] => [
    x,
    y,
    speed ?? [],
    widths?.left ?? [],
    widths?.right ?? [],
  ]
  const others = listsOf(b)
  const isSame = (list: number[], k: number): boolean =>
    list.length === others[k].length && list.every((value, i) => value === others[k][i])
  return a.closed === b.closed && listsOf(a).every(isSame)
}

function routeOf(
  { path, stopAtEnd }: { path: Path; stopAtEnd: boolean },
  { car, racingLine }: FollowerSettings,
): Route {
  return new Route(racingLine ? racingPath(path, car) : path, car.wheelbase, {
    endSpeed: stopAtEnd ? 0 : Number.POSITIVE_INFINITY,
  })
}

function checkObservation(observation: FollowerObservation): void {
  requireObject(observation, 'observation')
  for (const key of ['time', 'x', 'y', 'psi', 'speed', 'steering', 'yawRate'] as const) {
    const [value, most] = [observation[key], LARGEST[key]]
    if (typeof value === 'number' && Math.abs(value) <= most) continue
    if (value === undefined && (key === 'steering' || key === 'yawRate')) continue
    throw new InputError(`observation.${key} must be a number from ${-most} to ${most}, but is ${quote(value)}.`)
  }
}
