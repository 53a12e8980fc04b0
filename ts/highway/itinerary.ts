// Where the car has to be: out of each lane before it closes, and in the goal's lane by the goal.
import { clamp, mix, wrap } from '../geometry/scalar.ts'
import { laneAt } from './lanes.ts'
import { type Motion, stretchAt } from './motion.ts'
import type { Closure, Goal, HighwaySettings } from './settings.ts'
import type { TrackedCar } from './tracking.ts'
import { STANDSTILL_GAP } from './traffic-model.ts'
import type { Course, HighwayDecision } from './types.ts'

/** Places are in the metres of our own lane, ahead of our car. */
export interface Itinerary {
  lanes: number
  closures: Closure[]
  /** While it is ahead and in reach. */
  goal: Goal | undefined
  /** m/s. */
  cruise: number
  /** For each lane, the seconds to allow for getting into it on the way to the goal. */
  mergeTimes: number[]
}

/** s that a lane change takes, and that are allowed for finding its gap too. */
export const CHANGE_TIME = 3
export const MERGE_TIME = 10
/** s allowed for each lane on the way to a goal, from an empty one to one with no gap within `range` m. */
const CROWDING = { empty: 4, full: 13, range: 150 }
/** No goal is worth slowing to less than this share of the cruising speed. */
const SLOWEST_SHARE = 0.4
/** m within which closures are minded. */
const SIGHT = 2000

export class Navigator {
  goalStatus: HighwayDecision['goal'] = null
  #goal: Goal | null = null
  /** Metres of s to the goal, and the place from which they were measured. On a loop, only its next passing counts. */
  #remaining = 0
  #s = 0

  /** `lane` is the one that the car is in or moving to. */
  update(own: Motion, lane: number, cars: TrackedCar[], course: Course): Itinerary {
    const { road, settings, limits } = course
    const { goal, car } = settings
    if (goal?.lane !== this.#goal?.lane || goal?.s !== this.#goal?.s) {
      this.#goal = goal
      this.goalStatus = goal && 'ahead'
      this.#remaining = goal ? (road.closed ? wrap(goal.s - own.s, road.length) : goal.s - own.s) : 0
    } else this.#remaining -= road.ahead(this.#s, own.s)
    this.#s = own.s
    const stretch = stretchAt(road, own.s, own.d)
    const ahead = this.#remaining * stretch
    if (goal && this.goalStatus === 'ahead') {
      // The last change need only be half done.
      const needed = (Math.abs(goal.lane - lane) - 0.5) * Math.max(CHANGE_TIME * own.speed, 2 * car.length)
      // A path is planned from some way ahead, so a change for after the goal can be chosen just before it.
      const isInLane = laneAt(own.d, settings) === goal.lane
      if (ahead <= 0) this.goalStatus = isInLane ? 'reached' : 'abandoned'
      else if ((ahead < needed && !isInLane) || isClosed(goal, settings.closures)) this.goalStatus = 'abandoned'
    }
    return {
      lanes: settings.lanes,
      closures: closuresAround(own, stretch, course),
      goal: goal && this.goalStatus === 'ahead' ? { lane: goal.lane, s: ahead } : undefined,
      cruise: limits.cruise,
      mergeTimes: goal ? Array.from({ length: settings.lanes }, (_, one) => mergeTimeOf(one, cars, settings)) : [],
    }
  }
}

const isClosed = (goal: Goal, closures: Closure[]): boolean =>
  closures.some(({ lane, from, to }) => lane === goal.lane && from < goal.s && goal.s < to)

function closuresAround(own: Motion, stretch: number, { road, settings }: Course): Closure[] {
  const s = road.closed ? wrap(own.s, road.length) : own.s
  const around: Closure[] = []
  for (const lap of road.closed ? [-road.length, 0, road.length] : [0]) {
    for (const closure of settings.closures) {
      const from = (lap + closure.from - s) * stretch
      const to = Math.min(2 * SIGHT, (lap + Math.min(closure.to, road.closed ? road.length : Infinity) - s) * stretch)
      if (from < SIGHT && to > -settings.car.length) around.push({ lane: closure.lane, from, to })
    }
  }
  return around
}

/** `cars` come rearmost first. Each takes up its own length, and the time gap before and behind it. */
function mergeTimeOf(lane: number, cars: TrackedCar[], settings: HighwaySettings): number {
  const { empty, full, range } = CROWDING
  let [from, free] = [-range, 0]
  for (const { d, ahead, length, speed } of cars) {
    if (laneAt(d, settings) !== lane) continue
    const reach = (length + settings.car.length) / 2 + STANDSTILL_GAP + speed * (settings.timeGap ?? 0)
    free += Math.max(0, Math.min(range, ahead - reach) - from)
    from = Math.max(from, ahead + reach)
  }
  free += Math.max(0, range - from)
  // The wait for a gap grows slowly until the lane is nearly full.
  return mix(empty, full, (1 - free / (2 * range)) ** 3)
}

/** The seconds to allow for all the changes from `lane` to `goalLane`. */
function timeToCross({ mergeTimes }: Itinerary, lane: number, goalLane: number): number {
  let time = 0
  for (let one = goalLane; one !== lane; one += Math.sign(lane - goalLane)) time += mergeTimes[one]
  return time
}

/** How far `lane` goes on from `ahead`. It is negative within a closure. */
export function openFor({ closures }: Itinerary, lane: number, ahead: number): number {
  let open = Infinity
  for (const closure of closures)
    if (closure.lane === lane && closure.to > ahead) open = Math.min(open, closure.from - ahead)
  return open
}

/**
 * How pressing it is to leave `lane` at `ahead`, in lane changes yet to make. The car can wait at a lane's end but not at
 * an exit, so a goal presses sooner and harder: each of its changes fades in over the time allowed for it.
 */
export function lanesToGo(itinerary: Itinerary, lane: number, ahead: number): number {
  const { goal, cruise, lanes } = itinerary
  let toGoal = 0
  if (goal && goal.lane !== lane) {
    const away = Math.abs(goal.lane - lane)
    const notice = (cruise * timeToCross(itinerary, lane, goal.lane)) / away
    toGoal = clamp(away + 1 - (goal.s - ahead) / notice, 0, away)
  }
  const open = openFor(itinerary, lane, ahead)
  // Where the whole road ends, there is nowhere better to be.
  for (let other = 0; open < MERGE_TIME * cruise && other < lanes; other++) {
    if (openFor(itinerary, other, ahead + Math.max(0, open)) > 0) return Math.max(toGoal, 0.5)
  }
  return toGoal
}

/** The highest speed, in m/s, that leaves time to find a gap for each lane between `lane` and the goal's. */
export function speedForGoal(itinerary: Itinerary, lane: number, ahead: number): number {
  const { goal, cruise } = itinerary
  if (!goal || goal.lane === lane || ahead > goal.s) return Infinity
  return Math.max(SLOWEST_SHARE * cruise, (goal.s - ahead) / timeToCross(itinerary, lane, goal.lane))
}
