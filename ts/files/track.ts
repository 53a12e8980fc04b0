// Track and map files: a table of points that must make sense as a closed loop.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Points } from '../geometry/frame.ts'
import { norm } from '../geometry/scalar.ts'
import type { Track } from '../geometry/track.ts'
import { readTable, type Table } from './table.ts'
import { fileError } from './text.ts'

const FEWEST_POINTS = 4
/** Points nearer than this, in m, are one point written twice. */
const SAME_POINT = 1e-4
/** No road is wider on one side, in m. Larger numbers are the halves of coordinates split at a decimal comma. */
const WIDEST = 100
/** A point this many usual gaps from both its neighbours, and much further than they are apart, has lost a digit or mark. */
const STRAY_GAPS = 20

export function readTrack(path: string): Track {
  const { values, lines } = readLoop(path)
  const { x, y, left, right } = values
  if (!left || !right) return { x, y }
  const odd = left.findIndex((_, i) => Math.min(left[i], right[i]) < 0 || Math.max(left[i], right[i]) > WIDEST)
  if (odd < 0) return { x, y, widths: { left, right } }
  throw fileError(
    path,
    lines[odd],
    `The widths ${right[odd]} and ${left[odd]} are not from 0 to ${WIDEST} m. If these columns are no widths, add a ` +
      'header that names x and y. If commas are both decimal marks and separators, save it with semicolons.',
  )
}

/** The road is rebuilt from x and y. The other columns only show whether the rows are in driving order. */
export function readMap(path: string): Points {
  const { values, lines } = readLoop(path)
  const { x, y, s, dx, dy } = values
  const backward = s?.findIndex((value, i) => i > 0 && value < s[i - 1]) ?? -1
  if (backward >= 0)
    throw fileError(path, lines[backward], 's falls here. Put the rows in driving order, as x y s dx dy.')
  if (dx && dy) {
    const pointsLeft = (i: number): boolean => i > 0 && dx[i] * (y[i] - y[i - 1]) < dy[i] * (x[i] - x[i - 1])
    if (2 * x.filter((_, i) => pointsLeft(i)).length > x.length) {
      throw fileError(path, lines[1], 'dx and dy point to the left of the road, but the lanes must lie to its right.')
    }
  }
  return { x, y }
}

/** Where the course's projects keep the map. */
export function findMap(folder: string): string | undefined {
  const places = ['.', 'data'].flatMap((inner) =>
    ['csv', 'txt'].map((ending) => join(folder, inner, `highway_map.${ending}`)),
  )
  return places.find((place) => existsSync(place))
}

function readLoop(path: string): Table {
  const table = withoutRepeats(readTable(path))
  const { x, y } = table.values
  if (x.length < FEWEST_POINTS) {
    throw fileError(
      path,
      undefined,
      `A loop needs at least ${FEWEST_POINTS} distinct points, and this has ${x.length}.`,
    )
  }
  const apart = (i: number, j: number): number =>
    norm(x[i % x.length] - x[j % x.length], y[i % x.length] - y[j % x.length])
  const usual = Float64Array.from(x, (_, i) => apart(i, i + 1)).sort()[x.length >> 1]
  const isStray = (i: number): boolean =>
    Math.min(apart(i + x.length - 1, i), apart(i, i + 1)) >
    STRAY_GAPS * Math.max(usual, apart(i + x.length - 1, i + 1) / 2)
  const stray = x.findIndex((_, i) => isStray(i))
  if (stray < 0) return table
  throw fileError(
    path,
    table.lines[stray],
    `The point ${x[stray]}, ${y[stray]} is far from its neighbours. Check its digits.`,
  )
}

/** Drops a point that repeats the one before, and a last point that repeats the first. */
function withoutRepeats({ values, lines }: Table): Table {
  const isSame = (i: number, j: number): boolean =>
    norm(values.x[i] - values.x[j], values.y[i] - values.y[j]) < SAME_POINT
  const kept = [0]
  for (let i = 1; i < lines.length; i++) if (!isSame(i, kept[kept.length - 1])) kept.push(i)
  if (kept.length > 1 && isSame(0, kept[kept.length - 1])) kept.pop()
  const pick = (column: number[]): number[] => kept.map((i) => column[i])
  const picked = Object.entries(values).map(([role, column]) => [role, pick(column)])
  return { values: Object.fromEntries(picked), lines: pick(lines) }
}
