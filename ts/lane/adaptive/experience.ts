// All that is learnt while driving: the track, the delay, and how the car turns, grips and pulls.
import { clamp, mix } from '../../geometry/scalar.ts'
import type { CarModel } from '../../solver/path-options.ts'
import type { Actuation, LaneObservation } from '../types.ts'
import { Grip } from './grip.ts'
import { type Interval, type Motion, measureInterval } from './interval.ts'
import { SteeringResponse } from './steering-response.ts'
import { TrackMemory } from './track-memory.ts'

/** The course's 100 ms and a typical simulator's own delay, in s, until the car has moved. */
const FIRST_CYCLE = 0.13
/** The cycle is a mean over about this many intervals. */
const CYCLE_MEMORY = 12
/** A command takes effect about this long before the next observation, in s: half a physics step. */
export const COMMAND_LEAD = 0.01
/** The engine is judged only above this throttle, and by this share each time. */
const TELLING_THROTTLE = 0.6
const POWER_LEARNING = 0.1

export class Experience {
  readonly track = new TrackMemory()
  readonly grip = new Grip()
  readonly steering: SteeringResponse
  /** The time from one observation to the next, in s. */
  cycle = FIRST_CYCLE
  /** Acceleration at full throttle, in m/s². */
  power: number
  readonly #car: CarModel
  #intervals = 0
  /** The last observation, and the command that was in force then. */
  #before: { motion: Motion; command: Actuation } | undefined

  constructor(car: CarModel) {
    this.#car = car
    this.power = car.power
    this.steering = new SteeringResponse(car)
  }

  observe(observation: LaneObservation, inForce: Actuation): void {
    const { x, y, psi, speed } = observation
    const before = this.#before
    this.#before = { motion: { x, y, psi, speed }, command: inForce }
    this.track.see(observation.waypoints)
    const interval = before && measureInterval(before.motion, observation)
    if (interval) this.#learn(interval, before.command, inForce)
    // The same place again means that no time has passed. Otherwise the car is slow, or was moved.
    else if (x !== before?.motion.x || y !== before.motion.y) this.steering.settle(inForce.steering)
  }

  #learn(interval: Interval, older: Actuation, newer: Actuation): void {
    const { seconds, acceleration, speed } = interval
    this.#intervals = Math.min(CYCLE_MEMORY, this.#intervals + 1)
    // One hiccup must not throw the mean, but a lasting change is followed within a few cycles.
    this.cycle = mix(this.cycle, Math.min(seconds, 3 * this.cycle), 1 / this.#intervals)

    const lead = Math.min(COMMAND_LEAD, seconds / 2)
    this.steering.follow(older.steering, seconds - lead, newer.steering, lead)
    this.grip.observe(interval, this.steering.leastMeanCurvature)
    if (!this.grip.isShort) this.steering.learn(interval)

    if (Math.min(older.throttle, newer.throttle) > TELLING_THROTTLE) {
      const power = (acceleration + this.#car.drag * speed) / older.throttle
      this.power = mix(this.power, clamp(power, this.#car.power / 4, this.#car.power * 4), POWER_LEARNING)
    }
  }
}
