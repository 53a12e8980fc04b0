// One lap of a run, or the whole run where the road does not come round: its samples by time and by place.
import { clamp, mix, norm, wrapAngle } from '../geometry/scalar.ts'
import type { Sample } from './api.ts'

const FIELDS = [
  'time',
  'x',
  'y',
  'psi',
  'speed',
  'targetSpeed',
  'offset',
  'acceleration',
  'lateralAcceleration',
  'microseconds',
  'steering',
  'pedal',
  'lane',
  'targetLane',
] as const satisfies (keyof Sample)[]

/** Two cars' odometers differ at one place by at most this share, and the reach of a search. */
const ODOMETER_DRIFT = 0.05
/** How much a metre between the odometers counts against a metre on the map. It tells apart the legs of a cusp. */
const ODOMETER_WEIGHT = 0.05

export interface LapStart {
  name: string
  connection: number
  /** When the car crossed the line, which may be between two samples. */
  time: number
}

export class Lap {
  readonly start: LapStart
  /** The car crossed the line again, so another lap goes on from this one. */
  isWhole = false
  /** In columns of plain numbers, which take a third of the memory of objects. NaN stands for a missing value. */
  readonly #columns = Object.fromEntries(FIELDS.map((field) => [field, []])) as unknown as Record<
    keyof Sample,
    number[]
  >
  /** Metres driven since the first sample. */
  readonly odometer: number[] = []

  constructor(start: LapStart) {
    this.start = start
  }

  get times(): number[] {
    return this.#columns.time
  }

  get end(): number {
    return this.times[this.times.length - 1]
  }

  get metres(): number {
    return this.odometer[this.odometer.length - 1]
  }

  add(sample: Sample): void {
    const { x, y } = this.#columns
    const last = x.length - 1
    this.odometer.push(last < 0 ? 0 : this.odometer[last] + norm(sample.x - x[last], sample.y - y[last]))
    for (const field of FIELDS) this.#columns[field].push(sample[field] ?? Number.NaN)
  }

  /** Between two samples, at a fraction of an index. */
  at(index: number): Sample {
    const low = clamp(Math.floor(index), 0, this.times.length - 1)
    const high = Math.min(low + 1, this.times.length - 1)
    const share = clamp(index - low, 0, 1)
    const values = FIELDS.map((field): [string, number] => {
      const [from, to] = [this.#columns[field][low], this.#columns[field][high]]
      return [field, field === 'psi' ? from + share * wrapAngle(to - from) : mix(from, to, share)]
    })
    return Object.fromEntries(values.filter(([, value]) => !Number.isNaN(value))) as unknown as Sample
  }

  indexAtTime(time: number): number {
    const low = lastNotAbove(this.times, time)
    return low + clamp((time - this.times[low]) / (this.times[low + 1] - this.times[low]) || 0, 0, 1)
  }

  /** Where this lap passed the place of another's sample. Undefined if it came no nearer than `reach` m. */
  indexAtPlace(other: Lap, index: number, reach: number): number | undefined {
    const { x, y } = this.#columns
    const [place, driven] = [other.at(index), other.odometer[Math.floor(index)]]
    const slack = reach + ODOMETER_DRIFT * driven
    let best: { index: number; score: number } | undefined
    const end = Math.min(x.length - 2, lastNotAbove(this.odometer, driven + slack))
    for (let i = lastNotAbove(this.odometer, driven - slack); i <= end; i++) {
      const [dx, dy, toX, toY] = [x[i + 1] - x[i], y[i + 1] - y[i], place.x - x[i], place.y - y[i]]
      const along = (toX * dx + toY * dy) / (dx * dx + dy * dy) || 0
      const share = clamp(along, 0, 1)
      const gap = norm(toX - share * dx, toY - share * dy)
      const score = gap + ODOMETER_WEIGHT * Math.abs(mix(this.odometer[i], this.odometer[i + 1], share) - driven)
      const isPastEnd = i === x.length - 2 && along > 1 && !this.isWhole
      if (gap <= reach && (!best || score < best.score)) best = { index: isPastEnd ? Number.NaN : i + share, score }
    }
    return best && !Number.isNaN(best.index) ? best.index : undefined
  }
}

/** In a rising list; 0 if all are above. */
export function lastNotAbove(values: number[], value: number): number {
  let [low, high] = [0, values.length - 1]
  while (low < high) {
    const middle = Math.ceil((low + high) / 2)
    if (values[middle] <= value) low = middle
    else high = middle - 1
  }
  return low
}
