// Numbers and lines with no more digits and points than the page can show, to keep snapshots small.
import type { Points } from '../geometry/frame.ts'

/** Of one line in a snapshot. */
export const MOST_POINTS = 24
/** Parts of a metre: enough for a full-size car. */
const CENTIMETRES = 100
/** Parts of a unit: enough for angles, and for a model car's places. */
export const FINE = 1e5

/** Parts of a metre that are as fine, for a car of this length. */
export const partsFor = (length: number): number => Math.max(CENTIMETRES, 10 ** Math.ceil(Math.log10(400 / length)))

export const rounded = (value: number, parts = 1e3): number => Math.round(value * parts) / parts

export const roundedAll = <Values extends object>(values: Values, parts?: number): Values =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, rounded(value, parts)])) as Values

/** Evenly. The last value is always kept. */
export function thinned(values: ArrayLike<number>, most: number, parts = CENTIMETRES): number[] {
  const stride = Math.ceil(values.length / most)
  return Array.from(values)
    .filter((_, i) => i % stride === 0 || i === values.length - 1)
    .map((value) => rounded(value, parts))
}

export const lineOf = ({ x, y }: Points, most = MOST_POINTS, parts = CENTIMETRES): Points => ({
  x: thinned(x, most, parts),
  y: thinned(y, most, parts),
})
