// Now and then a car cuts in on the controlled one, or brakes hard in front of it. A prompt driver can always avoid it.
import type { Random } from '../../common/random.ts'
import type { Road } from '../../geometry/road.ts'
import { centreOf, type Lanes, laneAt } from '../../highway/lanes.ts'
import { Driver } from './driver.ts'
import type { Traffic } from './traffic.ts'
import type { Vehicle } from './vehicle.ts'

/** Mean s between events, and what a cut-in leaves its victim: s to react, and m/s² that it must then brake with. */
const MOODS = {
  ordinary: { interval: 90, reaction: 1.5, braking: 2, brakesHard: false },
  hostile: { interval: 15, reaction: 0.9, braking: 3.5, brakesHard: true },
}
/** m between bumpers that a cut-in always leaves, and the m beyond the least gap within which it is tried. */
const SPARE_GAP = 4
const WINDOW = 5
/** m that must be free ahead of a car that cuts in. */
const ROOM_AHEAD = 30
/** s that a cut-in takes, and for which its car must have kept its lane. */
const CUT_IN_TIME = 2
const SETTLED_TIME = 5
/** A hard stop: within how many m, with how many m/s², and for how many s. */
const BRAKING_RANGE = 50
const BRAKING = { gentlest: 4, hardest: 7, shortest: 1, longest: 4 }
/** m from its lane's centre within which the controlled car is not changing lane. */
const CENTRED = 0.8

export class Mischief {
  cutIns = 0
  hardBrakes = 0
  readonly #mood: (typeof MOODS)['hostile']
  readonly #road: Road
  readonly #lanes: Lanes
  readonly #random: Random
  #due: number
  #prefersBraking = false

  constructor(road: Road, lanes: Lanes, hostile: boolean, random: Random) {
    this.#mood = hostile ? MOODS.hostile : MOODS.ordinary
    this.#road = road
    this.#lanes = lanes
    this.#random = random
    this.#due = this.#mood.interval
  }

  step(time: number, ego: Vehicle, traffic: Traffic): void {
    const lane = laneAt(ego.d, this.#lanes)
    if (time < this.#due || Math.abs(ego.d - centreOf(lane, this.#lanes)) > CENTRED) return
    if (!(this.#prefersBraking && this.#brake(ego, lane, traffic)) && !this.#cutIn(ego, lane, traffic)) return
    this.#due = time + this.#mood.interval * this.#random.between(0.5, 1.5)
    this.#prefersBraking = this.#mood.brakesHard && this.#random.chance(0.7)
  }

  #brake(ego: Vehicle, lane: number, traffic: Traffic): boolean {
    const leader = traffic.neighbour(ego, lane, 1)
    if (!(leader instanceof Driver) || leader.sinceChange < SETTLED_TIME || traffic.gap(ego, leader) > BRAKING_RANGE)
      return false
    const rate = this.#random.between(BRAKING.gentlest, BRAKING.hardest)
    leader.forcedBraking = { rate, time: this.#random.between(BRAKING.shortest, BRAKING.longest) }
    this.hardBrakes++
    return true
  }

  #cutIn(ego: Vehicle, lane: number, traffic: Traffic): boolean {
    const { reaction, braking } = this.#mood
    const culprit = traffic.cars.find((car) => {
      if (Math.abs(car.lane - lane) !== 1 || car.fromLane !== car.lane || car.sinceChange < SETTLED_TIME) return false
      const closing = Math.max(0, ego.speed - car.speed)
      const least = SPARE_GAP + closing * reaction + closing ** 2 / (2 * braking)
      const gap = this.#road.ahead(ego.s, car.s) - (ego.length + car.length) / 2
      if (gap < least || gap > least + WINDOW || car.forcedBraking.time > 0) return false
      const hasRoom = [lane, car.lane].every((one) => traffic.gap(car, traffic.neighbour(car, one, 1)) > ROOM_AHEAD)
      return hasRoom && traffic.isOpenTo(car, lane) && traffic.neighbour(car, lane, -1) === ego
    })
    if (!culprit) return false
    culprit.changeTo(lane, CUT_IN_TIME)
    this.cutIns++
    return true
  }
}
