// Finds the points of a list that give it a direction. A logger repeats a point, or jitters round it, while the car stands.
import type { Points } from './frame.ts'
import { clamp, norm } from './scalar.ts'

/** A point repeats the one before if it is nearer than this share of the usual gap, kept between these two, in m. */
const REPEAT_SHARE = 0.1
const LEAST_GAP = 1e-6
const WIDEST_REPEAT = 0.05
/** A step backwards is jitter up to this many times the gap of a repeat. */
const JITTER = 5

/** Points in plain or typed arrays. */
export type Line = Record<'x' | 'y', ArrayLike<number>>

export const gapBetween = ({ x, y }: Line, i: number, j: number): number => norm(x[j] - x[i], y[j] - y[i])
export const gapsOf = (line: Line): Float64Array =>
  new Float64Array(Math.max(0, line.x.length - 1)).map((_, i) => gapBetween(line, i, i + 1))

/** The angle turned at `at` on the way from `from` to `to`, positive to the left. */
export function turnAt({ x, y }: Points, from: number, at: number, to: number): number {
  const inX = x[at] - x[from]
  const inY = y[at] - y[from]
  const outX = x[to] - x[at]
  const outY = y[to] - y[at]
  return Math.atan2(inX * outY - inY * outX, inX * outX + inY * outY)
}

export const pick = ({ x, y }: Points, indices: number[]): Points => ({
  x: indices.map((i) => x[i]),
  y: indices.map((i) => y[i]),
})

/** The mean gap, weighted by length, so that any number of repeats leaves it as it is. */
export function usualGap(points: Points): number {
  let [sum, squares] = [0, 0]
  for (let i = 1; i < points.x.length; i++) {
    const gap = gapBetween(points, i - 1, i)
    sum += gap
    squares += gap * gap
  }
  return sum > 0 ? squares / sum : 0
}

/** The indices of the points to keep, at least `least` apart. An open list keeps both its ends. */
export function distinctPoints(
  points: Points,
  closed: boolean,
  least = clamp(REPEAT_SHARE * usualGap(points), LEAST_GAP, WIDEST_REPEAT),
): number[] {
  const { x, y } = points
  const kept = x.length > 0 ? [0] : []
  const addsNothing = (i: number): boolean => {
    const last = kept[kept.length - 1]
    const gap = gapBetween(points, last, i)
    if (gap < least) return true
    if (gap > JITTER * least || kept.length < 2) return false
    const before = kept[kept.length - 2]
    return (x[i] - x[last]) * (x[last] - x[before]) + (y[i] - y[last]) * (y[last] - y[before]) < 0
  }
  for (let i = 1; i < x.length; i++) if (!addsNothing(i)) kept.push(i)
  if (closed) while (kept.length > 1 && addsNothing(0)) kept.pop()
  else if (kept[kept.length - 1] < x.length - 1) {
    while (kept.length > 1 && addsNothing(x.length - 1)) kept.pop()
    if (gapBetween(points, kept[kept.length - 1], x.length - 1) >= LEAST_GAP) kept.push(x.length - 1)
  }
  return kept
}
