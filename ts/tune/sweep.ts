// A grid over one or two settings, with all others held: the experiment that the write-ups ran by hand.
import { InputError, quote } from '../common/errors.ts'
import { closestWord } from '../common/suggest.ts'
import type { LaneSettings } from '../lane/settings.ts'
import { knobsOf, withValues } from './knobs.ts'
import { CARS, type Driver, type Summary, summarise, trialsFrom } from './trials.ts'

export interface Axis {
  name: string
  values: number[]
}

export interface Cell extends Summary {
  /** By each axis's name. */
  values: Record<string, number>
}

/** The horizons that the write-ups tried. Any other setting takes these strides of the search from its start. */
const HORIZONS: Record<string, number[]> = {
  steps: [5, 7, 10, 15, 20, 30, 40],
  dt: [0.025, 0.05, 0.1, 0.15, 0.25, 0.5],
}
const STRIDES = [-4, -2, -1, 1, 2, 4]

/** `text` is one name, or two with a comma. Each axis includes the start's own value. */
export function axesOf(text: string, lane: LaneSettings): Axis[] {
  const knobs = knobsOf(lane)
  const known = knobs.map(({ name }) => name)
  const names = text.split(',').map((name) => name.trim())
  if (names.length > 2 || names[0] === names[1]) {
    throw new InputError('--sweep takes one setting or two different ones, as in --sweep steps,dt.')
  }
  return names.map((name) => {
    const knob = knobs[known.indexOf(name)]
    if (!knob) {
      const meant = closestWord(name, known)
      const cure = meant ? `Did you mean "${meant}"?` : `Choose from ${known.join(', ')}.`
      throw new InputError(`--sweep cannot vary ${quote(name)} of ${lane.preset}. ${cure}`)
    }
    const { start, stride, low, high } = knob
    const around = STRIDES.map((count) => Number((start * stride ** count).toPrecision(3)))
    const values = HORIZONS[name] ?? around.filter((value) => value >= low && value <= high)
    return { name, values: [...new Set([...values, start])].sort((a, b) => a - b) }
  })
}

export interface Sweep {
  start: LaneSettings
  axes: Axis[]
  seed: number
  drive: Driver
  /** Ends the sweep after the row under way. */
  stop?: AbortSignal
  onProgress?(share: number): void
}

/** A row for each value of the first axis. Every cell meets the same cars and seeds, on the road as it is. */
export async function sweep({ start, axes: [down, across], seed, drive, stop, onProgress }: Sweep): Promise<Cell[][]> {
  const trials = trialsFrom(seed, CARS, false)
  const columns = across?.values.map((value) => ({ [across.name]: value })) ?? [{}]
  const rows: Cell[][] = []
  for (const value of down.values) {
    if (stop?.aborted) break
    const cellAt = async (column: Record<string, number>): Promise<Cell> => {
      const values = { [down.name]: value, ...column }
      return { values, ...summarise(await drive(withValues(start, values), trials)) }
    }
    rows.push(await Promise.all(columns.map(cellAt)))
    onProgress?.(rows.length / down.values.length)
  }
  return rows
}
