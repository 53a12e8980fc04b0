// A coarse forecast of the traffic: each car tends to its free speed in its likeliest lane, and queues behind a slower one.
import { CAR_LENGTH, centreOf, type Lanes } from '../lanes.ts'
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

/** Each list holds every car at tick 0, then every car at tick 1, and so on. */
export class Forecast {
  count = 0
  /** Metres of s ahead of our car's present place. */
  ahead = new Float64Array(0)
  speed = new Float64Array(0)
  /** The lanes that a car takes up, one bit each. */
  lanes = new Uint8Array(0)
  /** 1 where a car is held up. */
  held = new Uint8Array(0)

  /** Tick 0 is `startTime` seconds from now. */
  update(cars: PredictedCar[], startTime: number, lanes: Lanes): void {
    const count = cars.length
    this.#resize(count)
    cars.forEach((car, i) => {
      this.ahead[i] = aheadAfter(car, startTime)
      this.speed[i] = Math.max(0, speedAfter(car, startTime))
      this.lanes[i] = lanesTaken(car, lanes)
      this.held[i] = car.heldTo === undefined ? 0 : 1
    })
    for (let tick = 1; tick <= TICKS; tick++) {
      const before = (tick - 1) * count
      for (let i = 0; i < count; i++) {
        const { lane } = cars[i].hypotheses[0]
        const acceleration = accelerationOf(cars[i], this.speed[before + i], tick)
        this.held[before + count + i] = this.#advance(before, i, lane, acceleration) < HELD_GAP ? 1 : 0
        this.lanes[before + count + i] = (1 << lane) | (tick < CHANGE_TICKS ? this.lanes[i] : 0)
      }
    }
  }

  /** Moves car i on from the tick that starts at index `before`, and returns its gap to the car ahead. */
  #advance(before: number, i: number, lane: number, acceleration: number): number {
    const here = this.ahead[before + i]
    let gap = Infinity
    let leaderSpeed = 0
    for (let other = before; other < before + this.count; other++) {
      const distance = this.ahead[other] - here
      if (distance <= 0 || distance - CAR_LENGTH >= gap || !(this.lanes[other] & (1 << lane))) continue
      gap = distance - CAR_LENGTH
      leaderSpeed = this.speed[other]
    }
    const free = this.speed[before + i] + acceleration * TICK
    const speed = Math.max(0, Math.min(free, leaderSpeed + Math.max(-1, gap - QUEUE_GAP)))
    this.speed[before + this.count + i] = speed
    this.ahead[before + this.count + i] = here + speed * TICK
    return gap
  }

  #resize(count: number): void {
    this.count = count
    const size = count * (TICKS + 1)
    if (size <= this.ahead.length) return
    this.ahead = new Float64Array(size)
    this.speed = new Float64Array(size)
    this.lanes = new Uint8Array(size)
    this.held = new Uint8Array(size)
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
