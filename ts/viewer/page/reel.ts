// The few snapshots around the playhead, with their ghosts. However long the run, the page holds no more.
import { GHOSTS_AN_ANSWER, type Ghost, type GhostSource, type Snapshot } from '../api.ts'
import { read } from './link.ts'

export type Frame = Snapshot & { ghost?: Ghost }

/** This many s more are kept on the left, so that stepping backward does not fetch at each step. */
const SPARE = 5

export class Reel {
  frames: Frame[] = []
  ghostSource: GhostSource | undefined
  /** Counts the changes to `frames`. */
  version = 0
  /** Every snapshot later than this, up to the last one held, is here. */
  #after = Number.POSITIVE_INFINITY
  #heldSource: GhostSource | undefined

  /** Fetches what is missing from `from` to `ahead` s past `to`. `end` is the run's latest time. */
  async fill(from: number, to: number, ahead: number, end: number): Promise<void> {
    const source = this.ghostSource
    const lastOf = (frames: Frame[]): number => frames.at(-1)?.time ?? Number.NEGATIVE_INFINITY
    const isAdrift = from < this.#after || from > lastOf(this.frames) || source !== this.#heldSource
    const isEnough = (frames: Frame[]): boolean => lastOf(frames) >= Math.min(end, to + ahead / 2)
    if (!isAdrift && isEnough(this.frames)) return
    const after = isAdrift ? from - SPARE : Math.max(this.#after, from - SPARE)
    const frames = isAdrift ? [] : this.frames.filter((one) => one.time > after)
    while (!isEnough(frames)) {
      const fetched = await fetchFrames(Math.max(after, lastOf(frames)), to + ahead, source)
      if (fetched.length === 0) break
      frames.push(...fetched)
    }
    this.frames = frames
    this.#after = after
    this.#heldSource = source
    this.version++
  }

  /** Of the last snapshot at or before `time`, or else of the first. */
  indexAt(time: number): number {
    return Math.max(
      0,
      this.frames.findLastIndex((one) => one.time <= time),
    )
  }

  /** The time of the snapshot that is nearest to `time`. */
  nearest(time: number): number {
    const index = this.indexAt(time)
    const [before = time, after = before] = [this.frames[index]?.time, this.frames[index + 1]?.time]
    return after - time < time - before ? after : before
  }

  /** Whether what belongs at `time` has arrived. */
  holds(time: number): boolean {
    return time > this.#after && time <= (this.frames.at(-1)?.time ?? Number.NEGATIVE_INFINITY)
  }
}

async function fetchFrames(after: number, until: number, source: GhostSource | undefined): Promise<Frame[]> {
  const snapshots = await read<Snapshot[]>(`snapshots?after=${after}&until=${until}`)
  const byTime = new Map<number, Ghost>()
  for (let i = 0; source && i < snapshots.length; i += GHOSTS_AN_ANSWER) {
    const last = snapshots[Math.min(i + GHOSTS_AN_ANSWER, snapshots.length) - 1]
    const ghosts = await read<Ghost[]>(
      `ghosts?of=${source}&after=${snapshots[i - 1]?.time ?? after}&until=${last.time}`,
    )
    for (const ghost of ghosts) byTime.set(ghost.time, ghost)
  }
  return snapshots.map((snapshot) => ({ ...snapshot, ghost: byTime.get(snapshot.time) }))
}
