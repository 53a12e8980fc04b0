// The car with tyres on a path of the user's: once to its end, or for some laps.
import type { Drive, FollowerObservation } from '../../follow/types.ts'
import type { Path } from '../../geometry/path.ts'
import { clamp } from '../../geometry/scalar.ts'
import type { Vehicle } from '../../geometry/vehicle.ts'
import { Rig } from '../car/rig.ts'
import { TyreCar } from '../car/tyre-car.ts'
import type { Incident, Simulation } from '../simulation.ts'
import { PathJudge } from './judge.ts'
import { Trace } from './trace.ts'

export interface PathWorld {
  path: Path & { closed: boolean }
  car: Vehicle
  /** Of a loop. */
  laps: number
  /** Between two frames, and from a frame to its command's effect, in s. The delay may change on the way. */
  cycle: number
  delay: number
  /** In m/s². */
  grip: number
  /** See `Sensors`. */
  noise: number
  seed: number
}

export interface PathReport {
  incidents: Incident[]
  seconds: number
  lapSeconds: number[]
  /** In SI units. */
  topSpeed: number
  maxOffset: number
  rmsOffset: number
  maxLateralAcceleration: number
  /** How far from its end an open path's car is. */
  endError: number | undefined
  trace: Trace
}

/** A car that gains no wheelbase in this many seconds has stalled. */
const PATIENCE = 60
/** In wheelbases. */
const FURTHEST_FROM_END = 0.25

export class PathSimulation implements Simulation<FollowerObservation, Drive & { done: boolean }, PathReport> {
  readonly incidents: Incident[] = []
  readonly lapSeconds: number[] = []
  done = false
  readonly #world: PathWorld
  readonly #judge: PathJudge
  readonly #rig: Rig
  readonly #trace = new Trace()
  readonly #peaks = { topSpeed: 0, maxOffset: 0, maxLateralAcceleration: 0 }
  #squaredOffsets = 0
  #lapStart = 0
  #lastGain = { time: 0, along: 0 }

  constructor(world: PathWorld) {
    const { path, car, cycle, delay, grip, noise, seed } = world
    this.#world = world
    this.#judge = new PathJudge(path, car)
    this.#rig = new Rig(new TyreCar(this.#judge.start, car, { grip }), { cycle, latency: delay, noise, seed })
  }

  get time(): number {
    return this.#rig.time
  }

  get progress(): number {
    const { path, laps } = this.#world
    return clamp(this.#judge.along / (this.#judge.length * (path.closed ? laps : 1)), 0, 1)
  }

  observe(): FollowerObservation {
    return this.#rig.observe()
  }

  advance(command: Drive & { done: boolean }): void {
    const [judge, { car }, peaks] = [this.#judge, this.#rig, this.#peaks]
    const before = judge.along
    this.#rig.link.latency = this.#world.delay
    this.#rig.advance(command)
    judge.see(car)
    const { along, offset } = judge
    this.#trace.add({ x: car.x, y: car.y, along, offset, speed: car.speed })
    peaks.topSpeed = Math.max(peaks.topSpeed, Math.abs(car.speed))
    peaks.maxOffset = Math.max(peaks.maxOffset, Math.abs(offset))
    peaks.maxLateralAcceleration = Math.max(peaks.maxLateralAcceleration, Math.abs(car.lateralAcceleration))
    this.#squaredOffsets += offset ** 2 * this.#world.cycle
    if (along > this.#lastGain.along + car.vehicle.wheelbase) this.#lastGain = { time: this.time, along }

    if (judge.isOffPath) this.#fail('off the path')
    else if (this.time > this.#lastGain.time + PATIENCE) this.#fail('stalled')
    else if (this.#world.path.closed) this.#countLap(before)
    else if (this.#hasMissedEnd(command.done)) this.#fail('missed the end')
    else this.done = command.done
  }

  report(): PathReport {
    return {
      ...this.#peaks,
      incidents: this.incidents,
      seconds: this.time,
      lapSeconds: this.lapSeconds,
      rmsOffset: Math.sqrt(this.#squaredOffsets / (this.time || 1)),
      endError: this.#world.path.closed ? undefined : this.#judge.distanceToEnd(this.#rig.car),
      trace: this.#trace,
    }
  }

  /** It says that it is done elsewhere, or it has run on past the end. */
  #hasMissedEnd(isDone: boolean): boolean {
    const { car } = this.#rig
    const { wheelbase } = car.vehicle
    const isPast = this.#judge.along > this.#judge.length + wheelbase
    return isPast || (isDone && this.#judge.distanceToEnd(car) > FURTHEST_FROM_END * wheelbase)
  }

  /** `before` is how far along the car was a cycle ago. */
  #countLap(before: number): void {
    const { along, length } = this.#judge
    const beyond = along - (this.lapSeconds.length + 1) * length
    if (beyond < 0) return
    const crossing = this.time - (this.#world.cycle * beyond) / (along - before)
    this.lapSeconds.push(crossing - this.#lapStart)
    this.#lapStart = crossing
    this.done = this.lapSeconds.length >= this.#world.laps
  }

  #fail(kind: string): void {
    const { x, y } = this.#rig.car
    this.incidents.push({ kind, time: this.time, distance: this.#judge.along, x, y })
    this.done = true
  }
}
