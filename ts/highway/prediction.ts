// Predicts each car under two hypotheses, that it keeps its lane and that it takes the next, weighed by its sideways
// motion. A closure is an obstacle too: one that stands, and fills its lane.
import { clamp, mix } from '../geometry/scalar.ts'
import { centreOf, isLane, type Lanes, laneAt } from './lanes.ts'
import type { Closure, HighwaySettings } from './settings.ts'
import { type TrackedCar, WEAVE } from './tracking.ts'
import {
  COMFORTABLE_BRAKING,
  REACTION_TIME,
  SETTLING_TIME,
  SHORTEST_ACCEPTED_GAP,
  SIDE_MARGIN,
  STANDING,
  STANDSTILL_GAP,
} from './traffic-model.ts'
import type { Hypothesis } from './types.ts'

/** Distances and speeds along the road are in the metres of our own lane, from our car's present place. */
export interface Obstacle {
  /** Undefined for a closure. */
  id: number | undefined
  /** Its centre. */
  ahead: number
  d: number
  /** How far apart its centre and ours are when the outlines touch: along the road, and across it. */
  span: number
  breadth: number
  /** The offsets that its centre may take, under every hypothesis worth guarding against. */
  leftmost: number
  rightmost: number
  /** Its likeliest lane, which for a car beside the road is none of ours. */
  lane: number
  hypotheses: Hypothesis[]
  speed: number
  /** What it would do on an open road. */
  freeSpeed: number
  /** m/s². Only braking is counted on to last. */
  braking: number
  /** The speed of the car that holds it up and so gives it a reason to pull out. Undefined if none does. */
  heldTo: number | undefined
  /** Whether it has a gap that it might take. */
  gaps: { left: boolean; right: boolean }
}

/** A lane change is as likely as not when the drift leads `share` of a lane from the centre, give or take `spread` m. */
const EVEN_ODDS = { share: 0.32, spread: 0.2 }
/** A hypothesis this likely is guarded against. */
const GUARDED = 0.25
/** m/s² under which a change of speed is noise, or a bend. */
const LEAST_ACCELERATION = 1
/** m within which a slow car counts as held up by the one ahead. */
const HELD_GAP = 20
/** How far a free speed moves towards what is seen, in each observation: while the car drives, and while it stands. */
const LEARNING = { driving: 0.1, standing: 0.03 }

export const nameOf = ({ id, lane }: Obstacle): string =>
  id === undefined ? `the closure of lane ${lane}` : `car ${id}`

/** `cars` come rearmost first, and so do their predictions. `stretch` is the metres of our lane in each metre of s. */
export function predict(cars: TrackedCar[], stretch: number, settings: HighwaySettings): Obstacle[] {
  return cars.map((car, index) => {
    const hypotheses = hypothesesOf(car, settings)
    const heldTo = speedHeldTo(cars, index)
    car.freeSpeed = freeSpeedOf(car, heldTo !== undefined)
    const [likeliest, other] = hypotheses
    const guarded = other?.probability >= GUARDED ? other : likeliest
    return {
      id: car.id,
      ahead: car.ahead * stretch,
      d: car.d,
      span: (car.length + settings.car.length) / 2,
      breadth: (car.width + settings.car.width) / 2,
      leftmost: Math.min(car.d, likeliest.d, guarded.d),
      rightmost: Math.max(car.d, likeliest.d, guarded.d),
      lane: Math.floor(likeliest.d / settings.laneWidth),
      hypotheses,
      speed: car.speed * stretch,
      freeSpeed: car.freeSpeed * stretch,
      braking: car.acceleration < -LEAST_ACCELERATION && car.speed > 0 ? -car.acceleration : 0,
      heldTo: heldTo && heldTo * stretch,
      gaps: gapsBeside(car, cars, settings),
    }
  })
}

/** `from` and `to` count from our car. */
export function closedLane({ lane, from, to }: Closure, settings: HighwaySettings): Obstacle {
  const d = centreOf(lane, settings)
  const span = (to - from + settings.car.length) / 2
  const breadth = (settings.laneWidth + settings.car.width) / 2
  return {
    id: undefined,
    ahead: (from + to) / 2,
    d,
    span,
    breadth,
    leftmost: d,
    rightmost: d,
    lane,
    hypotheses: [],
    speed: 0,
    freeSpeed: 0,
    braking: 0,
    heldTo: undefined,
    gaps: { left: false, right: false },
  }
}

/** A car that is held up, brakes hard, has just stopped or is picking up again does not show the speed that it wants. */
function freeSpeedOf({ speed, acceleration, freeSpeed }: TrackedCar, isHeld: boolean): number {
  if (isHeld) return Math.max(freeSpeed, speed)
  const settled = Math.max(0, speed + SETTLING_TIME * clamp(acceleration, -COMFORTABLE_BRAKING, COMFORTABLE_BRAKING))
  if (acceleration <= -COMFORTABLE_BRAKING || acceleration >= LEAST_ACCELERATION) return Math.max(freeSpeed, settled)
  return mix(freeSpeed, settled, speed < STANDING ? LEARNING.standing : LEARNING.driving)
}

function hypothesesOf({ d, drift, isArriving }: TrackedCar, lanes: Lanes): Hypothesis[] {
  // Beside the road there may be a ramp, which counts as one more lane.
  const lane = Math.floor(d / lanes.laneWidth)
  const centre = centreOf(lane, lanes)
  const lean = d + drift * REACTION_TIME - centre
  const side = lean < 0 ? -1 : 1
  // A car that stands astride a line, or drives beside the road, stays there until it is seen to move.
  const keep = {
    lane: laneAt(d, lanes),
    probability: 1,
    d: (centre - d) * drift > 0 && Math.abs(drift) > WEAVE.drift ? centre : d,
  }
  if (!isLane(lane + side, lanes) || isArriving || side * drift < WEAVE.drift) return [keep]
  const probability = 1 / (1 + Math.exp((EVEN_ODDS.share * lanes.laneWidth - Math.abs(lean)) / EVEN_ODDS.spread))
  const change = { lane: lane + side, probability, d: centreOf(lane + side, lanes) }
  keep.probability -= probability
  return probability > keep.probability ? [change, keep] : [keep, change]
}

function speedHeldTo(cars: TrackedCar[], index: number): number | undefined {
  const car = cars[index]
  for (let i = index + 1; i < cars.length; i++) {
    const leader = cars[i]
    if (Math.abs(leader.d - car.d) > (leader.width + car.width) / 2 + 2 * SIDE_MARGIN) continue
    const gap = leader.ahead - car.ahead - (leader.length + car.length) / 2
    const soon = gap - Math.max(0, car.speed - leader.speed) * SETTLING_TIME
    const isHeld = soon < Math.max(HELD_GAP, STANDSTILL_GAP + car.speed * REACTION_TIME)
    return isHeld ? Math.max(0, Math.min(car.speed, leader.speed)) : undefined
  }
  return undefined
}

/** A car that is within the shortest accepted gap of this one, and will stay so, shuts it out of its lane. */
function gapsBeside(car: TrackedCar, cars: TrackedCar[], lanes: Lanes): Obstacle['gaps'] {
  const gaps = { left: true, right: true }
  const lane = laneAt(car.d, lanes)
  for (const other of cars) {
    const lead = other.ahead - car.ahead
    const furthest = Math.max(Math.abs(lead), Math.abs(lead + (other.speed - car.speed) * SETTLING_TIME))
    if (furthest - (other.length + car.length) / 2 >= SHORTEST_ACCEPTED_GAP * car.speed) continue
    const side = laneAt(other.d, lanes) - lane
    if (side === -1) gaps.left = false
    if (side === 1) gaps.right = false
  }
  return gaps
}

export const hasGap = ({ gaps }: Obstacle, side: number): boolean => (side < 0 ? gaps.left : gaps.right)

export const speedAfter = ({ speed, braking }: Obstacle, time: number): number =>
  braking > 0 ? Math.max(0, speed - braking * time) : speed

export function aheadAfter({ ahead, speed, braking }: Obstacle, time: number): number {
  const moving = braking > 0 ? Math.min(time, speed / braking) : time
  return ahead + moving * (speed - (braking * moving) / 2)
}

/** The room, in m, between its outline under any hypothesis and ours anywhere from offset `from` to `to`. */
export const sideGap = (other: Obstacle, from: number, to = from): number =>
  Math.max(other.leftmost - Math.max(from, to), Math.min(from, to) - other.rightmost) - other.breadth
