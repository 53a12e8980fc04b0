// What a column of numbers shows about itself, and about a line of points.

import { norm, wrapAngle } from '../../geometry/scalar.ts'
import { gapBetween, gapsOf } from '../../geometry/thinning.ts'
import { DEGREE } from '../../geometry/units.ts'

export type Values = Float64Array

export interface Polyline {
  x: Values
  y: Values
}

/** A test of single rows looks at this many, evenly spread. */
const SAMPLES = 300
/** With fewer rows, some column matches some way of counting angles by chance. */
const FEWEST_TELLING = 8

/** Rows from all over the table, each with at least `after` more behind it. */
export function sampleOf(rows: number, after = 0): number[] {
  const count = Math.max(0, Math.min(SAMPLES, rows - after))
  return Array.from({ length: count }, (_, i) => Math.floor((i * (rows - after)) / count))
}

/** NaN counts for nothing. */
export function quantile(values: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(values).filter(Number.isFinite).sort()
  return sorted[Math.min(sorted.length - 1, Math.floor(share * sorted.length))] ?? Number.NaN
}

export const median = (values: ArrayLike<number>): number => quantile(values, 0.5)

export function boundsOf(values: ArrayLike<number>): { low: number; high: number; range: number } {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY]
  for (let i = 0; i < values.length; i++) {
    if (values[i] < low) low = values[i]
    if (values[i] > high) high = values[i]
  }
  return { low, high, range: high - low }
}

export const rangeOf = (values: ArrayLike<number>): number => boundsOf(values).range
export const extentOf = ({ x, y }: Polyline): number => Math.max(rangeOf(x), rangeOf(y))
export const isSliver = (line: Polyline): boolean => Math.min(rangeOf(line.x), rangeOf(line.y)) < extentOf(line) / 10
export const sum = (values: Values): number => values.reduce((total, value) => total + (value || 0), 0)
export const stepsOf = (values: Values): Values => values.subarray(1).map((value, i) => value - values[i])

export const isConstant = (values: Values): boolean => rangeOf(values) === 0
export const isRising = (values: Values): boolean =>
  values[0] < values[values.length - 1] && values.every((value, i) => i === 0 || value >= values[i - 1])
/** A few rows may have been removed or written twice. */
export const countsUp = (values: Values): boolean =>
  isRising(values) && values.every(Number.isInteger) && median(stepsOf(values)) === 1

/** How far the steps differ, as a share of the usual one. */
export const unevenness = (steps: Values): number => (quantile(steps, 0.9) - quantile(steps, 0.1)) / median(steps)

/** The distance along the line. */
export function isDistance(values: Values, line: Polyline): boolean {
  if (values.length < 3 || !(values[0] < values[values.length - 1])) return false
  const errors = sampleOf(values.length, 1).map((i) =>
    Math.abs((values[i + 1] - values[i]) / gapBetween(line, i, i + 1) - 1),
  )
  return quantile(errors, 0.75) < 0.03
}

export interface HeadingMatch {
  isInDegrees: boolean
  /** From 0 to 1. It is 0 on a straight or short line, where too many columns match for a match to prove anything. */
  closeness: number
}

/** The line's heading, in radians or degrees, from any axis and in either sense. */
export function matchHeading(values: Values, line: Polyline): HeadingMatch | undefined {
  const { x, y } = line
  const span = Math.min(10, Math.ceil(values.length / 2000))
  const all = sampleOf(values.length, span)
  const usual = all.reduce((total, i) => total + (gapBetween(line, i, i + span) || 0), 0) / all.length
  // A car that stands has no heading to show.
  const rows = all.filter((i) => gapBetween(line, i, i + span) > usual / 2)
  if (rows.length < 2 || values.every((value) => value === 0)) return undefined
  const headings = rows.map((i) => Math.atan2(y[i + span] - y[i], x[i + span] - x[i]))
  const middle = headings[headings.length >> 1]
  const spread = quantile(
    headings.map((heading) => Math.abs(wrapAngle(heading - middle))),
    0.75,
  )
  const isTelling = spread > 0.03 && !isConstant(values) && rows.length >= FEWEST_TELLING
  const tolerance = Math.max(0.02, Math.min(0.25, spread / 4))
  for (const unit of [1, DEGREE]) {
    // A column that leaps by whole turns would match anything now and then.
    if (median(rows.map((i) => Math.abs(values[i + span] - values[i]))) * unit > 1.6) continue
    for (const sense of isTelling ? [1, -1] : [1]) {
      for (const quarters of isTelling ? [0, 1, 2, 3] : [0]) {
        const errors = rows.map((i, k) => {
          const [before, after] = [i, i + span].map((row) =>
            wrapAngle(sense * unit * values[row] + (quarters * Math.PI) / 2 - headings[k]),
          )
          const between = before * after < 0 && Math.abs(before - after) < 1
          return between ? 0 : Math.min(Math.abs(before), Math.abs(after))
        })
        const closeness = 1 - quantile(errors, 0.75) / tolerance
        if (closeness > 0) return { isInDegrees: unit !== 1, closeness: isTelling ? closeness : 0 }
      }
    }
  }
  return undefined
}

/** The parts of a unit vector or of a quaternion. */
export function hasUnitLength(parts: Values[]): boolean {
  const lengthAt = (row: number): number => Math.hypot(...parts.map((values) => values[row]))
  return sampleOf(parts[0].length).every((row) => Math.abs(lengthAt(row) - 1) < 0.02)
}

/** The share of the line's length that is spent going back the way it came. */
export function shareReversed({ x, y }: Polyline): number {
  let [reversed, length, lastX, lastY] = [0, 0, 0, 0]
  for (let i = 1; i < x.length; i++) {
    const [dx, dy] = [x[i] - x[i - 1], y[i] - y[i - 1]]
    const gap = norm(dx, dy)
    if (!(gap > 0)) continue
    length += gap
    if (dx * lastX + dy * lastY < -0.2 * gap * norm(lastX, lastY)) reversed += gap
    ;[lastX, lastY] = [dx, dy]
  }
  return reversed / length
}

/** Points in no order. The jitter of a dense log also goes to and fro, but in small steps. */
export const isScattered = (line: Polyline): boolean =>
  line.x.length >= 8 && shareReversed(line) > 0.4 && sum(gapsOf(line)) / line.x.length > extentOf(line) / 100

/** A second line that keeps beside the first, as a road's edge does. */
export function runsBeside(line: Polyline, other: Polyline): boolean {
  const distances = sampleOf(line.x.length).map((i) => norm(line.x[i] - other.x[i], line.y[i] - other.y[i]))
  const [near, far] = [quantile(distances, 0.05), quantile(distances, 0.95)]
  const share = extentOf(other) / extentOf(line)
  return line.x.length >= 4 && near > 0 && far < 4 * near && far < extentOf(line) / 3 && share > 0.5 && share < 2
}

/** Far too small for a path in metres, and far from the origin for its size. */
export function looksLikeDegrees(line: Polyline): boolean {
  const [x, y] = [median(line.x), median(line.y)]
  const spread = (values: Values): number => quantile(values, 0.95) - quantile(values, 0.05)
  const [small, large] = [Math.abs(x), Math.abs(y)].sort((a, b) => a - b)
  return (
    small <= 90 && large <= 180 && large > 2 && Math.max(spread(line.x), spread(line.y)) < 0.4 && extentOf(line) > 0
  )
}
