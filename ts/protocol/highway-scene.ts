import { createHighwayDriver, type HighwayDriver } from '../driver/driver.ts'
import type { DriverObservation } from '../driver/types.ts'
import type { Drive, FollowerPlan } from '../follow/types.ts'
import type { Points } from '../geometry/frame.ts'
import { Road } from '../geometry/road.ts'
import { createHighwayPlanner, type HighwayPlanner } from '../highway/planner.ts'
import type { HighwaySettings } from '../highway/settings.ts'
import type { HighwayCommand, HighwayObservation } from '../highway/types.ts'
import { type Scene, timed, type Warn } from './exchange.ts'
import { type Fields, FrameError } from './fields.ts'
import { decodeHighway, encodeControl, encodeLastPath } from './highway.ts'

export const WHERE_TO_GET_THE_MAP =
  'Get data/highway_map.csv from github.com/udacity/CarND-Path-Planning-Project, and put it in the working folder or ' +
  'name it with --map.'

interface Answer {
  command: HighwayCommand
  microseconds: number
  drive?: Drive
  plan?: FollowerPlan
}

const roads = new WeakMap<Points, Road>()

/** Built once for a map, however many connections drive on it. */
export function roadOf(map: Points & { closed?: boolean }): Road {
  const road = roads.get(map) ?? new Road(map, { closed: map.closed })
  roads.set(map, road)
  return road
}

export class HighwayScene implements Scene {
  readonly #road: Road | undefined
  readonly #warn: Warn
  #settings: HighwaySettings
  /** The first drives Udacity's car, and the second one that is steered. Each is made when its first frame comes. */
  #planner: HighwayPlanner | undefined
  #driver: HighwayDriver | undefined
  #last: HighwayCommand | undefined

  constructor(settings: HighwaySettings, map: Points | undefined, warn: Warn) {
    this.#road = map && roadOf(map)
    this.#settings = settings
    this.#warn = warn
  }

  /** Takes new settings while it drives. */
  configure(settings: HighwaySettings): void {
    this.#planner?.configure(settings)
    this.#driver?.configure(settings)
    this.#settings = settings
  }

  answer(data: Fields): ReturnType<Scene['answer']> {
    const observation = decodeHighway(data, this.#warn)
    const road = this.#road
    if (!road)
      throw new FrameError('no map', `The highway needs a map, so the car stays still. ${WHERE_TO_GET_THE_MAP}`)
    const { time } = observation
    const { drive, ...step } =
      time === undefined ? this.#plan(road, observation) : this.#steer(road, { ...observation, time })
    const { command } = step
    if (command.offMap) {
      this.#warn(
        'wrong map',
        `The map does not fit the car's position, so the car stays still. ${WHERE_TO_GET_THE_MAP}`,
      )
    }
    this.#last = command
    return { reply: encodeControl(command.path, drive), step: { scene: 'highway', observation, ...step } }
  }

  fallBack(data: Fields | undefined): string {
    return encodeLastPath(this.#last, this.#road && data)
  }

  #plan(road: Road, observation: HighwayObservation): Answer {
    const planner = this.#planner ?? createHighwayPlanner(road, this.#settings)
    this.#planner = planner
    return timed(() => planner.step(observation))
  }

  #steer(road: Road, observation: DriverObservation): Answer {
    const driver = this.#driver ?? createHighwayDriver(road, this.#settings)
    this.#driver = driver
    const { command, microseconds } = timed(() => driver.step(observation))
    const { steering, acceleration, path } = command
    const drive = { steering, acceleration }
    return { command: { ...command, pathToStop: () => path }, microseconds, drive, plan: driver.plan() }
  }
}
