// How readily a file's ends are joined, and where a recorded lap has run on past its start.
import { headingAt } from '../../geometry/loop.ts'
import { gapBetween, gapsOf } from '../../geometry/thinning.ts'
import { median, type Polyline, sum } from './evidence.ts'

/** Points nearer than this, in m, are one point written twice. */
export const SAME_POINT = 1e-4
/** A join is this many times as long as the step aside that it makes. */
const JOIN_LENGTH = 8

/** `any` takes the file as it comes. Where a `loop` is likely, a longer gap is bridged. A `lap` cannot do without one. */
export type Expectation = 'any' | 'loop' | 'lap'

/** The longest gap that is bridged, as a share of the length. */
export const BRIDGED: Record<Expectation, number> = { any: 0, loop: 1 / 4, lap: 1 }

/** How many points at the end lie past the start, on the way that the lap began. Looks `share` of the length back. */
export function overrunOf(line: Polyline, share: number): number {
  const { x, y } = line
  if (x.length < 8) return 0
  const gaps = gapsOf(line)
  const length = sum(gaps)
  const near = Math.max(median(gaps), length / 200)
  const leaving = headingAt(line, 'start', length)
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
        gapBetween(line, i, 0) < Math.min(2 * near, gaps[i - 1] + near)
      )
    )
      continue
    // A lap that ends beside its start is cut further back, so that the join makes no kink.
    const beside = Math.sqrt(Math.max(0, gapBetween(line, i, 0) ** 2 - ahead(i) ** 2))
    let last = i - 1
    while (last > 4 && gapBetween(line, last, 0) < Math.min(JOIN_LENGTH * beside, length / 20)) last--
    return x.length - 1 - last
  }
  return 0
}
