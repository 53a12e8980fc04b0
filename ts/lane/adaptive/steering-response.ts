// Learns how the car turns. Several yaw lags run side by side on the commands sent. The one whose turns best match the
// car's, after a least-squares gain, is believed.
import { clamp } from '../../geometry/scalar.ts'
import type { CarModel } from '../../solver/path-options.ts'
import type { Interval } from './interval.ts'

/** Added to the car model's yaw lag, in s. The first is believed until the car has turned. */
const EXTRA_LAGS = [0, -0.04, 0.035, 0.07, 0.12, 0.18, 0.26]
/** The true lag may be this far from the one believed, in s. */
const LAG_DOUBT = 0.05
/** Evidence fades over this distance, in m. */
const MEMORY = 2000
/** The car model counts as this much evidence, in 1/m: about 5 m of a bend of radius 50 m. */
const PRIOR = 0.002
/** Another lag must fit this much better to be believed. */
const CLEARLY_BETTER = 0.9

class Hypothesis {
  readonly lag: number
  /** The steering that the car's curvature stands for now, and its mean over the last interval, in rad. */
  steering = 0
  meanSteering = 0
  /** Sums of products of the predicted and the observed curvature. */
  predicted = PRIOR
  shared = PRIOR
  observed = PRIOR

  constructor(lag: number) {
    this.lag = lag
  }

  get gain(): number {
    return clamp(this.shared / this.predicted, 0.5, 1.5)
  }

  get misfit(): number {
    return this.observed - this.shared ** 2 / this.predicted
  }

  /** Follows a command for a time, and returns the integral of the steering over it. */
  follow(command: number, seconds: number): number {
    const change = (command - this.steering) * (seconds > 0 ? 1 - Math.exp(-seconds / this.lag) : 0)
    this.steering += change
    return command * seconds - change * this.lag
  }
}

export class SteeringResponse {
  readonly #wheelbase: number
  readonly #hypotheses: Hypothesis[]
  #best: Hypothesis

  constructor({ wheelbase, yawLag }: CarModel) {
    this.#wheelbase = wheelbase
    this.#hypotheses = EXTRA_LAGS.map((extra) => new Hypothesis(Math.max(0, yawLag + extra)))
    this.#best = this.#hypotheses[0]
  }

  get yawLag(): number {
    return this.#best.lag
  }

  get wheelbase(): number {
    return this.#wheelbase / this.#best.gain
  }

  /** What the car's curvature should be now. */
  get curvature(): number {
    return this.#best.steering / this.wheelbase
  }

  /** The gentlest mean curvature of the last interval that a likely lag explains. A late turn is not a slide. */
  get leastMeanCurvature(): number {
    let least = this.#best.meanSteering
    for (const { lag, meanSteering } of this.#hypotheses) {
      if (Math.abs(lag - this.#best.lag) > LAG_DOUBT) continue
      least = meanSteering * least <= 0 ? 0 : Math.abs(meanSteering) < Math.abs(least) ? meanSteering : least
    }
    return least / this.wheelbase
  }

  /** Takes the car to have settled on this steering. */
  settle(steering: number): void {
    for (const hypothesis of this.#hypotheses) hypothesis.steering = steering
  }

  /** The older command held for the first part of the interval, and the newer for the rest. */
  follow(older: number, olderSeconds: number, newer: number, newerSeconds: number): void {
    for (const hypothesis of this.#hypotheses) {
      const integral = hypothesis.follow(older, olderSeconds) + hypothesis.follow(newer, newerSeconds)
      hypothesis.meanSteering = integral / (olderSeconds + newerSeconds)
    }
  }

  /** Weighs the interval last followed. The tyres must have held during it. */
  learn({ curvature, distance }: Interval): void {
    const kept = Math.exp(-distance / MEMORY)
    // Fading toward the prior, not zero, keeps the gain defined on an endless straight.
    const fade = (sum: number, product: number): number => PRIOR + (sum - PRIOR) * kept + product * distance
    for (const hypothesis of this.#hypotheses) {
      const predicted = hypothesis.meanSteering / this.#wheelbase
      hypothesis.predicted = fade(hypothesis.predicted, predicted * predicted)
      hypothesis.shared = fade(hypothesis.shared, predicted * curvature)
      hypothesis.observed = fade(hypothesis.observed, curvature * curvature)
    }
    for (const hypothesis of this.#hypotheses) {
      if (hypothesis.misfit < CLEARLY_BETTER * this.#best.misfit - 1e-6) this.#best = hypothesis
    }
  }
}
