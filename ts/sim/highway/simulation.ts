// The highway scene in lockstep: the car drives on while each reply is under way, and every step is judged.
import { z } from 'zod'
import { InputError } from '../../common/errors.ts'
import { check, fields, isRecord, numberIn, overlay, wholeNumberIn } from '../../common/options.ts'
import { Random } from '../../common/random.ts'
import type { Points } from '../../geometry/frame.ts'
import { Road } from '../../geometry/road.ts'
import { centreOf, laneAt } from '../../highway/lanes.ts'
import { MOST_PATH_POINTS } from '../../highway/observation.ts'
import { highwaySchema, resolveHighwaySettings } from '../../highway/settings.ts'
import type { HighwayTelemetry } from '../../highway/types.ts'
import { type Incident, PHYSICS_STEP, type Simulation } from '../simulation.ts'
import { EgoCar } from './ego.ts'
import { type IncidentKind, Judge } from './judge.ts'
import { Mischief } from './mischief.ts'
import { judgedOffset, telemetryOf } from './telemetry.ts'
import { Traffic, type TrafficRules } from './traffic.ts'
import { touch } from './vehicle.ts'

export interface HighwaySimulationOptions extends Partial<TrafficRules> {
  /** The waypoints, in m. */
  map: Points
  /** A whole number. Default 1. */
  seed?: number
  /** How far to drive, in m. */
  distance: number
  /** Cars cut in more often and more closely, and brake hard. Default false. */
  hostile?: boolean
}

export interface HighwayIncident extends Incident {
  /** One of the five rules, or `stalled` if the run ended because the car had stopped for good. */
  kind: IncidentKind | 'stalled'
  /** By the simulator's own measure, in m. */
  s: number
  d: number
}

/** In SI units. */
export interface HighwayReport {
  /** Whether the car drove the whole distance. */
  completed: boolean
  distance: number
  time: number
  meanSpeed: number
  topSpeed: number
  laneChanges: number
  /** As the simulator's rules measure them. */
  peakAcceleration: number
  peakJerk: number
  cutIns: number
  hardBrakes: number
  incidents: HighwayIncident[]
}

const optionsSchema = fields({
  map: z.custom<Points>(),
  seed: wholeNumberIn(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
  distance: numberIn(0.001, 1e10, 'm'),
  hostile: z.boolean({ error: 'must be true or false' }),
  ...highwaySchema.pick({ lanes: true, laneWidth: true, speedLimit: true }).shape,
})

/** Steps between two frames: usually from 2 to 4, and by this chance a stall of up to 0.5 s. */
const USUAL_STEPS = { fewest: 2, most: 4 }
const STALL_STEPS = { fewest: 5, most: 25 }
const STALL_CHANCE = 0.003
/** A car that gains under this many m in this many s has stalled. The lowest speed cap is six times as fast. */
const STALL_DISTANCE = 1
const STALL_TIME = 60
/** Rules broken within this many s of each other are one incident. */
const INCIDENT_SPACING = 2
/** A run ends early with this many. */
const MOST_INCIDENTS = 100
/** s for which a single incident may go on before it counts again, so that a lasting fault ends the run. */
const LONGEST_INCIDENT = 30
/** A lane change counts once the car is within this share of a lane's width from the new centre. */
const ARRIVED_SHARE = 0.25

export class HighwaySimulation implements Simulation<HighwayTelemetry, { path: Points }, HighwayReport> {
  readonly road: Road
  readonly incidents: HighwayIncident[] = []
  readonly #rules: TrafficRules
  readonly #goal: number
  readonly #timing: Random
  readonly #ego: EgoCar
  readonly #traffic: Traffic
  readonly #mischief: Mischief
  readonly #judge: Judge
  #steps = 0
  #frameSteps = 0
  #distance = 0
  #lane: number
  #laneChanges = 0
  #lastBreach = -Infinity
  #lastProgress = { time: 0, distance: 0 }

  constructor(options: HighwaySimulationOptions) {
    const { lanes, laneWidth, speedLimit } = resolveHighwaySettings({})
    const defaults = { seed: 1, hostile: false, lanes, laneWidth, speedLimit }
    const { map, seed, distance, hostile, ...rules } = check(optionsSchema, overlay(defaults, options))
    const random = new Random(seed)
    this.road = new Road(map)
    this.#rules = rules
    this.#goal = distance
    this.#timing = new Random(random.below(2 ** 32))
    this.#lane = Math.floor(rules.lanes / 2)
    this.#ego = new EgoCar(this.road, 0, centreOf(this.#lane, rules))
    this.#traffic = new Traffic(this.road, rules, this.#ego, random)
    this.#mischief = new Mischief(this.road, rules, hostile, random)
    this.#judge = new Judge(rules, rules.speedLimit)
  }

  get time(): number {
    return this.#steps * PHYSICS_STEP
  }

  get progress(): number {
    return Math.min(1, this.#distance / this.#goal)
  }

  get done(): boolean {
    return this.progress === 1 || this.incidents.length >= MOST_INCIDENTS || this.incidents.at(-1)?.kind === 'stalled'
  }

  observe(): HighwayTelemetry {
    return telemetryOf(this.road, this.#ego, this.#traffic.fleet, this.#frameSteps * PHYSICS_STEP)
  }

  advance(command: { path: Points }): void {
    checkPath(command)
    const { fewest, most } = this.#timing.chance(STALL_CHANCE) ? STALL_STEPS : USUAL_STEPS
    this.#frameSteps = fewest + this.#timing.below(most - fewest + 1)
    for (let step = 1; step <= this.#frameSteps && !this.done; step++) {
      if (step === this.#frameSteps) this.#ego.adopt(command.path)
      this.#step()
    }
  }

  report(): HighwayReport {
    const { topSpeed, peakAcceleration, peakJerk } = this.#judge
    const { cutIns, hardBrakes } = this.#mischief
    return {
      completed: this.progress === 1,
      distance: this.#distance,
      time: this.time,
      meanSpeed: this.#steps > 0 ? this.#distance / this.time : 0,
      topSpeed,
      laneChanges: this.#laneChanges,
      peakAcceleration,
      peakJerk,
      cutIns,
      hardBrakes,
      incidents: [...this.incidents],
    }
  }

  #step(): void {
    const ego = this.#ego
    this.#steps++
    ego.step()
    this.#distance += ego.speed * PHYSICS_STEP
    this.#traffic.step()
    this.#mischief.step(this.time, ego, this.#traffic)
    this.#countLaneChange()

    const isTouching = this.#traffic.cars.some((car) => touch(car, ego))
    const [broken] = this.#judge.step({
      x: ego.x,
      y: ego.y,
      speed: ego.speed,
      d: judgedOffset(this.road, ego),
      isTouching,
    })
    if (broken) this.#noteBreach(broken)
    if (this.#distance > this.#lastProgress.distance + STALL_DISTANCE) {
      this.#lastProgress = { time: this.time, distance: this.#distance }
    } else if (this.time > this.#lastProgress.time + STALL_TIME) this.#record('stalled')
  }

  #countLaneChange(): void {
    const { d } = this.#ego
    const lane = laneAt(d, this.#rules)
    if (lane === this.#lane || Math.abs(d - centreOf(lane, this.#rules)) > ARRIVED_SHARE * this.#rules.laneWidth) return
    this.#lane = lane
    this.#laneChanges++
  }

  #noteBreach(kind: IncidentKind): void {
    const sinceRecorded = this.time - (this.incidents.at(-1)?.time ?? -Infinity)
    if (this.time - this.#lastBreach > INCIDENT_SPACING || sinceRecorded > LONGEST_INCIDENT) this.#record(kind)
    this.#lastBreach = this.time
  }

  #record(kind: HighwayIncident['kind']): void {
    const { x, y, s } = this.#ego
    this.incidents.push({
      kind,
      time: this.time,
      distance: this.#distance,
      x,
      y,
      s,
      d: judgedOffset(this.road, this.#ego),
    })
  }
}

function checkPath(command: unknown): void {
  const { x, y } = isRecord(command) && isRecord(command.path) ? command.path : { x: undefined, y: undefined }
  const isAxis = (values: unknown): values is number[] =>
    Array.isArray(values) && values.length <= MOST_PATH_POINTS && values.every(Number.isFinite)
  if (isAxis(x) && isAxis(y) && x.length === y.length) return
  throw new InputError(
    `command.path must be { x, y }: two lists of one length, of at most ${MOST_PATH_POINTS} finite numbers.`,
  )
}
