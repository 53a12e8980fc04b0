// Holds the built-in simulator to real time, or to a multiple of it, and carries the page's pause and restart.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises'

/** The longest sleep, in ms, and so the longest that a press of a button waits. */
const NAP = 25
/** A drive that has fallen further behind than this, in ms, does not race to catch up. */
const MOST_LAG = 250

export class Pacer {
  isPaused = false
  rate = 1
  wantsRestart = false
  isOver = false
  /** When the next frame is due, on the clock of `performance.now`. */
  #due = performance.now()

  /** Waits while `seconds` of simulated time pass, and for as long as the drive is paused. */
  async pass(seconds: number, stop: AbortSignal): Promise<void> {
    this.#due = Math.max(this.#due, performance.now() - MOST_LAG) + (1000 * seconds) / this.rate
    await nextTurn()
    while (!stop.aborted && !this.wantsRestart && (this.isPaused || performance.now() < this.#due)) {
      await sleep(this.isPaused ? NAP : Math.min(NAP, Math.max(1, this.#due - performance.now())))
      if (this.isPaused) this.#due = performance.now()
    }
  }

  /** False if the command was stopped first. */
  async untilRestart(stop: AbortSignal): Promise<boolean> {
    this.isOver = true
    while (!stop.aborted && !this.wantsRestart) await sleep(NAP)
    this.isOver = this.wantsRestart = this.isPaused = false
    this.#due = performance.now()
    return !stop.aborted
  }
}
