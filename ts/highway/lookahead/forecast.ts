// A coarse forecast of the traffic: each car tends to its free speed in its likeliest lane, and queues behind a slower one.
import { CAR_LENGTH, centreOf, type Lanes } from '../lanes.ts'
import { contestReach, contests, gapNeededAhead, gapNeededBehind, type Stopping } from './gaps.ts'
import { aheadAfter, type PredictedCar, speedAfter } from './prediction.ts'
import { IN_THE_WAY, sidewaysGap } from './scene.ts'

/** s between two moments of the forecast, and their number. */
export const TICK = 0.5
export const TICKS = 80

/** s: the time constant with which a car reaches its free speed. */
const SETTLING_TIME = 2
/** m/s² with which it speeds up at most. Harder braking than this, for no reason that we can see, lasts some ticks. */
const BRISKEST = 2.5
const BRAKING_TICKS = 2
/** m between bumpers in a queue, and under which a car counts as held up. */
const QUEUE_GAP = 11
const HELD_GAP = 16
/** Ticks for which a car that may be changing lane takes up both. */
const CHANGE_TICKS = 3

export const NOBODY = -1

/** Our car at one tick. */
export interface Moment {
  tick: number
  lane: number
  /** Metres of s ahead of its present place. */
  ahead: number
  speed: number
}

/** Cars go by their index. Each list holds every car at tick 0, then every car at tick 1, and so on. */
export class Forecast {
  #count = 0
  /** Metres of s ahead of our car's present place. */
  #ahead = new Float64Array(0)
  #speed = new Float64Array(0)
  /** The lanes that a car takes up, one bit each. */
  #lanes = new Uint8Array(0)
  /** 1 where a car is held up. */
  #held = new Uint8Array(0)

  /** Tick 0 is `startTime` seconds from now. */
  update(cars: PredictedCar[], startTime: number, lanes: Lanes): void {
    const count = cars.length
    this.#resize(count)
    cars.forEach((car, i) => {
      this.#ahead[i] = aheadAfter(car, startTime)
      this.#speed[i] = Math.max(0, speedAfter(car, startTime))
      this.#lanes[i] = lanesTaken(car, lanes)
      this.#held[i] = car.heldTo === undefined ? 0 : 1
    })
    for (let tick = 1; tick <= TICKS; tick++) {
      for (let car = 0; car < count; car++) this.#advance(car, cars[car], tick)
    }
  }

  /** The gap between bumpers, in m, from a car at `ownAhead` to car `car`. */
  gapTo(car: number, tick: number, ownAhead: number): number {
    return this.#ahead[tick * this.#count + car] - ownAhead - CAR_LENGTH
  }

  speedOf(car: number, tick: number): number {
    return this.#speed[tick * this.#count + car]
  }

  isIn(lane: number, car: number, tick: number): boolean {
    return (this.#lanes[tick * this.#count + car] & (1 << lane)) !== 0
  }

  /** The nearest car in `lane` beyond `ownAhead`, or NOBODY. */
  leaderIn(lane: number, tick: number, ownAhead: number): number {
    let leader = NOBODY
    let nearest = Infinity
    for (let car = 0, at = tick * this.#count; car < this.#count; car++, at++) {
      const ahead = this.#ahead[at]
      if (!(this.#lanes[at] & (1 << lane)) || ahead <= ownAhead || ahead >= nearest) continue
      leader = car
      nearest = ahead
    }
    return leader
  }

  /** Whether our car could move one lane to `side`. It is the forecast's version of `gapFault`. */
  hasRoom({ tick, lane, ahead, speed }: Moment, side: number, stopping: Stopping): boolean {
    const farLane = lane + 2 * side
    for (let car = 0, at = tick * this.#count; car < this.#count; car++, at++) {
      const lead = this.#ahead[at] - ahead
      const carSpeed = this.#speed[at]
      if (this.isIn(lane + side, car, tick)) {
        const needed = lead > 0 ? gapNeededAhead(speed, carSpeed, stopping) : gapNeededBehind(speed, carSpeed)
        if (Math.abs(lead) - CAR_LENGTH < needed) return false
      } else if (farLane >= 0 && this.isIn(farLane, car, tick)) {
        if (contests(lead, speed - carSpeed, contestReach(this.#held[at] === 1))) return false
      }
    }
    return true
  }

  /** Moves a car on to `tick`. */
  #advance(car: number, prediction: PredictedCar, tick: number): void {
    const now = tick * this.#count + car
    const ahead = this.#ahead[now - this.#count]
    const speed = this.#speed[now - this.#count]
    const { lane } = prediction.hypotheses[0]
    const leader = this.leaderIn(lane, tick - 1, ahead)
    const gap = leader === NOBODY ? Infinity : this.gapTo(leader, tick - 1, ahead)
    const queueing = leader === NOBODY ? Infinity : this.speedOf(leader, tick - 1) + Math.max(-1, gap - QUEUE_GAP)
    this.#speed[now] = Math.max(0, Math.min(speed + accelerationOf(prediction, speed, tick) * TICK, queueing))
    this.#ahead[now] = ahead + this.#speed[now] * TICK
    this.#lanes[now] = (1 << lane) | (tick < CHANGE_TICKS ? this.#lanes[car] : 0)
    this.#held[now] = gap < HELD_GAP ? 1 : 0
  }

  #resize(count: number): void {
    this.#count = count
    const size = count * (TICKS + 1)
    if (size <= this.#ahead.length) return
    this.#ahead = new Float64Array(size)
    this.#speed = new Float64Array(size)
    this.#lanes = new Uint8Array(size)
    this.#held = new Uint8Array(size)
  }
}

/** What a car does at `tick` if nothing is in its way, in m/s². */
function accelerationOf({ braking, freeSpeed, heldTo }: PredictedCar, speed: number, tick: number): number {
  if (tick <= BRAKING_TICKS && heldTo === undefined && braking > BRISKEST) return -braking
  return Math.min(BRISKEST, (freeSpeed - speed) / SETTLING_TIME)
}

function lanesTaken(car: PredictedCar, lanes: Lanes): number {
  let taken = 0
  for (let lane = 0; lane < lanes.lanes; lane++) {
    const centre = centreOf(lane, lanes)
    if (sidewaysGap(car, centre, centre) < IN_THE_WAY) taken |= 1 << lane
  }
  return taken
}
