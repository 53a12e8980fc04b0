// What both planners share: check the observation, find the car on the road, make sure of the map, and then plan.
import type { Controller } from '../common/controller.ts'
import { overlay } from '../common/options.ts'
import type { Point } from '../geometry/frame.ts'
import type { Frenet, Road } from '../geometry/road.ts'
import { ClassicStrategy } from './classic/strategy.ts'
import { beyondEdge, laneAt } from './lanes.ts'
import { limitsOf, STEP } from './limits.ts'
import { LookaheadStrategy } from './lookahead/strategy.ts'
import { MapFit } from './map-fit.ts'
import { checkObservation } from './observation.ts'
import { checkRoad } from './road-check.ts'
import { type HighwayOptions, type HighwaySettings, resolveHighwaySettings } from './settings.ts'
import { extendToStop } from './takeover.ts'
import type { Course, HighwayCommand, HighwayObservation, Strategy } from './types.ts'

export interface HighwayPlanner extends Controller<HighwayObservation, HighwayCommand> {
  readonly settings: Readonly<HighwaySettings>
  /** Lays options over those given so far, while it drives. If it throws, nothing has changed. */
  configure(options: HighwayOptions): void
}

/** A planner for `road`. It throws an InputError for a bad option, and so does `step` for a bad observation. */
export function createHighwayPlanner(road: Road, options: HighwayOptions = {}): HighwayPlanner {
  const course = courseOf(road, options, true)
  let given: unknown = structuredClone(options)
  let mapFit = new MapFit(road, course.settings)
  let strategy = createStrategy(course)

  function step(observation: HighwayObservation): HighwayCommand {
    checkObservation(observation)
    const { settings, limits } = course
    const nearS = strategy.locate(observation)
    const place = placeOf(observation, nearS, course)
    if (!mapFit.fits(observation, place, nearS !== undefined && beyondEdge(place.d, settings) < 0)) {
      strategy = createStrategy(course)
      return standStill(place, settings)
    }
    const { path, decision } = strategy.plan(observation, place)
    const endS = place.s + observation.speed * STEP * path.x.length
    return { path, offMap: false, decision, pathToStop: () => extendToStop(path, endS, road, settings, limits) }
  }

  function reset(): void {
    mapFit = new MapFit(road, course.settings)
    strategy = createStrategy(course)
  }

  function configure(changes: HighwayOptions): void {
    const before = course.settings
    Object.assign(course, courseOf(road, overlay(given, changes), true))
    given = structuredClone(overlay(given, changes))
    if (!isSameLayout(before, course.settings)) reset()
  }

  return {
    get settings() {
      return course.settings
    },
    step,
    reset,
    configure,
  }
}

export function courseOf(road: Road, options: unknown, isOnRails: boolean): Course {
  const settings = Object.freeze(resolveHighwaySettings(options))
  checkRoad(road, settings)
  return { road, settings, limits: limitsOf(road, settings, isOnRails) }
}

/** Whether what was planned under one set of settings still means something under the other. */
export const isSameLayout = (a: HighwaySettings, b: HighwaySettings): boolean =>
  a.planner === b.planner && a.lanes === b.lanes && a.laneWidth === b.laneWidth

/** The hint comes from the last path, which a car that was moved has left. */
export function placeOf({ x, y }: Point, nearS: number | undefined, { road, settings }: Course): Frenet {
  const place = road.toFrenet(x, y, nearS)
  return beyondEdge(place.d, settings) < 0 ? place : road.toFrenet(x, y)
}

const createStrategy = (course: Course): Strategy =>
  new (course.settings.planner === 'classic' ? ClassicStrategy : LookaheadStrategy)(course)

export function standStill({ s, d }: Frenet, settings: HighwaySettings): HighwayCommand {
  const lane = laneAt(d, settings)
  const idle = { targetSpeed: 0, emergency: null, goal: null, predictions: [], candidates: [] }
  return {
    path: { x: [], y: [] },
    offMap: true,
    decision: { s, d, state: 'KL', lane, targetLane: lane, ...idle },
    pathToStop: () => ({ x: [], y: [] }),
  }
}
