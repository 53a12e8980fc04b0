// The lake scene: a car laps a circuit, each command reaches it late, and leaving the road ends the run.
import { Random } from '../../common/random.ts'
import type { Track } from '../../geometry/track.ts'
import type { LaneObservation } from '../../lane/types.ts'
import { Sensors } from '../car/sensors.ts'
import { type Incident, PHYSICS_STEP, type Simulation } from '../simulation.ts'
import { Car, type CarTraits, type Pedals, STANDARD_CAR } from './car.ts'
import { Circuit, type Place } from './circuit.ts'
import { LakeTyreCar } from './tyre-car.ts'

export const CAR_NAMES = ['udacity', 'tyres'] as const

export interface LakeWorld extends CarTraits {
  car: (typeof CAR_NAMES)[number]
  /** Of the sensors. See `Sensors`. */
  noise: number
  track: Track
  laps: number
  seed: number
  /** A command acts after the delay and a random part of the jitter, in s. */
  delay: number
  jitter: number
}

export const STANDARD_LAKE: Omit<LakeWorld, 'track'> = {
  ...STANDARD_CAR,
  car: 'udacity',
  noise: 0,
  laps: 1,
  seed: 1,
  delay: 0.1,
  jitter: 0.04,
}

/** In s, m, m/s and rad. */
export interface LakeReport {
  incidents: Incident[]
  lapSeconds: number[]
  seconds: number
  distance: number
  topSpeed: number
  maxOffset: number
  rmsOffset: number
  maxLateralAcceleration: number
  /** Of the steering's change from one command to the next. */
  rmsSteeringStep: number
}

/** A car that gains less than this many m in this many s has stalled. */
const LEAST_GAIN = 1
const STALL_SECONDS = 15

export class LakeSimulation implements Simulation<LaneObservation, Pedals, LakeReport> {
  readonly circuit: Circuit
  readonly incidents: Incident[] = []
  readonly lapSeconds: number[] = []
  readonly #world: LakeWorld
  readonly #random: Random
  readonly #car: Car | LakeTyreCar
  readonly #sensors: Sensors
  readonly #startLine: number
  #place: Place
  #pedals: Pedals = { steering: 0, throttle: 0 }
  #steps = 0
  #lapStart = 0
  #lastGain = { distance: 0, time: 0 }
  readonly #sums = { commands: 0, steeringSteps: 0, offsets: 0 }
  readonly #peaks = { topSpeed: 0, maxOffset: 0, maxLateralAcceleration: 0 }

  constructor(world: LakeWorld) {
    this.#world = world
    this.#random = new Random(world.seed)
    this.circuit = new Circuit(world.track)
    this.#car = new (world.car === 'tyres' ? LakeTyreCar : Car)(this.circuit.start, world)
    this.#sensors = new Sensors(world.noise, world.seed + 1)
    this.#place = this.circuit.locate(this.#car, 0)
    this.#startLine = this.#place.along
  }

  get time(): number {
    return this.#steps * PHYSICS_STEP
  }

  get progress(): number {
    return Math.min(1, Math.max(0, this.#distance / (this.#world.laps * this.circuit.length)))
  }

  get done(): boolean {
    return this.incidents.length > 0 || this.lapSeconds.length >= this.#world.laps
  }

  /** As in Udacity's frames, the speed has no sign, braking shows as no throttle, and the controls may be stale. */
  observe(): LaneObservation {
    const { x, y, psi, speed } = this.#sensors.readMotion(this.#car)
    const { applied } = this.#car
    const waypoints = this.circuit.windowAt(this.#place)
    return {
      waypoints,
      x,
      y,
      psi,
      speed: Math.abs(speed),
      steering: applied.steering,
      throttle: Math.max(0, applied.throttle),
    }
  }

  advance({ steering, throttle }: Pedals): void {
    const { delay, jitter } = this.#world
    const waiting = Math.round((delay + this.#random.next() * jitter) / PHYSICS_STEP)
    this.#run(waiting)
    this.#sums.commands++
    this.#sums.steeringSteps += (steering - this.#pedals.steering) ** 2
    this.#pedals = { steering, throttle }
    this.#run(waiting === 0 || this.#random.chance(0.5) ? 1 : 0)
  }

  report(): LakeReport {
    return {
      incidents: [...this.incidents],
      lapSeconds: [...this.lapSeconds],
      seconds: this.time,
      distance: this.#distance,
      ...this.#peaks,
      rmsOffset: Math.sqrt(this.#sums.offsets / Math.max(1, this.#steps)),
      rmsSteeringStep: Math.sqrt(this.#sums.steeringSteps / Math.max(1, this.#sums.commands)),
    }
  }

  get #distance(): number {
    return this.#place.along - this.#startLine
  }

  #run(steps: number): void {
    for (let step = 0; step < steps && !this.done; step++) {
      this.#car.step(this.#pedals)
      this.#steps++
      this.#place = this.circuit.locate(this.#car, this.#place.piece)
      this.#measure()
      this.#judge()
    }
  }

  #measure(): void {
    const { speed, lateralAcceleration } = this.#car
    const peaks = this.#peaks
    peaks.topSpeed = Math.max(peaks.topSpeed, speed)
    peaks.maxOffset = Math.max(peaks.maxOffset, Math.abs(this.#place.offset))
    peaks.maxLateralAcceleration = Math.max(peaks.maxLateralAcceleration, Math.abs(lateralAcceleration))
    this.#sums.offsets += this.#place.offset ** 2
    if (this.#distance >= (this.lapSeconds.length + 1) * this.circuit.length) {
      this.lapSeconds.push(this.time - this.#lapStart)
      this.#lapStart = this.time
    }
  }

  #judge(): void {
    const [distance, time] = [this.#distance, this.time]
    if (distance > this.#lastGain.distance + LEAST_GAIN) this.#lastGain = { distance, time }
    const hasStalled = time - this.#lastGain.time > STALL_SECONDS
    const kind = !this.#place.isOnRoad ? 'off the road' : hasStalled ? 'stalled' : undefined
    if (kind) this.incidents.push({ kind, time, distance, x: this.#car.x, y: this.#car.y })
  }
}
