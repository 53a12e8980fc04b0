import type { Points } from '../geometry/frame.ts'
import { Road } from '../geometry/road.ts'
import { createHighwayPlanner, type HighwayPlanner } from '../highway/planner.ts'
import type { HighwaySettings } from '../highway/settings.ts'
import type { HighwayCommand } from '../highway/types.ts'
import { type Scene, timed, type Warn } from './exchange.ts'
import { type Fields, FrameError } from './fields.ts'
import { decodeHighway, encodeControl, encodeLastPath } from './highway.ts'

export const WHERE_TO_GET_THE_MAP =
  'Get data/highway_map.csv from github.com/udacity/CarND-Path-Planning-Project, and put it in the working folder or ' +
  'name it with --map.'

const roads = new WeakMap<Points, Road>()

/** Built once for a map, however many connections drive on it. */
export function roadOf(map: Points & { closed?: boolean }): Road {
  const road = roads.get(map) ?? new Road(map, { closed: map.closed })
  roads.set(map, road)
  return road
}

export class HighwayScene implements Scene {
  readonly #planner: HighwayPlanner | undefined
  readonly #warn: Warn
  #last: HighwayCommand | undefined

  constructor(settings: HighwaySettings, map: Points | undefined, warn: Warn) {
    this.#planner = map && createHighwayPlanner(roadOf(map), settings)
    this.#warn = warn
  }

  /** Takes new settings while it drives. */
  configure(settings: HighwaySettings): void {
    this.#planner?.configure(settings)
  }

  answer(data: Fields): ReturnType<Scene['answer']> {
    const observation = decodeHighway(data, this.#warn)
    const planner = this.#planner
    if (!planner)
      throw new FrameError('no map', `The highway needs a map, so the car stays still. ${WHERE_TO_GET_THE_MAP}`)
    const { command, microseconds } = timed(() => planner.step(observation))
    if (command.offMap) {
      this.#warn(
        'wrong map',
        `The map does not fit the car's position, so the car stays still. ${WHERE_TO_GET_THE_MAP}`,
      )
    }
    this.#last = command
    return { reply: encodeControl(command.path), step: { scene: 'highway', observation, command, microseconds } }
  }

  fallBack(data: Fields | undefined): string {
    return encodeLastPath(this.#last, this.#planner && data)
  }
}
