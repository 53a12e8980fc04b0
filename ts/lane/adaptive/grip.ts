// Learns the tyres' grip. The car may corner a little harder than it has been seen to, until it turns less than
// predicted. What it managed then is its limit, and it keeps well under that.
import type { Interval } from './interval.ts'

/** How much harder than it has been seen to corner the car may try. */
const PROBE = 1.16
/** The share of a known limit to plan with. */
const USABLE = 0.75
/** The car slides if it falls short of the predicted sideways acceleration by this share and this much, in m/s². */
const SHORTFALL_SHARE = 0.08
const SHORTFALL = 0.5
/** It must do so for this long, in s: a single short interval may only be mistimed. */
const CONFIRMATION = 0.15
/** No limit is believed below this, in m/s², so the car always gets on. */
const LEAST_LIMIT = 2.5
/** A limit grows by this share a second, as it may have been one slippery patch. */
const RECOVERY = 0.0005
/** What the car holds is averaged over this time, in s, so that a twitch proves nothing. */
const HOLDING_TIME = 0.25

export class Grip {
  /** The sideways acceleration at which the car slid, in m/s². */
  limit = Number.POSITIVE_INFINITY
  /** Whether the last interval fell short. */
  isShort = false
  #shortFor = 0
  #slidingPeak = 0
  #holding = 0
  #proven = 0

  get isSliding(): boolean {
    return this.#shortFor >= CONFIRMATION
  }

  observe({ speed, curvature, seconds }: Interval, predictedCurvature: number): void {
    const predicted = Math.abs(predictedCurvature) * speed ** 2
    const achieved = curvature * Math.sign(predictedCurvature) * speed ** 2
    this.isShort = achieved > LEAST_LIMIT / 2 && predicted - achieved > SHORTFALL + SHORTFALL_SHARE * predicted
    this.#shortFor = this.isShort ? this.#shortFor + seconds : 0
    this.#slidingPeak = this.isShort ? Math.max(this.#slidingPeak, achieved) : 0
    this.#holding += (curvature * speed ** 2 - this.#holding) * (1 - Math.exp(-seconds / HOLDING_TIME))
    this.#proven = Math.max(this.#proven, Math.abs(this.#holding))
    if (this.isSliding) this.limit = Math.max(LEAST_LIMIT, this.#slidingPeak)
    else this.limit = Math.max(this.limit * (1 + RECOVERY * seconds), Math.abs(this.#holding))
  }

  /** The sideways acceleration to plan with, given what to start from and the most that is wanted. */
  usable(first: number, most: number): number {
    return Math.min(most, USABLE * this.limit, Math.max(first, PROBE * this.#proven))
  }
}
