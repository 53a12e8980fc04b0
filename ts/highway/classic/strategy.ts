// The published state-machine planner: generate a spline for each allowed state, check it for collisions over 3 s,
// and choose the one whose lane has the most room.
import type { Point } from '../../geometry/frame.ts'
import type { Frenet } from '../../geometry/road.ts'
import { clamp } from '../../geometry/scalar.ts'
import { pointsDriven } from '../echo.ts'
import { isLane, LANES_MOVED, type Lanes, laneAt } from '../lanes.ts'
import { STEP } from '../limits.ts'
import { pointsOf } from '../motion.ts'
import { motionOf, takeOver } from '../takeover.ts'
import { type TrackedCar, Tracker } from '../tracking.ts'
import type { Candidate, Course, HighwayObservation, HighwayState, Prediction, Strategy } from '../types.ts'
import { COLLISION_COST, firstCollision, fuzzy, leaderIn, SIGHT, trafficCost } from './costs.ts'
import { anchorsOf, jointOf, sampleSpline } from './trajectory.ts'

const PLANNED_POINTS = 150
const SENT_POINTS = 25
const POINTS_PER_PLACE = 15
/** m/s: on an open road, and when every trajectory collides. */
const TOP_SPEED = 22
const EMERGENCY_SPEED = 5
/** m/s by which the reference speed moves in one frame. */
const SPEED_STEP = 0.2
/** Within each distance (m) of the car ahead, the top speed is this much (m/s) under that car's. */
const FOLLOWING = [
  { within: 10, slower: 5 },
  { within: 30, slower: 2 },
]
/** Ties go to the earlier state. */
const STATES: HighwayState[] = ['KL', 'LCL', 'LCR', 'PLCL', 'PLCR']

interface Option {
  state: HighwayState
  lane: number
  cost: number
  points: Point[]
  places: Frenet[]
  hits: TrackedCar | undefined
}

/** The states that stay on the road, and do not reverse the last one. */
export const allowedStates = (lane: number, last: HighwayState, lanes: Lanes): HighwayState[] =>
  STATES.filter((state) => isLane(lane + LANES_MOVED[state], lanes) && LANES_MOVED[state] * LANES_MOVED[last] >= 0)

export class ClassicStrategy implements Strategy {
  readonly #course: Course
  readonly #tracker: Tracker
  #path: Point[] = []
  #places: Frenet[] = []
  #state: HighwayState = 'KL'
  #referenceSpeed = 0

  constructor(course: Course) {
    this.#course = course
    this.#tracker = new Tracker(course)
  }

  locate({ previousPath }: HighwayObservation): number | undefined {
    const driven = pointsDriven(this.#path, previousPath)
    return driven === undefined ? undefined : this.#places[driven].s
  }

  plan(observation: HighwayObservation, place: Frenet): ReturnType<Strategy['plan']> {
    const { settings } = this.#course
    const elapsed = this.#resume(observation, place)
    const cars = this.#tracker.update(observation, place.s, elapsed).filter(({ ahead }) => Math.abs(ahead) < SIGHT)
    const lane = laneAt(place.d, settings)

    const options = this.#generate(observation, place, cars)
    const remaining = options.filter(({ state, hits }) => state === 'KL' || !hits)
    const chosen = remaining.reduce((best, next) => (next.cost < best.cost ? next : best))

    const targetSpeed = this.#topSpeed(chosen, leaderIn(lane, cars, settings))
    this.#referenceSpeed += clamp(targetSpeed - this.#referenceSpeed, -SPEED_STEP, SPEED_STEP)
    this.#state = chosen.state
    this.#path = chosen.points.slice(0, SENT_POINTS)
    this.#places = chosen.places
    const decision = {
      ...place,
      state: chosen.state,
      lane,
      targetLane: chosen.lane,
      targetSpeed,
      emergency: null,
      goal: null,
      predictions: cars.map((car) => predictionOf(car, settings)),
      candidates: options.map((option) => candidateOf(option, chosen)),
    }
    return { path: pointsOf(this.#path), decision }
  }

  /** Keeps what the car has yet to drive, and returns the time that has passed, in s. */
  #resume(observation: HighwayObservation, place: Frenet): number {
    const driven = pointsDriven(this.#path, observation.previousPath)
    if (driven !== undefined) {
      this.#path = this.#path.slice(driven)
      return driven * STEP
    }
    const { road, settings, limits } = this.#course
    const car = motionOf(observation, place, road)
    const kept = takeOver(observation.previousPath, car, road, settings, limits)
    this.#path = kept
    this.#referenceSpeed = Math.max((kept.at(-1) ?? car).speed, Math.min(SPEED_STEP, limits.cruise))
    return STEP
  }

  #generate(observation: HighwayObservation, place: Frenet, cars: TrackedCar[]): Option[] {
    const { road, settings } = this.#course
    const speed = this.#referenceSpeed
    const carLane = laneAt(place.d, settings)
    const room = fuzzy(
      Array.from({ length: settings.lanes }, (_, lane) => leaderIn(lane, cars, settings)?.ahead ?? SIGHT),
    )
    const joint = jointOf(observation, this.#path, observation.speed > 1 ? observation.psi : road.heading(place.s))
    return allowedStates(carLane, this.#state, settings).map((state) => {
      const anchors = anchorsOf(state, place.s, carLane, speed, road, settings)
      const points = this.#path.concat(sampleSpline(joint, anchors, speed, PLANNED_POINTS - this.#path.length))
      let last = place
      const places = points.map(({ x, y }) => (last = road.toFrenet(x, y, last.s + speed * STEP)))
      const hits = firstCollision(places, cars, road)
      const lane = carLane + LANES_MOVED[state]
      return { state, lane, cost: (hits ? COLLISION_COST : 0) + trafficCost(room[lane]), points, places, hits }
    })
  }

  #topSpeed({ state, hits }: Option, leader: TrackedCar | undefined): number {
    const open = Math.min(TOP_SPEED, this.#course.limits.cruise)
    if (hits) return Math.min(open, EMERGENCY_SPEED)
    if (state !== 'KL' || !leader) return open
    const rule = FOLLOWING.find(({ within }) => leader.ahead < within)
    return rule ? clamp(leader.speed - rule.slower, 0, open) : open
  }
}

function predictionOf({ id, s, d, speed }: TrackedCar, lanes: Lanes): Prediction {
  return { id, s, d, speed, hypotheses: [{ lane: laneAt(d, lanes), probability: 1, d }] }
}

function candidateOf(option: Option, chosen: Option): Candidate {
  const { state, lane, cost, places, hits } = option
  const reason = hits ? `it would hit car ${hits.id}` : 'its lane has no more room'
  const shape = places.filter((_, i) => i === 0 || (i + 1) % POINTS_PER_PLACE === 0)
  return { state, lane, cost, rejected: option === chosen ? null : reason, shape }
}
