// Whether a line of points is a loop. Files and the library go by this one rule.
import type { Path } from './path.ts'
import { wrapAngle } from './scalar.ts'
import { distinctPoints, gapBetween, gapsOf, type Line, pick } from './thinning.ts'
import { DEGREE } from './units.ts'

/** A join that turns by more than this goes back the way that it came. */
const SHARPEST_JOIN = 110 * DEGREE
/** With its ends further apart than this share of its length, a line's way back would lie on its way out. */
const STRAIGHTEST = 0.8

const headingOf = ({ x, y }: Line, from: number, to: number): number => Math.atan2(y[to] - y[from], x[to] - x[from])
const turnBetween = (one: number, other: number): number => Math.abs(wrapAngle(one - other))

/** The way that a line of this length runs at its start or its end. It looks past a standing car's jitter. */
export function headingAt(line: Line, end: 'start' | 'end', length: number): number {
  const last = line.x.length - 1
  const [from, step] = end === 'start' ? [0, 1] : [last, -1]
  let i = from + step
  while (i > 0 && i < last && gapBetween(line, from, i) < length / 500) i += step
  return end === 'start' ? headingOf(line, from, i) : headingOf(line, i, from)
}

/**
 * It has four points or more, comes round, and the gap back to its start is about as short as its other gaps, or is at most
 * the `bridged` share of its length. With a share of 1, any line that is not nearly straight counts.
 */
export function closesLoop(line: Line, bridged = 0): boolean {
  const last = line.x.length - 1
  if (last < 3) return false
  const gaps = gapsOf(line).sort()
  const [usual, longest] = [gaps[last >> 1], gaps[last - 1]]
  const [gap, length] = [gapBetween(line, last, 0), gaps.reduce((sum, one) => sum + one)]
  if (gap > STRAIGHTEST * length) return false
  if (bridged === 1) return true
  if (gap > Math.max(1.5 * longest, Math.min(3 * usual, length / 10), bridged * length)) return false
  const [leaving, arriving] = [headingAt(line, 'start', length), headingAt(line, 'end', length)]
  if (gap < usual / 2) return turnBetween(arriving, leaving) < 150 * DEGREE
  const back = headingOf(line, last, 0)
  // The corners of a polygon of a few points are sharp, and its join may be as well.
  const sharpest = last < 8 && gap <= 1.1 * longest ? 135 * DEGREE : SHARPEST_JOIN
  return Math.max(turnBetween(arriving, back), turnBetween(back, leaving)) < sharpest
}

/** Whether a path is a loop: as it says, or else as its points show. */
export function isLoop(path: Path): boolean {
  if (path.closed !== undefined) return path.closed
  if (path.speed?.some((speed) => speed < 0) && path.speed.some((speed) => speed > 0)) return false
  return closesLoop(pick(path, distinctPoints(path, false)))
}
