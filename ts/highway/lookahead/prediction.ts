// Predicts each car under two hypotheses, that it keeps its lane and that it takes the next, weighed by its sideways
// motion. A closure is an obstacle too: one that stands, and fills its lane.
import { clamp, mix, wrap } from '../../geometry/scalar.ts'
import { centreOf, isLane, type Lanes, laneAt } from '../lanes.ts'
import type { Motion } from '../motion.ts'
import { type TrackedCar, WEAVE } from '../tracking.ts'
import type { Course, Hypothesis } from '../types.ts'
import { COMFORTABLE_BRAKING, REACTION_TIME, STANDSTILL_GAP } from './gaps.ts'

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
}

/** A lane change is as likely as not when the drift leads `share` of a lane from the centre, give or take `spread` m. */
const EVEN_ODDS = { share: 0.32, spread: 0.2 }
/** A hypothesis this likely is guarded against. */
const GUARDED = 0.25
/** s for which a change of speed is taken to go on, and the m/s² under which it is noise, or a bend. */
export const SETTLING_TIME = 2
const LEAST_ACCELERATION = 0.5
/** m within which closures are minded. */
const SIGHT = 2000

export const nameOf = ({ id, lane }: Obstacle): string =>
  id === undefined ? `the closure of lane ${lane}` : `car ${id}`

/** `cars` come rearmost first, and so do their predictions. `stretch` is the metres of our lane in each metre of s. */
export function predict(cars: TrackedCar[], stretch: number, { settings }: Course): Obstacle[] {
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
    }
  })
}

/** The closures in sight. One that the car is already in is left out: to stop there would help nobody. */
export function closuresAround(own: Motion, stretch: number, { road, settings }: Course): Obstacle[] {
  const s = road.closed ? wrap(own.s, road.length) : own.s
  return settings.closures.flatMap(({ lane, from, to }) =>
    (road.closed ? [-road.length, 0, road.length] : [0]).flatMap((lap) => {
      const start = (lap + from - s) * stretch
      const end = Math.min(2 * SIGHT, (lap + (road.closed ? Math.min(to, road.length) : to) - s) * stretch)
      if (start > SIGHT || end < -settings.car.length || (start < 0 && lane === laneAt(own.d, settings))) return []
      const d = centreOf(lane, settings)
      const span = (end - start + settings.car.length) / 2
      const breadth = (settings.laneWidth + settings.car.width) / 2
      const place = { id: undefined, ahead: (start + end) / 2, d, span, breadth, leftmost: d, rightmost: d, lane }
      return { ...place, hypotheses: [], speed: 0, freeSpeed: 0, braking: 0, heldTo: undefined }
    }),
  )
}

/** A car that is held up, brakes hard, has just stopped or is picking up again does not show the speed that it wants. */
function freeSpeedOf({ speed, acceleration, freeSpeed }: TrackedCar, isHeld: boolean): number {
  if (isHeld) return Math.max(freeSpeed, speed)
  const settled = Math.max(0, speed + SETTLING_TIME * clamp(acceleration, -COMFORTABLE_BRAKING, COMFORTABLE_BRAKING))
  if (acceleration <= -COMFORTABLE_BRAKING || acceleration >= 2 * LEAST_ACCELERATION)
    return Math.max(freeSpeed, settled)
  // The longer that a car stands, the less it is expected to move off.
  return speed < 1 ? Math.max(0.97 * freeSpeed, settled) : mix(freeSpeed, settled, 0.1)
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
    if (Math.abs(leader.d - car.d) > (leader.width + car.width) / 2 + 0.5) continue
    const gap = leader.ahead - car.ahead - (leader.length + car.length) / 2
    const soon = gap - Math.max(0, car.speed - leader.speed) * SETTLING_TIME
    return isHeldAt(soon, car.speed) ? Math.max(0, Math.min(car.speed, leader.speed)) : undefined
  }
  return undefined
}

export const isHeldAt = (gap: number, speed: number): boolean =>
  gap < Math.max(20, STANDSTILL_GAP + speed * REACTION_TIME)

export const speedAfter = ({ speed, braking }: Obstacle, time: number): number =>
  braking > 0 ? Math.max(0, speed - braking * time) : speed

export function aheadAfter({ ahead, speed, braking }: Obstacle, time: number): number {
  const moving = braking > 0 ? Math.min(time, speed / braking) : time
  return ahead + moving * (speed - (braking * moving) / 2)
}

/** The room, in m, between its outline under any hypothesis and ours anywhere from offset `from` to `to`. */
export const sideGap = (other: Obstacle, from: number, to = from): number =>
  Math.max(other.leftmost - Math.max(from, to), Math.min(from, to) - other.rightmost) - other.breadth
