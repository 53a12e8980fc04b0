// Predicts each car under two hypotheses, that it keeps its lane and that it takes the next, weighed by its sideways motion.
import { clamp } from '../../geometry/scalar.ts'
import { CAR_LENGTH, centreOf, isLane, type Lanes, laneAt } from '../lanes.ts'
import type { TrackedCar } from '../tracking.ts'
import type { Hypothesis } from '../types.ts'

export interface PredictedCar {
  id: number
  /** Metres of s ahead of our car, now. */
  ahead: number
  d: number
  /** m/s of s. */
  speed: number
  freeSpeed: number
  /** m/s². Only braking is counted on to last. */
  braking: number
  hypotheses: Hypothesis[]
  /** The offsets that it may take up, under every hypothesis worth guarding against, in m. */
  leftmost: number
  rightmost: number
  /** The speed of the car that holds it up and so gives it a reason to pull out, in m/s. Undefined if none does. */
  heldTo: number | undefined
}

/** s for which a drift is taken to go on, when judging where it leads. */
const DRIFT_TIME = 1.2
/** A lane change is as likely as not when the drift leads this share of a lane's width from the centre. */
const EVEN_ODDS_SHARE = 0.32
/** m over which the odds grow by a factor of e. */
const ODDS_SCALE = 0.2
/** m. A car this far short of a lane's centre is arriving in that lane, not passing through. */
const ARRIVING = 0.6
/** A hypothesis this likely is guarded against. */
const GUARDED = 0.25
/** A car is held up when its gap, in m, is under this now or will be within this many s. */
const HELD_GAP = 20
const HELD_TIME = 2
/** s for which a gentle change of speed is taken to go on, and the most m/s² that counts as gentle. */
const SETTLING_TIME = 2
const GENTLE = 2.5
/** m/s² from which a car is regaining its speed. */
const PICKING_UP = 1
/** A car under this speed, in m/s, keeps this share of its free speed at each observation: about half in 1.5 s. */
const STOPPED = 1
const STILL_EXPECTED = 0.97
/** m/s². Less braking than this is noise, or a bend. */
const LEAST_BRAKING = 0.5

/** `cars` come rearmost first, and so do their predictions. */
export function predict(cars: TrackedCar[], lanes: Lanes): PredictedCar[] {
  return cars.map((car, index) => {
    const hypotheses = hypothesesOf(car, lanes)
    const heldTo = speedHeldTo(cars, index, lanes)
    car.freeSpeed = freeSpeedOf(car, heldTo !== undefined)
    let leftmost = car.d
    let rightmost = car.d
    for (const { d, probability } of hypotheses) {
      if (probability < GUARDED) continue
      leftmost = Math.min(leftmost, d)
      rightmost = Math.max(rightmost, d)
    }
    const { id, ahead, d, speed, freeSpeed } = car
    const braking = car.acceleration < -LEAST_BRAKING && speed > 0 ? -car.acceleration : 0
    return { id, ahead, d, speed, freeSpeed, braking, hypotheses, leftmost, rightmost, heldTo }
  })
}

/** A car that is held up, brakes hard, has just stopped or is picking up again does not show the speed that it wants. */
function freeSpeedOf({ speed, acceleration, freeSpeed }: TrackedCar, isHeld: boolean): number {
  if (isHeld) return Math.max(freeSpeed, speed)
  const settled = Math.max(0, speed + SETTLING_TIME * clamp(acceleration, -GENTLE, GENTLE))
  if (acceleration <= -GENTLE || acceleration >= PICKING_UP) return Math.max(freeSpeed, settled)
  return speed < STOPPED ? Math.max(freeSpeed * STILL_EXPECTED, settled) : settled
}

function hypothesesOf({ d, drift }: TrackedCar, lanes: Lanes): Hypothesis[] {
  const lane = laneAt(d, lanes)
  const centre = centreOf(lane, lanes)
  const lean = d + drift * DRIFT_TIME - centre
  const side = lean < 0 ? -1 : 1
  const keep = { lane, probability: 1, d: (centre - d) * drift > 0 ? centre : d }
  if (!isLane(lane + side, lanes) || (d - centre) * side < -ARRIVING) return [keep]
  const probability = 1 / (1 + Math.exp((EVEN_ODDS_SHARE * lanes.laneWidth - Math.abs(lean)) / ODDS_SCALE))
  const change = { lane: lane + side, probability, d: centreOf(lane + side, lanes) }
  keep.probability -= probability
  return probability > keep.probability ? [change, keep] : [keep, change]
}

function speedHeldTo(cars: TrackedCar[], index: number, { laneWidth }: Lanes): number | undefined {
  const car = cars[index]
  for (let i = index + 1; i < cars.length; i++) {
    const leader = cars[i]
    if (Math.abs(leader.d - car.d) > 0.75 * laneWidth) continue
    const closing = Math.max(0, car.speed - leader.speed)
    const gap = leader.ahead - car.ahead - CAR_LENGTH
    return gap - closing * HELD_TIME < HELD_GAP ? Math.max(0, Math.min(car.speed, leader.speed)) : undefined
  }
  return undefined
}

/** A car's speed after `time`, in m/s of s. */
export const speedAfter = ({ speed, braking }: PredictedCar, time: number): number =>
  braking > 0 ? Math.max(0, speed - braking * time) : speed

/** How far ahead of our car's present place a car is after `time`, in m of s. */
export function aheadAfter(car: PredictedCar, time: number): number {
  const moving = car.braking > 0 ? Math.min(time, car.speed / car.braking) : time
  return car.ahead + moving * (car.speed - (car.braking * moving) / 2)
}
