// The lookahead planner: generate a candidate for each lane within reach, check each against the predicted traffic,
// and choose the safe one that begins the best route.
import type { Frenet, Road } from '../../geometry/road.ts'
import { norm } from '../../geometry/scalar.ts'
import { COMMITTED_POINTS, pointsDriven } from '../echo.ts'
import { isLane, laneAt, stateMoving } from '../lanes.ts'
import { type Limits, STEP } from '../limits.ts'
import { brakingLeft, type Motion, pointsOf, stretchAt } from '../motion.ts'
import { HIGHEST_SPEED } from '../observation.ts'
import type { HighwaySettings } from '../settings.ts'
import { motionOf, takeOver } from '../takeover.ts'
import { type TrackedCar, Tracker } from '../tracking.ts'
import type { HighwayObservation, HighwayState, Strategy } from '../types.ts'
import { gapFault, isOnLine, type Start } from './checks.ts'
import { choose, type Move, Option } from './options.ts'
import { predict } from './prediction.ts'
import { readRoad } from './road-ahead.ts'
import { RouteSearch, type Routes } from './routes.ts'
import { aimOf, isNear, type Scene, unyielding } from './scene.ts'
import { brakeSooner, extend, FIXED_POINTS, PATH_POINTS } from './trajectory.ts'

/** s between two searches for a route. The safety checks run in every plan. */
const SEARCH_INTERVAL = 0.3
/** m from its aim, within which a lane change is over. */
const ARRIVED = 0.9
/** A change is called off if a gap shrinks to this share of what it needed, while the car is still in its old lane. */
const ABANDON_SHARE = 0.6
/** s of headway beyond the safe gap, which the car gives up only when a lane change is due within this many s. */
const SPARE_HEADWAY = 0.4
const PREPARING_TIME = 25
/** m/s. Until its drift is under this, the car does not turn back to the lane that it has just left. */
const STRAIGHTENED = 0.3
/** s taken to have passed when the path does not tell. */
const USUAL_INTERVAL = 0.06

export class LookaheadStrategy implements Strategy {
  readonly #road: Road
  readonly #settings: HighwaySettings
  readonly #limits: Limits
  readonly #tracker: Tracker
  readonly #search = new RouteSearch()
  /** The exact copy of the last path, and how many of its first points came from another planner. */
  #path: Motion[] = []
  #foreignPoints = 0
  #state: HighwayState = 'KL'
  #targetLane = 0
  /** The other lane of a change that is under way or being abandoned. Otherwise it is the target lane. */
  #otherLane = 0
  #routes: Routes | undefined
  /** s since the last search, and s that the car has been on a line. */
  #sinceSearch = 0
  #onLine = 0

  constructor(road: Road, settings: HighwaySettings, limits: Limits) {
    this.#road = road
    this.#settings = settings
    this.#limits = limits
    this.#tracker = new Tracker(road, settings)
  }

  locate(observation: HighwayObservation): number | undefined {
    const driven = this.#pointsDriven(observation)
    return driven === undefined ? undefined : this.#path[driven].s
  }

  plan(observation: HighwayObservation, place: Frenet): ReturnType<Strategy['plan']> {
    const road = this.#road
    const { car, elapsed } = this.#resume(observation, place)
    const tracked = this.#tracker.update(observation, place.s, elapsed)
    const scene = this.#sceneOf(car, tracked)
    const aim = aimOf(this.#targetLane, scene)
    const path = brakeSooner(this.#path, Math.max(FIXED_POINTS, this.#foreignPoints), aim, scene, road)
    const start = this.#startOf(path, car, elapsed, scene)

    const options = this.#generate(start, scene, elapsed)
    const chosen = choose(options)
    const { state, lane } = chosen.move
    this.#adopt(chosen.move)
    extend(path, PATH_POINTS, car, aimOf(lane, scene), state === 'KL' ? scene : unyielding(scene), road)
    this.#path = path

    const decision = {
      s: place.s,
      d: place.d,
      state,
      lane: laneAt(place.d, this.#settings),
      targetLane: lane,
      targetSpeed: chosen.trial.endSpeed,
      predictions: scene.cars.map(({ id, d, speed, hypotheses }, i) => ({ id, s: tracked[i].s, d, speed, hypotheses })),
      candidates: options.map((option) => option.describe(chosen)),
    }
    return { path: pointsOf(path), decision }
  }

  #pointsDriven({ x, y, previousPath }: HighwayObservation): number | undefined {
    const driven = pointsDriven(this.#path, previousPath)
    if (driven === undefined) return undefined
    const next = this.#path[driven]
    return norm(next.x - x, next.y - y) < HIGHEST_SPEED * STEP ? driven : undefined
  }

  /** Drops the points that the car has driven, or starts afresh from a path that is not ours. */
  #resume(observation: HighwayObservation, place: Frenet): { car: Motion; elapsed: number } {
    const car = motionOf(observation, place, this.#road)
    const driven = this.#pointsDriven(observation)
    if (driven !== undefined) {
      this.#path = this.#path.slice(driven)
      this.#foreignPoints = Math.max(0, this.#foreignPoints - driven)
      car.s = this.#path[0].s + this.#road.ahead(this.#path[0].s, place.s)
      return { car, elapsed: driven * STEP }
    }
    this.#path = takeOver(observation.previousPath, car, this.#road, this.#settings, this.#limits)
    this.#foreignPoints = this.#path.length
    const { d, drift } = this.#path.at(-1) ?? car
    this.#targetLane = laneAt(d + drift, this.#settings)
    this.#otherLane = laneAt(d, this.#settings)
    this.#state = stateMoving(this.#targetLane - this.#otherLane)
    this.#routes = undefined
    return { car, elapsed: USUAL_INTERVAL }
  }

  #sceneOf(car: Motion, tracked: TrackedCar[]): Scene {
    const settings = this.#settings
    const limits = this.#limits
    const roadAhead = readRoad(this.#road, car, settings, limits)
    // The bend takes less of the grip as the car slows: half as much, on average over the distance of a stop.
    const braking = brakingLeft(limits, (car.speed ** 2 * roadAhead.curvature) / 2 + limits.sidewaysAcceleration)
    const stopping = { delay: settings.reactionTime + braking / (2 * limits.jerk), braking }
    const cars = predict(tracked, settings)
    const yieldId = this.#routes?.[1].yieldTo
    const isAboutToPass = !this.#routes || this.#routes[1].changeIn < PREPARING_TIME
    return {
      road: this.#road,
      settings,
      limits,
      origin: car.s,
      stretch: stretchAt(this.#road, car.s, car.d),
      roadAhead,
      stopping,
      spareHeadway: isAboutToPass ? 0 : SPARE_HEADWAY,
      cars,
      near: cars.filter((other) => isNear(other, car.speed, limits, stopping)),
      yieldTo: yieldId === undefined ? undefined : cars.find(({ id }) => id === yieldId),
    }
  }

  #startOf(committed: Motion[], car: Motion, elapsed: number, scene: Scene): Start {
    const motion = committed.at(-1) ?? car
    this.#onLine = isOnLine(motion, scene) ? this.#onLine + elapsed : 0
    return { motion, time: Math.min(committed.length, COMMITTED_POINTS) * STEP, onLine: this.#onLine }
  }

  /** The option that carries on as before comes first. */
  #generate(start: Start, scene: Scene, elapsed: number): Option[] {
    const lane = this.#targetLane
    const { d, drift } = start.motion
    // A change that is abandoned at once is near its aim, but still on its way out.
    if (Math.abs(d - aimOf(lane, scene)) < ARRIVED && drift * (this.#otherLane - lane) <= 0) this.#otherLane = lane
    if (this.#otherLane !== lane) return this.#midChangeOptions(start, scene)

    this.#sinceSearch += elapsed
    if (!this.#routes || this.#sinceSearch >= SEARCH_INTERVAL) {
      this.#routes = this.#search.find(lane, start, scene)
      this.#sinceSearch = 0
    }
    const routes = this.#routes
    const staying = new Option({ state: 'KL', lane, cost: routes[1].cost, gapFault: undefined }, start, scene)
    const changes = [-1, 1]
      .filter((side) => isLane(lane + side, this.#settings) && side * drift > -STRAIGHTENED)
      .map((side) => {
        const route = routes[1 + side]
        const move = {
          state: stateMoving(route?.lanesMoved ?? side),
          lane: lane + side,
          cost: route?.cost ?? null,
          gapFault: gapFault(lane, lane + side, 1, start, scene),
        }
        return new Option(move, start, unyielding(scene), staying)
      })
    return [staying, ...changes]
  }

  /** Go on, or go back. */
  #midChangeOptions(start: Start, scene: Scene): Option[] {
    const [lane, other] = [this.#targetLane, this.#otherLane]
    const isEarly = this.#state !== 'KL' && Math.abs(start.motion.d - aimOf(other, scene)) < ARRIVED
    const fault = isEarly ? gapFault(other, lane, ABANDON_SHARE, start, scene) : undefined
    const backState = this.#state === 'KL' ? stateMoving(other - lane) : 'KL'
    const back = new Option({ state: backState, lane: other, cost: null, gapFault: undefined }, start, scene)
    const onward = { state: this.#state, lane, cost: 0, gapFault: fault }
    return [new Option(onward, start, scene, isEarly ? back : undefined), back]
  }

  #adopt({ state, lane }: Move): void {
    this.#state = state
    if (lane === this.#targetLane) return
    this.#otherLane = this.#targetLane
    this.#targetLane = lane
    this.#routes = undefined
  }
}
