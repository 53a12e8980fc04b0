// Twelve cars around the controlled one. They choose lanes by MOBIL: a change must gain more than it costs the car behind.
import type { Random } from '../../common/random.ts'
import type { Road } from '../../geometry/road.ts'
import { CAR_LENGTH, CAR_WIDTH, centreOf, isLane, laneAt } from '../../highway/lanes.ts'
import type { HighwaySettings } from '../../highway/settings.ts'
import { crowding, Driver } from './driver.ts'
import { openAhead } from './layout.ts'
import { gapBetween, type Vehicle } from './vehicle.ts'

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
/** m that the controlled car must reach into a lane before it counts as in it. */
const NOTICE = 0.075
/** m before a lane's end at which its cars wait for a gap, and within which they want to be out of it. */
const WAITING_ROOM = 45
const MERGING_ROOM = 250
/** A truck's size in m, its top speed as a share of the limit, and how many vehicles are trucks, if any are. */
const TRUCK = { length: 16, width: 2.5, fastest: 0.8, share: 0.3 }

export interface TrafficRules extends Pick<HighwaySettings, 'lanes' | 'laneWidth' | 'speedLimit' | 'closures'> {
  trucks: boolean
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
      const end = { s: car.s + this.#openAhead(car, car.lane) - WAITING_ROOM, speed: 0, length: 0 }
      const stopping = end.s - car.s < MERGING_ROOM ? car.accelerationBehind(end) : Infinity
      car.step(Math.min(inLane(car.lane), car.fromLane === car.lane ? stopping : inLane(car.fromLane)))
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
    if (Math.abs(this.#ego.d - centreOf(lane, this.#rules)) < (this.#ego.width + this.#rules.laneWidth) / 2 - NOTICE)
      consider(this.#ego)
    return nearest
  }

  /** Between bumpers, in m. It is infinite if there is no other vehicle. */
  gap(a: Vehicle, b: Vehicle | undefined): number {
    return b ? gapBetween(a, b, this.#road) : Infinity
  }

  /** How far `lane` goes on from the vehicle's tail, in m. */
  #openAhead({ s, length }: Vehicle, lane: number): number {
    return openAhead(this.#road, this.#rules.closures, lane, s - length / 2)
  }

  /** Whether `car` could drive on in `lane` without having to leave it at once. */
  isOpenTo(car: Vehicle, lane: number): boolean {
    return isLane(lane, this.#rules) && this.#openAhead(car, lane) > MERGING_ROOM
  }

  /** Takes distant cars out of play, and tries to bring one in. */
  #renew(): void {
    const random = this.#random
    const { lanes, speedLimit, trucks } = this.#rules
    for (const car of this.cars) if (this.gap(car, this.#ego) > RANGE) this.fleet[car.id] = undefined
    const id = this.fleet.indexOf(undefined)
    const { nearest, furthest, slowest, fastest } = ENTRIES[random.below(ENTRIES.length)]
    const s = this.#ego.s + random.between(nearest, furthest)
    const start = {
      s,
      lane: random.below(lanes),
      speed: speedLimit * random.between(slowest, fastest),
      length: CAR_LENGTH,
      width: CAR_WIDTH,
    }
    if (trucks && random.chance(TRUCK.share)) {
      Object.assign(start, {
        length: TRUCK.length,
        width: TRUCK.width,
        speed: Math.min(start.speed, TRUCK.fastest * speedLimit),
      })
    }
    this.cars = this.fleet.filter((car) => car !== undefined)
    if (id < 0 || id >= CARS_PER_LANE * lanes) return
    const car = new Driver(id, start, this.#road, this.#rules, random)
    if (this.#openAhead(car, car.lane) < MERGING_ROOM / 2) return
    // On a short loop, far ahead is just behind.
    if (this.gap(car, this.#ego) < 5 * LEAST_GAP || this.#burdenOf(car, car.lane) > SAFE_BRAKING / 2) return
    this.fleet[id] = car
    this.cars.push(car)
  }

  #considerChange(car: Driver): void {
    const mustMerge = !this.isOpenTo(car, car.lane)
    if (car.fromLane !== car.lane) return
    if (!mustMerge && (car.sinceChange < CHANGE_INTERVAL || car.speed < SLOWEST_TO_CHANGE)) return
    const present = car.accelerationBehind(this.neighbour(car, car.lane, 1))
    for (const lane of [car.lane - 1, car.lane + 1]) {
      if (!this.isOpenTo(car, lane) || this.#isContested(car, lane)) continue
      const burden = this.#burdenOf(car, lane)
      const gain = car.accelerationBehind(this.neighbour(car, lane, 1)) - present - car.politeness * burden
      if (burden > SAFE_BRAKING || (gain < LEAST_GAIN && !mustMerge)) continue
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
