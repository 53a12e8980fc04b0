// Twelve cars around the controlled one. They choose lanes by MOBIL: a change must gain more than it costs the car behind.
import type { Random } from '../../common/random.ts'
import type { Road } from '../../geometry/road.ts'
import { CAR_LENGTH, CAR_WIDTH, centreOf, isLane, type Lanes, laneAt } from '../../highway/lanes.ts'
import { crowding, Driver } from './driver.ts'
import type { Vehicle } from './vehicle.ts'

export const FLEET_SIZE = 12
/** Cars in play for each lane, so that a narrow road is no more crowded than a wide one. */
const CARS_PER_LANE = 4
/** m from the controlled car beyond which a car leaves play. */
const RANGE = 220
/** Where a car comes into play, in m ahead, and its speed as a share of the limit. Slower cars are met, faster ones catch up. */
const ENTRIES = [
  { nearest: 130, furthest: 210, slowest: 0.62, fastest: 0.92 },
  { nearest: -140, furthest: -70, slowest: 0.9, fastest: 1.15 },
]
/** Steps between two rounds of decisions. */
const DECISION_STEPS = 25
/** m/s² that a lane change must gain, and the most braking that it may force on anyone. */
const LEAST_GAIN = 0.25
const SAFE_BRAKING = 3
/** s of headway that the car behind is assumed to want, and m between bumpers that no change goes under. */
const ASSUMED_HEADWAY = 0.9
const LEAST_GAP = 8
/** s that a lane change takes, and s from the start of one to the next. */
const QUICKEST_CHANGE = 2.5
const SLOWEST_CHANGE = 4.5
const CHANGE_INTERVAL = 7
/** m/s under which a car stays in its lane. */
const SLOWEST_TO_CHANGE = 5
/** m sideways beyond its own width within which the controlled car counts as in a lane. */
const NOTICE = 0.7

export interface TrafficRules extends Lanes {
  speedLimit: number
}

export class Traffic {
  /** By id. A car that is out of play is undefined. */
  readonly fleet: (Driver | undefined)[] = Array.from({ length: FLEET_SIZE }, () => undefined)
  /** The cars in play. */
  cars: Driver[] = []
  readonly #road: Road
  readonly #rules: TrafficRules
  readonly #ego: Vehicle
  readonly #random: Random
  #steps = 0

  constructor(road: Road, rules: TrafficRules, ego: Vehicle, random: Random) {
    this.#road = road
    this.#rules = rules
    this.#ego = ego
    this.#random = random
  }

  step(): void {
    if (this.#steps++ % DECISION_STEPS === 0) {
      this.#renew()
      for (const car of this.cars) this.#considerChange(car)
    }
    for (const car of this.cars) {
      const inLane = (lane: number): number => car.accelerationBehind(this.neighbour(car, lane, 1))
      car.step(car.fromLane === car.lane ? inLane(car.lane) : Math.min(inLane(car.lane), inLane(car.fromLane)))
    }
  }

  /** The nearest vehicle in `lane` that is ahead of `of` (direction 1) or behind it (−1). */
  neighbour(of: Vehicle, lane: number, direction: 1 | -1): Vehicle | undefined {
    let nearest: Vehicle | undefined
    let least = Infinity
    const consider = (other: Vehicle): void => {
      const distance = direction * this.#road.ahead(of.s, other.s)
      if (other === of || distance < 0 || distance >= least) return
      nearest = other
      least = distance
    }
    for (const car of this.cars) if (car.lane === lane || car.fromLane === lane) consider(car)
    if (Math.abs(this.#ego.d - centreOf(lane, this.#rules)) < CAR_WIDTH + NOTICE) consider(this.#ego)
    return nearest
  }

  /** Between bumpers, in m. It is infinite if there is no other vehicle. */
  gap(a: Vehicle, b: Vehicle | undefined): number {
    return b ? Math.abs(this.#road.ahead(a.s, b.s)) - CAR_LENGTH : Infinity
  }

  /** Takes distant cars out of play, and tries to bring one in. */
  #renew(): void {
    const random = this.#random
    const { lanes, speedLimit } = this.#rules
    for (const car of this.cars) if (this.gap(car, this.#ego) > RANGE) this.fleet[car.id] = undefined
    const id = this.fleet.indexOf(undefined)
    const { nearest, furthest, slowest, fastest } = ENTRIES[random.below(ENTRIES.length)]
    const s = this.#ego.s + random.between(nearest, furthest)
    const start = { s, lane: random.below(lanes), speed: speedLimit * random.between(slowest, fastest) }
    this.cars = this.fleet.filter((car) => car !== undefined)
    if (id < 0 || id >= CARS_PER_LANE * lanes) return
    const car = new Driver(id, start, this.#road, this.#rules, random)
    // On a short loop, far ahead is just behind.
    if (this.gap(car, this.#ego) < 5 * LEAST_GAP || this.#burdenOf(car, car.lane) > SAFE_BRAKING / 2) return
    this.fleet[id] = car
    this.cars.push(car)
  }

  #considerChange(car: Driver): void {
    if (car.sinceChange < CHANGE_INTERVAL || car.fromLane !== car.lane || car.speed < SLOWEST_TO_CHANGE) return
    const present = car.accelerationBehind(this.neighbour(car, car.lane, 1))
    for (const lane of [car.lane - 1, car.lane + 1]) {
      if (!isLane(lane, this.#rules) || this.#isContested(car, lane)) continue
      const burden = this.#burdenOf(car, lane)
      const gain = car.accelerationBehind(this.neighbour(car, lane, 1)) - present - car.politeness * burden
      if (burden > SAFE_BRAKING || gain < LEAST_GAIN) continue
      car.changeTo(lane, this.#random.between(QUICKEST_CHANGE, SLOWEST_CHANGE))
      return
    }
  }

  /** Whether the controlled car is alongside and has begun to move into `lane` from its other side. */
  #isContested(car: Driver, lane: number): boolean {
    const ego = this.#ego
    const egoLane = laneAt(ego.d, this.#rules)
    const towards = (this.#road.heading(ego.s) - ego.psi) * (lane - egoLane)
    return egoLane === 2 * lane - car.lane && Math.sin(towards) > 0.02 && this.gap(car, ego) < LEAST_GAP
  }

  /** The hardest braking, in m/s², that `car` would cause in `lane`, to itself or to the vehicle behind. */
  #burdenOf(car: Driver, lane: number): number {
    const leader = this.neighbour(car, lane, 1)
    const follower = this.neighbour(car, lane, -1)
    if (Math.min(this.gap(car, leader), this.gap(car, follower)) < LEAST_GAP) return Infinity
    return Math.max(
      leader ? crowding(car, leader, ASSUMED_HEADWAY, this.#road) : 0,
      follower ? crowding(follower, car, ASSUMED_HEADWAY, this.#road) : 0,
    )
  }
}
