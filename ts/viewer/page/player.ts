// The playhead. It follows a live run a little behind its latest frame, or plays and scrubs through what is past.
import { clamp } from '../../geometry/scalar.ts'
import { RATES, type Status } from '../api.ts'
import { change } from './link.ts'

/** How far a live view trails, in s of real time, so that there is a next frame to glide to. */
const TRAIL = 0.25
/** Trailing by more than this many times that, it jumps. */
const MOST_TRAILS = 6

export class Player {
  time = 0
  rate = 1
  isPlaying = true
  isFollowing: boolean
  status: Status

  constructor(status: Status) {
    this.status = status
    this.isFollowing = status.mode !== 'replay'
    this.time = this.isFollowing ? this.end : this.start
  }

  get start(): number {
    return this.status.span?.[0] ?? 0
  }

  get end(): number {
    return this.status.span?.[1] ?? 0
  }

  get isFinished(): boolean {
    return this.status.isOver && this.time >= this.end
  }

  /** Another tab may have paused the same drive. */
  adoptPace(): void {
    const { pace } = this.status
    if (!pace) return
    this.rate = pace.rate
    if (this.isFollowing) this.isPlaying = !pace.isPaused
  }

  advance(seconds: number): void {
    if (this.isPlaying && this.isFollowing) {
      const rate = this.status.pace ? this.rate : 1
      const trails = (this.end - this.time) / (TRAIL * rate)
      this.time = trails > MOST_TRAILS ? this.end - TRAIL * rate : this.time + seconds * rate * (0.7 + 0.3 * trails)
    } else if (this.isPlaying) {
      this.time += seconds * this.rate
      if (this.time >= this.end && this.status.mode !== 'replay') this.goLive()
    }
    this.time = clamp(this.time, this.start, this.end)
  }

  toggle(): void {
    if (this.isFinished) this.#set(this.start, true, false)
    else this.#set(this.time, !this.isPlaying, this.isFollowing && this.status.pace !== undefined)
  }

  seek(time: number): void {
    this.#set(time, false, false)
  }

  goLive(): void {
    const isLive = this.status.mode !== 'replay'
    this.#set(this.end, isLive, isLive)
  }

  setRate(rate: number): void {
    this.rate = rate
    this.#tell({ rate })
  }

  shiftRate(by: number): void {
    const index = (RATES as readonly number[]).indexOf(this.rate)
    this.setRate(RATES[clamp(index + by, 0, RATES.length - 1)])
  }

  /** The built-in simulator waits while the user looks back. */
  #set(time: number, isPlaying: boolean, isFollowing: boolean): void {
    this.time = clamp(time, this.start, this.end)
    this.isPlaying = isPlaying
    this.isFollowing = isFollowing
    this.#tell({ isPaused: !(isPlaying && isFollowing) })
  }

  #tell(pace: Partial<Status['pace']> & object): void {
    if (this.status.pace) void change('pace', pace)
  }
}
