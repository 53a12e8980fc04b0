// Learns the track by joining the windows of waypoints that overlap, and closes the loop when it meets itself.
import { InputError } from '../../common/errors.ts'
import type { Points } from '../../geometry/frame.ts'
import { turnAt } from '../../geometry/thinning.ts'

/** Waypoints nearer than this, in m, are the same one. */
const SAME_PLACE = 0.05
/** Past this many, the older half is forgotten. At 10 m apart they make 100 km. */
export const MOST_REMEMBERED = 10_000
/** How many waypoints the car may pass between two observations before the whole memory is searched. */
const NEARBY = 8
/** A road that turns less than this at a known waypoint, in rad, does not cross there. */
const RUNNING_ON = 0.35

export class TrackMemory {
  x: number[] = []
  y: number[] = []
  isClosed = false
  /** Where the latest window starts, and how many distinct waypoints it has. */
  cursor = 0
  visible = 0
  /** Changes whenever the waypoints do. */
  version = 0

  see(waypoints: Points): void {
    const window = withoutRepeats(waypoints)
    if (window.x.length < 2) throw new InputError('The waypoints coincide: give at least two that are apart.')
    this.visible = window.x.length
    const start = this.#find(window)
    if (start === undefined) this.#restartFrom(window)
    else this.cursor = start
    for (let i = this.x.length - this.cursor; i < this.visible && !this.isClosed; i++) {
      this.#append(window.x[i], window.y[i])
    }
    if (this.x.length > MOST_REMEMBERED) this.#forgetFirst(Math.min(this.cursor, MOST_REMEMBERED / 2))
  }

  /** The whole window must agree, so a crossing or a fork that shares one waypoint is not taken for a known place. */
  #find(window: Points): number | undefined {
    const count = this.x.length
    const startsAt = (start: number): boolean =>
      start < count &&
      window.x.every(
        (x, i) => (!this.isClosed && start + i >= count) || this.#isAt((start + i) % count, x, window.y[i]),
      )
    for (let ahead = 0; ahead < NEARBY; ahead++) {
      const start = this.isClosed ? (this.cursor + ahead) % count : this.cursor + ahead
      if (startsAt(start)) return start
    }
    for (let start = 0; start < count; start++) if (startsAt(start)) return start
    return undefined
  }

  #isAt(index: number, x: number, y: number): boolean {
    return Math.abs(this.x[index] - x) < SAME_PLACE && Math.abs(this.y[index] - y) < SAME_PLACE
  }

  #append(x: number, y: number): void {
    const last = this.x.length - 1
    this.version++
    // Two known waypoints in a row close the loop. Whatever came before them was a way in.
    for (let i = 0; i < last - 2; i++) {
      if (this.#isAt(i + 1, x, y) && this.#isAt(i, this.x[last], this.y[last])) {
        this.x.pop()
        this.y.pop()
        this.#closeAt(i)
        return
      }
    }
    // So does the very first alone, if the road runs on into it. The car then knows a waypoint sooner that it may speed up.
    if (last > 2 && this.#isAt(0, x, y) && Math.abs(turnAt(this, last, 0, 1)) < RUNNING_ON) {
      this.#closeAt(0)
      return
    }
    this.x.push(x)
    this.y.push(y)
  }

  #closeAt(first: number): void {
    this.#forgetFirst(first)
    this.cursor = Math.max(0, this.cursor) % this.x.length
    this.isClosed = true
  }

  #forgetFirst(count: number): void {
    this.x.splice(0, count)
    this.y.splice(0, count)
    this.cursor -= count
    this.version++
  }

  #restartFrom(window: Points): void {
    this.x = [window.x[0]]
    this.y = [window.y[0]]
    this.cursor = 0
    this.isClosed = false
  }
}

function withoutRepeats({ x, y }: Points): Points {
  const kept: Points = { x: [x[0]], y: [y[0]] }
  for (let i = 1, last = 0; i < x.length; i++) {
    if (Math.abs(x[i] - x[last]) < SAME_PLACE && Math.abs(y[i] - y[last]) < SAME_PLACE) continue
    kept.x.push(x[i])
    kept.y.push(y[i])
    last = i
  }
  return kept
}
