// How hard the tyres may be asked to corner. Most tyres soften before they slide, and the estimator sees that. Some give
// no warning: then the car turns less than the model says, and what it managed is its limit.
import { wrapAngle } from '../geometry/scalar.ts'
import type { Commands } from './commands.ts'
import type { Estimator } from './estimator.ts'
import * as at from './single-track.ts'

/** The share to plan with, of the grip that the softening points to and of that seen in a slide. */
const USABLE_OF_FITTED = 0.68
const USABLE_OF_SEEN = 0.75
/** The shares of the same two that a correction may use. */
const WHOLE_OF_FITTED = 0.8
const WHOLE_OF_SEEN = 1.1
const PEDAL_OF_FITTED = 0.38
/** The softening is taken to be this many standard deviations worse than its estimate. */
const CAUTION = 0.3
/** How much harder than it has been seen to corner the car may try. */
const PROBE = 1.16
/** The car slides if it falls short of the model's sideways acceleration by this share and this much, in m/s². */
const SHORTFALL_SHARE = 0.08
const SHORTFALL = 0.5
/** It must do so for this long, in s: a single short interval may only be mistimed. */
const CONFIRMATION = 0.15
/** The true lag may be this much longer than the model's, in s. A late turn is not a slide. */
const LAG_DOUBT = 0.05
/** No limit is believed below this, in m/s², so the car always gets on. */
const LEAST_LIMIT = 1.5
/** That of tyres that do not soften at all. */
const MOST_GRIP = 1e4
/** One look at a slide takes the limit no lower than this share of what the car has held. */
const STEEPEST_LOSS = 0.85
/** A limit grows by this share a second, as it may have been one slippery patch. */
const RECOVERY = 0.0005
/** What the car holds is averaged over this time, in s, so that a twitch proves nothing. */
const HOLDING_TIME = 0.25

/** The car's usual way of turning is learnt up to this many m/s², or this share of the most that it has held. */
const USUAL = { acceleration: 5.5, share: 0.7 }

export class Grip {
  /** The sideways acceleration at which the car slid, and the one that its softening points to, in m/s². */
  #seen = Number.POSITIVE_INFINITY
  #fitted = MOST_GRIP
  #shortFor = 0
  #slidingPeak = 0
  #holding = 0
  #proven = 0
  /** The model driven by the commands alone. */
  readonly #shadow = new Float64Array(at.SIZE)
  #late = 0
  #psi = 0

  /** The most to plan with for the pedals, in m/s². One axle may have to give it all. */
  get pedal(): number {
    return PEDAL_OF_FITTED * this.#fitted
  }

  /** The most that a plan may count on. The grip seen in a slide is less than the whole, as the car was braking. */
  get traction(): number {
    return Math.min(WHOLE_OF_SEEN * this.#seen, WHOLE_OF_FITTED * this.#fitted)
  }

  /** The sideways acceleration to plan with, given what to start from and the most that is wanted. */
  usable(first: number, most: number): number {
    const safe = Math.min(USABLE_OF_SEEN * this.#seen, USABLE_OF_FITTED * this.#fitted)
    return Math.min(most, safe, Math.max(first, PROBE * this.#proven))
  }

  restart({ state }: Estimator): void {
    this.#shadow.set(state)
    this.#psi = state[at.PSI]
    this.#late = this.#shortFor = 0
  }

  /** Call it once the estimator has taken in the reading at `to`. */
  observe(estimator: Estimator, commands: Commands, from: number, to: number): void {
    const { state, car } = estimator
    const [shadow, seconds, speed] = [this.#shadow, to - from, state[at.SPEED]]
    shadow[at.PSI] = 0
    commands.drive(shadow, from, to, car)
    const modelled = (speed * shadow[at.PSI]) / seconds
    const turned = (speed * wrapAngle(state[at.PSI] - this.#psi)) / seconds
    this.#psi = state[at.PSI]
    this.#late += ((modelled - this.#late) * seconds) / (LAG_DOUBT + seconds)

    const expected = modelled * this.#late > 0 ? Math.min(Math.abs(modelled), Math.abs(this.#late)) : 0
    const achieved = turned * Math.sign(modelled)
    const doubt = estimator.turningDoubt + estimator.geometryDoubt
    const noise = estimator.isNoisy ? (2 * Math.abs(speed) * estimator.doubt(at.PSI)) / CONFIRMATION : 0
    const isShort =
      achieved > LEAST_LIMIT && expected - achieved > SHORTFALL + noise + (SHORTFALL_SHARE + 2 * doubt) * expected
    this.#shortFor = isShort ? this.#shortFor + seconds : 0
    this.#slidingPeak = isShort ? Math.max(this.#slidingPeak, achieved) : 0
    this.#holding += (turned - this.#holding) * (1 - Math.exp(-seconds / HOLDING_TIME))
    this.#proven = Math.max(this.#proven, Math.abs(this.#holding))
    if (this.#shortFor >= CONFIRMATION && this.#shortFor > seconds) {
      this.#seen = Math.max(this.#slidingPeak, STEEPEST_LOSS * this.#proven)
      this.#proven = Math.min(this.#proven, this.#seen)
    } else this.#seen = Math.max(this.#seen * (1 + RECOVERY * seconds), Math.abs(this.#holding))

    this.#fitted = Math.min(MOST_GRIP, 1 / Math.sqrt(state[at.SOFTENING] + CAUTION * estimator.doubt(at.SOFTENING)))
    shadow[at.SPEED] = speed
    // A slide must not be learnt as the car's usual way of turning.
    const usual = Math.min(Math.max(USUAL.acceleration, USUAL.share * this.#proven), USUAL.share * this.#fitted)
    estimator.holdTurning(isShort || Math.abs(modelled) > usual)
    shadow.set(state.subarray(at.MOVING), at.MOVING)
  }
}
