// Cuts a run into laps, at each new connection and each time that the car comes round to where it started.
import { type Pose, toCarFrame } from '../geometry/frame.ts'
import { mix } from '../geometry/scalar.ts'
import type { Sample } from './api.ts'
import { Lap } from './lap.ts'

/** About 25 MB: seven hours of the lake, or three of the highway. */
const MOST_SAMPLES = 200_000

export class Laps {
  readonly list: Lap[] = []
  readonly #keeps: 'first' | 'latest'
  #size = 0
  #runs = 0
  #run: { connection: number; line: Pose; last: Sample; laps: number } | undefined

  /** `keeps` says which laps stay once there are too many samples. */
  constructor(keeps: 'first' | 'latest') {
    this.#keeps = keeps
  }

  /** The start line reaches `reach` m to each side. Returns the lap that has just ended, if one has. */
  add(sample: Sample, connection: number, reach: number): { number: number; seconds: number } | undefined {
    const run = this.#run
    if (run?.connection !== connection) {
      this.#runs++
      this.#run = { connection, line: sample, last: sample, laps: 1 }
      this.#begin(connection, 1, sample.time, [sample])
      return undefined
    }
    const [lap, last] = [this.list[this.list.length - 1], run.last]
    run.last = sample
    if (lap.times.length >= MOST_SAMPLES || !this.#makeRoom()) return undefined
    lap.add(sample)
    const { x: ahead, y: beside } = toCarFrame({ x: [last.x, sample.x], y: [last.y, sample.y] }, run.line)
    const hasLeft = lap.metres > 2 * reach
    const isLevel = Math.abs(beside[1]) < reach && Math.cos(sample.psi - run.line.psi) > 0
    if (!(hasLeft && isLevel && ahead[0] < 0 && ahead[1] >= 0 && sample.speed > 0)) return undefined
    const time = mix(last.time, sample.time, ahead[0] / (ahead[0] - ahead[1]))
    lap.isWhole = true
    this.#begin(connection, ++run.laps, time, [last, sample])
    return { number: run.laps - 1, seconds: time - lap.start.time }
  }

  #begin(connection: number, number: number, time: number, samples: Sample[]): void {
    if (!this.#makeRoom()) return
    const lap = new Lap({ name: `run ${this.#runs}, lap ${number}`, connection, time })
    for (const sample of samples) lap.add(sample)
    this.#size += samples.length - 1
    this.list.push(lap)
  }

  /** For one more sample. */
  #makeRoom(): boolean {
    while (this.#size >= MOST_SAMPLES && this.#keeps === 'latest' && this.list.length > 1)
      this.#size -= this.list.shift()?.times.length ?? 0
    if (this.#size >= MOST_SAMPLES && this.#keeps === 'first') return false
    this.#size++
    return true
  }
}
