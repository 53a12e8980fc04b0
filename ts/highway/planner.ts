// What both planners share: check the observation, find the car on the road, make sure of the map, and then plan.
import type { Controller } from '../common/controller.ts'
import { InputError, quote } from '../common/errors.ts'
import { type Frenet, Road } from '../geometry/road.ts'
import { ClassicStrategy } from './classic/strategy.ts'
import { beyondEdge, laneAt } from './lanes.ts'
import { type Limits, limitsOf, STEP } from './limits.ts'
import { LookaheadStrategy } from './lookahead/strategy.ts'
import { MapFit } from './map-fit.ts'
import { checkObservation } from './observation.ts'
import { type HighwayOptions, type HighwaySettings, resolveHighwaySettings } from './settings.ts'
import { extendToStop } from './takeover.ts'
import type { HighwayCommand, HighwayObservation, Strategy } from './types.ts'

export interface HighwayPlanner extends Controller<HighwayObservation, HighwayCommand> {
  readonly settings: Readonly<HighwaySettings>
}

/** A planner for `road`. It throws an InputError for a bad option, and so does `step` for a bad observation. */
export function createHighwayPlanner(road: Road, options: HighwayOptions = {}): HighwayPlanner {
  if (!(road instanceof Road)) throw new InputError(`The road must be a new Road({ x, y }), but is ${quote(road)}.`)
  const settings = Object.freeze(resolveHighwaySettings(options))
  const limits = limitsOf(road, settings)
  let mapFit = new MapFit(road, settings)
  let strategy = createStrategy(road, settings, limits)

  function step(observation: HighwayObservation): HighwayCommand {
    checkObservation(observation)
    const nearS = strategy.locate(observation)
    const place = placeOf(observation, nearS)
    if (!mapFit.fits(observation, place, nearS !== undefined && beyondEdge(place.d, settings) < 0)) {
      strategy = createStrategy(road, settings, limits)
      return standStill(place, settings)
    }
    const { path, decision } = strategy.plan(observation, place)
    const endS = place.s + observation.speed * STEP * path.x.length
    return { path, offMap: false, decision, pathToStop: () => extendToStop(path, endS, road, settings, limits) }
  }

  /** The hint comes from the echoed path, which a car that was moved may still hold. */
  function placeOf({ x, y }: HighwayObservation, nearS: number | undefined): Frenet {
    const place = road.toFrenet(x, y, nearS)
    return beyondEdge(place.d, settings) < 0 ? place : road.toFrenet(x, y)
  }

  function reset(): void {
    mapFit = new MapFit(road, settings)
    strategy = createStrategy(road, settings, limits)
  }

  return { settings, step, reset }
}

function createStrategy(road: Road, settings: HighwaySettings, limits: Limits): Strategy {
  return new (settings.planner === 'classic' ? ClassicStrategy : LookaheadStrategy)(road, settings, limits)
}

function standStill({ s, d }: Frenet, settings: HighwaySettings): HighwayCommand {
  const lane = laneAt(d, settings)
  return {
    path: { x: [], y: [] },
    offMap: true,
    decision: { s, d, state: 'KL', lane, targetLane: lane, targetSpeed: 0, predictions: [], candidates: [] },
    pathToStop: () => ({ x: [], y: [] }),
  }
}
