// Whether a line of points is a loop, and where a recorded lap has run on past its start.
import { wrapAngle } from '../../geometry/scalar.ts'
import { DEGREE } from '../../geometry/units.ts'
import { apart, boundsOf, gapsOf, median, type Polyline, sum } from './evidence.ts'

/** Points nearer than this, in m, are one point written twice. */
export const SAME_POINT = 1e-4
/** A join that turns by more than this goes back the way that it came. */
const SHARPEST_JOIN = 110 * DEGREE
/** A join is this many times as long as the step aside that it makes. */
const JOIN_LENGTH = 8

/** `any` takes the file as it comes. Where a `loop` is likely, a longer gap is bridged. A `lap` cannot do without one. */
export type Expectation = 'any' | 'loop' | 'lap'

const headingOf = ({ x, y }: Polyline, from: number, to: number): number => Math.atan2(y[to] - y[from], x[to] - x[from])
const turnBetween = (one: number, other: number): number => Math.abs(wrapAngle(one - other))

/** The first point that is `reach` from point `from`, going in `direction`. It looks past a standing car's jitter. */
function pointBeyond(line: Polyline, from: number, direction: 1 | -1, reach: number): number {
  let i = from + direction
  while (i > 0 && i < line.x.length - 1 && apart(line, from, i) < reach) i += direction
  return i
}

/** It has four points or more, comes round, and the gap back to its start is about as short as its other gaps. */
export function closesLoop(line: Polyline, expected: Expectation): boolean {
  const last = line.x.length - 1
  if (last < 3) return false
  const gaps = gapsOf(line)
  const [gap, length, usual] = [apart(line, last, 0), sum(gaps), median(gaps)]
  // The way back would lie on the way out.
  if (gap > 0.8 * length) return false
  if (expected === 'lap') return true
  const allowed = Math.max(
    1.5 * boundsOf(gaps).high,
    Math.min(3 * usual, length / 10),
    expected === 'loop' ? length / 4 : 0,
  )
  if (gap > allowed) return false
  const leaving = headingOf(line, 0, pointBeyond(line, 0, 1, length / 500))
  const arriving = headingOf(line, pointBeyond(line, last, -1, length / 500), last)
  if (gap < Math.max(usual / 2, SAME_POINT)) return turnBetween(arriving, leaving) < 150 * DEGREE
  const back = headingOf(line, last, 0)
  // The corners of a polygon of a few points are sharp, and its join may be as well.
  const sharpest = last < 8 && gap <= 1.1 * boundsOf(gaps).high ? 135 * DEGREE : SHARPEST_JOIN
  return Math.max(turnBetween(arriving, back), turnBetween(back, leaving)) < sharpest
}

/** How many points at the end lie past the start, on the way that the lap began. Looks `share` of the length back. */
export function overrunOf(line: Polyline, share: number): number {
  const { x, y } = line
  if (x.length < 8) return 0
  const gaps = gapsOf(line)
  const length = sum(gaps)
  const near = Math.max(median(gaps), length / 200)
  const leaving = headingOf(line, 0, pointBeyond(line, 0, 1, length / 500))
  const ahead = (i: number): number => (x[i] - x[0]) * Math.cos(leaving) + (y[i] - y[0]) * Math.sin(leaving)
  for (
    let i = x.length - 1, behind = 0;
    i > 4 && (behind <= share * length || i >= x.length - 3);
    behind += gaps[--i]
  ) {
    if (
      !(
        ahead(i) >= -SAME_POINT &&
        ahead(i - 1) < -SAME_POINT &&
        apart(line, i, 0) < Math.min(2 * near, gaps[i - 1] + near)
      )
    )
      continue
    // A lap that ends beside its start is cut further back, so that the join makes no kink.
    const beside = Math.sqrt(Math.max(0, apart(line, i, 0) ** 2 - ahead(i) ** 2))
    let last = i - 1
    while (last > 4 && apart(line, last, 0) < Math.min(JOIN_LENGTH * beside, length / 20)) last--
    return x.length - 1 - last
  }
  return 0
}
