// The highway scene in lockstep: the car drives on while each reply is under way, and every step is judged.
import { z } from 'zod'
import { check, fields, numberIn, overlay, wholeNumberIn } from '../../common/options.ts'
import { Random } from '../../common/random.ts'
import type { Points } from '../../geometry/frame.ts'
import { Road } from '../../geometry/road.ts'
import { centreOf, laneAt } from '../../highway/lanes.ts'
import { type HighwayOptions, type HighwaySettings, resolveHighwaySettings } from '../../highway/settings.ts'
import type { HighwayTelemetry } from '../../highway/types.ts'
import { type Incident, PHYSICS_STEP, type Simulation } from '../simulation.ts'
import { type Answer, checkAnswer, EgoCar } from './ego.ts'
import { type IncidentKind, Judge } from './judge.ts'
import { isOffLanes, startOf } from './layout.ts'
import { Mischief } from './mischief.ts'
import { SteeredCar } from './steered-car.ts'
import { judgedOffset, telemetryOf } from './telemetry.ts'
import { Traffic } from './traffic.ts'
import { touch } from './vehicle.ts'

export interface HighwaySimulationOptions {
  /** The waypoints, in m: a loop, unless it says otherwise. */
  map: Points & { closed?: boolean }
  /** The lanes, the limit, the closures, the goal and the controlled car, as a planner takes them. */
  settings?: HighwayOptions
  /** The lane to start in. Default: the open one nearest to the middle. */
  lane?: number
  /** Some vehicles are trucks. Default false. */
  trucks?: boolean
  /** The controlled car has tyres, and is steered. Default false. */
  tyres?: boolean
  /** A whole number. Default 1. */
  seed?: number
  /** How far to drive, in m. An open road may end sooner. */
  distance: number
  /** Cars cut in more often and more closely, and brake hard. Default false. */
  hostile?: boolean
}

export interface HighwayIncident extends Incident {
  /** One of Udacity's five rules, or of ours. `stalled` ends the run, as the car has stopped for good. */
  kind: IncidentKind | 'closed lane' | 'goal missed' | 'stalled'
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
  /** Null if there is none, and `ahead` if the drive ended before it. */
  goal: 'ahead' | 'reached' | 'missed' | null
  incidents: HighwayIncident[]
}

const flag = z.boolean({ error: 'must be true or false' })
const optionsSchema = fields({
  map: z.custom<HighwaySimulationOptions['map']>(),
  seed: wholeNumberIn(Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER),
  distance: numberIn(0.001, 1e10, 'm'),
  settings: z.unknown(),
  lane: wholeNumberIn(0, 7).optional(),
  hostile: flag,
  trucks: flag,
  tyres: flag,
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

export class HighwaySimulation implements Simulation<HighwayTelemetry, Answer, HighwayReport> {
  readonly road: Road
  readonly incidents: HighwayIncident[] = []
  readonly #rules: HighwaySettings
  readonly #hasOutlines: boolean
  readonly #wholeDistance: number
  readonly #timing: Random
  readonly #ego: EgoCar | SteeredCar
  readonly #traffic: Traffic
  readonly #mischief: Mischief
  readonly #judge: Judge
  #steps = 0
  #frameSteps = 0
  #distance = 0
  /** m of s until the goal is judged. */
  #toGoal: number
  #goal: HighwayReport['goal']
  #lane: number
  #laneChanges = 0
  #lastBreach = -Infinity
  #lastProgress = { time: 0, distance: 0 }

  constructor(options: HighwaySimulationOptions) {
    const defaults = { seed: 1, settings: {}, hostile: false, trucks: false, tyres: false }
    const { map, seed, distance, settings, lane, hostile, trucks, tyres } = check(
      optionsSchema,
      overlay(defaults, options),
    )
    const rules = resolveHighwaySettings(settings, 'settings')
    const random = new Random(seed)
    const road = new Road(map, { closed: map?.closed })
    const start = startOf(road, rules, lane)
    this.road = road
    this.#rules = rules
    this.#hasOutlines = trucks || tyres
    this.#wholeDistance = distance
    this.#timing = new Random(random.below(2 ** 32))
    this.#lane = start.lane
    this.#ego = new (tyres ? SteeredCar : EgoCar)(road, start.s, centreOf(start.lane, rules), rules.car)
    this.#toGoal = rules.goal
      ? rules.goal.s - start.s + (road.closed && rules.goal.s < start.s ? road.length : 0)
      : Infinity
    this.#goal = rules.goal && 'ahead'
    this.#traffic = new Traffic(road, { ...rules, trucks }, this.#ego, random)
    this.#mischief = new Mischief(road, rules, hostile, random)
    this.#judge = new Judge(rules, rules.speedLimit, 0, tyres)
  }

  get time(): number {
    return this.#steps * PHYSICS_STEP
  }

  get progress(): number {
    return Math.min(
      1,
      Math.max(this.#distance / this.#wholeDistance, this.road.closed ? 0 : this.#ego.s / this.road.length),
    )
  }

  get done(): boolean {
    return this.progress === 1 || this.incidents.length >= MOST_INCIDENTS || this.incidents.at(-1)?.kind === 'stalled'
  }

  observe(): HighwayTelemetry {
    const since = this.#frameSteps * PHYSICS_STEP
    const telemetry = telemetryOf(this.road, this.#ego, this.#traffic.fleet, since, this.#hasOutlines)
    return this.#ego instanceof SteeredCar ? { ...telemetry, time: this.time } : telemetry
  }

  advance(command: Answer): void {
    checkAnswer(command)
    const isSteered = this.#ego instanceof SteeredCar
    const { fewest, most } = !isSteered && this.#timing.chance(STALL_CHANCE) ? STALL_STEPS : USUAL_STEPS
    this.#frameSteps = fewest + this.#timing.below(most - fewest + 1)
    for (let step = 1; step <= this.#frameSteps && !this.done; step++) {
      if (step === (isSteered ? 1 : this.#frameSteps)) this.#ego.adopt(command)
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
      goal: this.#goal,
      incidents: [...this.incidents],
    }
  }

  #step(): void {
    const ego = this.#ego
    this.#steps++
    const { s } = ego
    ego.step()
    this.#toGoal -= this.road.ahead(s, ego.s)
    this.#distance += ego.speed * PHYSICS_STEP
    this.#traffic.step()
    this.#mischief.step(this.time, ego, this.#traffic)
    this.#countLaneChange()

    const broken = this.#ruleBroken()
    if (broken) this.#noteBreach(broken)
    if (this.#distance > this.#lastProgress.distance + STALL_DISTANCE) {
      this.#lastProgress = { time: this.time, distance: this.#distance }
    } else if (this.time > this.#lastProgress.time + STALL_TIME) this.#record('stalled')
  }

  /** The gravest, if this step breaks any. A steered car's place on the road is judged by its outline alone. */
  #ruleBroken(): HighwayIncident['kind'] | undefined {
    const [ego, rules] = [this.#ego, this.#rules]
    const isSteered = ego instanceof SteeredCar
    const isTouching = this.#traffic.cars.some((car) => touch(car, ego))
    const d = judgedOffset(this.road, ego)
    const [broken] = this.#judge.step({ x: ego.x, y: ego.y, speed: ego.speed, d, isTouching })
    const passesGoal = this.#goal === 'ahead' && this.#toGoal <= 0
    if (passesGoal) this.#goal = laneAt(ego.d, rules) === rules.goal?.lane ? 'reached' : 'missed'
    const missesGoal = passesGoal && this.#goal === 'missed'
    return broken ?? isOffLanes(ego, isSteered, this.road, rules) ?? (missesGoal ? 'goal missed' : undefined)
  }

  #countLaneChange(): void {
    const { d } = this.#ego
    const lane = laneAt(d, this.#rules)
    if (lane === this.#lane || Math.abs(d - centreOf(lane, this.#rules)) > ARRIVED_SHARE * this.#rules.laneWidth) return
    this.#lane = lane
    this.#laneChanges++
  }

  #noteBreach(kind: HighwayIncident['kind']): void {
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
