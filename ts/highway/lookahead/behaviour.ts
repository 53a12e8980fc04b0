// The lookahead planner's choice of lane: generate a candidate for each lane within reach, check each against the
// predicted traffic, and choose the safe one that begins the best route.
import type { Point } from '../../geometry/frame.ts'
import type { Frenet } from '../../geometry/road.ts'
import { Navigator } from '../itinerary.ts'
import { isLane, laneAt, stateMoving } from '../lanes.ts'
import { driftOf, type Motion } from '../motion.ts'
import { type TrackedCar, Tracker, WEAVE } from '../tracking.ts'
import type { Course, HighwayDecision, HighwayState, SensedCar } from '../types.ts'
import { choose, type Move, Option } from './candidates.ts'
import type { Manoeuvre } from './control.ts'
import { ENTRY_TIME } from './gaps.ts'
import { isOnLine } from './road-ahead.ts'
import { laneFault, type Start } from './rollout.ts'
import { findRoutes, type Routes } from './routes.ts'
import { type Scene, sceneOf } from './scene.ts'

/** s between two searches for a route. The safety checks run in every plan. */
const SEARCH_INTERVAL = 0.45
/** The share of a lane's width from its aim, within which the car is in that lane. */
const ARRIVED = 0.225
/** A dodge is a danger in itself, and is not made to escape a lesser one. */
const DODGE_DANGER = 0.1

export class Behaviour {
  readonly #course: Course
  readonly #tracker: Tracker
  readonly #navigator = new Navigator()
  #cars: TrackedCar[] = []
  #state: HighwayState = 'KL'
  #targetLane = 0
  /** The other lane of a change that is under way or being abandoned. Otherwise it is the target lane. */
  #otherLane = 0
  #isDodging = false
  #routes: Routes | undefined
  /** s since the last plan, since the last search, since the target lane changed, and that the car has been on a line. */
  #elapsed = 0
  #sinceSearch = 0
  #sinceChange = 0
  #onLine = 0

  constructor(course: Course) {
    this.#course = course
    this.#tracker = new Tracker(course)
  }

  /** Takes up whatever the car is doing, when that is not what was planned. */
  restart(motion: Motion): void {
    const { settings } = this.#course
    const drift = driftOf(motion)
    if (this.#otherLane !== this.#targetLane && drift * (this.#targetLane - this.#otherLane) > 0) {
      if (laneAt(motion.d, settings) === this.#otherLane) return
    }
    this.#targetLane = laneAt(motion.d + drift * ENTRY_TIME, settings)
    this.#otherLane = laneAt(motion.d, settings)
    this.#state = stateMoving(this.#targetLane - this.#otherLane)
    this.#isDodging = false
    this.#routes = undefined
  }

  /** `elapsed` is about the time since the last call, in s. */
  perceive(observation: Point & { cars: SensedCar[] }, own: Motion, elapsed: number): Scene {
    this.#elapsed = elapsed
    this.#sinceChange += elapsed
    this.#cars = this.#tracker.update(observation, own.s, elapsed)
    const itinerary = this.#navigator.update(own, this.#targetLane, this.#cars, this.#course)
    return sceneOf(own, this.#cars, itinerary, this.#course)
  }

  /** What was last chosen. */
  manoeuvre(scene: Scene): Manoeuvre {
    const id = this.#routes?.[1].yieldTo
    const yieldTo = id === undefined ? undefined : scene.obstacles.find((other) => other.id === id)
    const { dodge, laneChange } = scene.limits
    return { lane: this.#targetLane, steering: this.#isDodging ? dodge : laneChange, yieldTo }
  }

  /** Chooses what to do from `motion`, which the car reaches in `time`. `place` is where it is now. */
  decide(place: Frenet, motion: Motion, time: number, scene: Scene): { chosen: Option; decision: HighwayDecision } {
    this.#onLine = isOnLine(motion, scene) ? this.#onLine + this.#elapsed : 0
    const start = { motion, time, onLine: this.#onLine }
    const options = this.#generate(start, scene)
    let chosen = choose(options)
    if (chosen.rollout.danger > 0 && !this.#isDodging) {
      const dodges = options.map(
        ({ move }) => new Option({ ...move, steering: scene.limits.dodge, staying: undefined }, start, scene),
      )
      const dodge = dodges.reduce((best, next) => (next.danger < best.danger ? next : best))
      if (dodge.danger + DODGE_DANGER < chosen.danger / 2) {
        chosen = dodge
        options[dodges.indexOf(dodge)] = dodge
      }
    }
    this.#adopt(chosen.move, scene)
    const { motions, isEmergency } = chosen.rollout
    const decision: HighwayDecision = {
      s: place.s,
      d: place.d,
      state: this.#state,
      lane: laneAt(place.d, scene.settings),
      targetLane: this.#targetLane,
      targetSpeed: motions[motions.length - 1].speed,
      emergency: this.#isDodging ? 'dodging' : isEmergency ? 'braking' : null,
      goal: this.#navigator.goalStatus,
      predictions: this.#cars.map(({ id, s, d, speed }, i) => ({
        id,
        s,
        d,
        speed,
        hypotheses: scene.obstacles[i].hypotheses,
      })),
      candidates: options.map((option) => option.describe(chosen)),
    }
    return { chosen, decision }
  }

  /** The option that carries on as before comes first. */
  #generate(start: Start, scene: Scene): Option[] {
    const [lane, other] = [this.#targetLane, this.#otherLane]
    const drift = driftOf(start.motion)
    const isNear = (one: number): boolean =>
      Math.abs(start.motion.d - scene.aims[one]) < scene.settings.laneWidth * ARRIVED
    // A change that is abandoned at once is near its aim, but still on its way out.
    if (isNear(lane) && drift * (other - lane) <= 0) this.#otherLane = lane
    const isStraight = Math.abs(drift) + Math.abs(start.motion.curvature * start.motion.speed ** 2) / 2 < WEAVE.drift
    if (this.#otherLane === lane && isStraight) this.#isDodging = false
    const { steering } = this.manoeuvre(scene)
    const option = (move: Omit<Move, 'steering' | 'yieldTo'> & Partial<Move>): Option =>
      new Option({ steering, yieldTo: undefined, ...move }, start, scene)

    if (this.#otherLane !== lane) {
      const back = option({ state: this.#state === 'KL' ? stateMoving(other - lane) : 'KL', lane: other, cost: null })
      const isEarly = this.#state !== 'KL' && isNear(other) && !this.#isDodging
      const gapFault = isEarly ? laneFault(lane, lane - other, this.#sinceChange, start, scene) : undefined
      return [option({ state: this.#state, lane, cost: 0, gapFault, staying: isEarly ? back : undefined }), back]
    }

    this.#sinceSearch += this.#elapsed
    if (!this.#routes || this.#sinceSearch >= SEARCH_INTERVAL) {
      this.#routes = findRoutes(lane, this.#routes?.[1].yieldTo, start, scene)
      this.#sinceSearch = 0
    }
    const routes = this.#routes
    const staying = option({ state: 'KL', cost: routes[1].cost, ...this.manoeuvre(scene) })
    // The car straightens up before it turns back to the lane that it has just left.
    const sides = [-1, 1].filter((side) => isLane(lane + side, scene.settings) && side * drift > -WEAVE.drift)
    const changes = sides.map((side) =>
      option({
        state: stateMoving(routes[1 + side]?.lanesMoved ?? side),
        lane: lane + side,
        cost: routes[1 + side]?.cost ?? null,
        gapFault: laneFault(lane + side, side, 0, start, scene),
        staying,
      }),
    )
    return [staying, ...changes]
  }

  #adopt({ state, lane, steering }: Move, { limits }: Scene): void {
    this.#state = state
    this.#isDodging = steering === limits.dodge
    if (lane === this.#targetLane) return
    this.#otherLane = this.#targetLane
    this.#targetLane = lane
    this.#sinceChange = 0
    this.#routes = undefined
  }
}
