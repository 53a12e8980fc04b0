// Tells whether the map is the road that the car is on, from where the car and its traffic lie on it.
import type { Frenet, Road } from '../geometry/road.ts'
import { norm, wrapAngle } from '../geometry/scalar.ts'
import { DEGREE } from '../geometry/units.ts'
import { beyondEdge, type Lanes } from './lanes.ts'
import type { HighwayObservation, SensedCar } from './types.ts'

type Surroundings = Omit<HighwayObservation, 'previousPath'> & Partial<HighwayObservation>

/** m beyond the road's edge at which a car can still be taken over. A reversed map puts lane 0 at least 1.5 m out. */
const VERGE = 1
/** A car that pulls out from a standstill points up to 34° off the road. */
const LARGEST_ANGLE = 50 * DEGREE
/** Only cars that move (m/s) near ours (m), and its way, say anything about its road. */
const WITNESS_SPEED = 5
const WITNESS_RANGE = 200
/** m. A car nearer to the road's edge than this may be in a lane that the settings leave out. */
const STRAY_DISTANCE = 12
const FEWEST_STRAYS = 3
/** The traffic is consulted once in this many observations, and believed when it disagrees this often on end. */
const SURVEY_INTERVAL = 10
const SURVEYS_TO_CONVINCE = 3

export class MapFit {
  readonly #road: Road
  readonly #lanes: Lanes
  #observations = 0
  #doubts = 0
  #hasFitted = false

  constructor(road: Road, lanes: Lanes) {
    this.#road = road
    this.#lanes = lanes
  }

  /** A car on our own path is where we put it, so only its traffic can still show the map to be wrong. */
  fits(observation: Surroundings, place: Frenet, isOnOwnPath: boolean): boolean {
    if (this.#observations++ % SURVEY_INTERVAL === 0)
      this.#doubts = this.#trafficStrays(observation) ? this.#doubts + 1 : 0
    const fits = this.#doubts < SURVEYS_TO_CONVINCE && (isOnOwnPath || this.#carFits(observation, place))
    this.#hasFitted ||= fits
    return fits
  }

  #carFits({ psi, speed, previousPath }: Surroundings, { s, d }: Frenet): boolean {
    if (beyondEdge(d, this.#lanes) > VERGE) return false
    // The simulator takes the heading from the path, so it means nothing once a path has held the car still.
    const isHeadingStale = speed < 1 && (this.#hasFitted || Boolean(previousPath?.x.length))
    return isHeadingStale || Math.abs(wrapAngle(psi - this.#road.heading(s))) <= LARGEST_ANGLE
  }

  /** Whether three quarters of the cars that drive along with ours are far from the map's road. */
  #trafficStrays({ x, y, psi, cars }: Surroundings): boolean {
    const isWitness = (car: SensedCar): boolean =>
      norm(car.x - x, car.y - y) < WITNESS_RANGE && car.vx * Math.cos(psi) + car.vy * Math.sin(psi) > WITNESS_SPEED
    const witnesses = cars.filter(isWitness)
    const strays = witnesses.filter(
      (car) => beyondEdge(this.#road.toFrenet(car.x, car.y).d, this.#lanes) > STRAY_DISTANCE,
    )
    return strays.length >= Math.max(FEWEST_STRAYS, 0.75 * witnesses.length)
  }
}
