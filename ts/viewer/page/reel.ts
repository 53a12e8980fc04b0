// The few snapshots around the playhead. However long the run, the page holds no more.
import type { Snapshot } from '../api.ts'
import { read } from './link.ts'

/** The plots show this many s. */
export const LOOK_BACK = 20

export class Reel {
  snapshots: Snapshot[] = []
  /** Every snapshot later than this, up to the last one held, is here. */
  #after = Number.POSITIVE_INFINITY

  /** Fetches what is missing from the plots' start to `ahead` s past the playhead. `end` is the run's latest time. */
  async fill(time: number, ahead: number, end: number): Promise<void> {
    const needed = time - LOOK_BACK
    const last = this.snapshots.at(-1)?.time ?? Number.NEGATIVE_INFINITY
    const isAdrift = needed < this.#after || needed > last
    if (!isAdrift && last >= Math.min(end, time + ahead / 2)) return
    // Some more is kept on the left, so that stepping backward does not fetch at each step.
    const after = needed - LOOK_BACK / 4
    const fetched = await read<Snapshot[]>(`snapshots?after=${isAdrift ? after : last}&until=${time + ahead}`)
    this.#after = isAdrift ? after : Math.max(this.#after, after)
    this.snapshots = isAdrift ? fetched : [...this.snapshots.filter((one) => one.time > this.#after), ...fetched]
  }

  /** Of the last snapshot at or before `time`, or else of the first. */
  indexAt(time: number): number {
    return Math.max(
      0,
      this.snapshots.findLastIndex((one) => one.time <= time),
    )
  }

  /** Whether what belongs at `time` has arrived. */
  holds(time: number): boolean {
    return time > this.#after && time <= (this.snapshots.at(-1)?.time ?? Number.NEGATIVE_INFINITY)
  }
}
