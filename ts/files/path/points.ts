// From a table whose columns are known to a path: metres, widths, repeats, stray points, and whether it is a loop.
import { closesLoop } from '../../geometry/loop.ts'
import { norm } from '../../geometry/scalar.ts'
import { gapBetween, gapsOf } from '../../geometry/thinning.ts'
import { BRIDGED, type Expectation, overrunOf, SAME_POINT } from './closure.ts'
import { extentOf, type Polyline, quantile, sum, type Values } from './evidence.ts'
import type { Layout } from './layout.ts'
import { metresPerUnit, numbersIn, projected } from './position.ts'
import { type Column, FURTHEST, Refusal, type Table, titleOf, WHAT_IS_NEEDED } from './table.ts'

/** No road is wider on one side, in m. */
const WIDEST = 100
/** A point this many usual gaps from both its neighbours, and much further than they are apart, has lost a digit or mark. */
const STRAY_GAPS = 20
/** The share of a lap that may lie past its start for it to count as a loop, and that is cut off when it must be one. */
const [SLIGHT_OVERRUN, LONGEST_OVERRUN] = [0.005, 0.45]

export interface Widths {
  left: Values
  right: Values
}

export const pick = (values: Values, rows: Uint32Array): Values => Float64Array.from(rows, (row) => values[row])
export const pickLine = ({ x, y }: Polyline, rows: Uint32Array): Polyline => ({ x: pick(x, rows), y: pick(y, rows) })

/** In metres before any scaling, with a value for each row. */
export function geometryOf(table: Table, layout: Layout, isScaled: boolean): Polyline & { widths?: Widths } {
  const { x, y, lat, lon, width } = layout
  const [left, right] = [layout.left, layout.right].map((side) =>
    side?.values.some(Number.isFinite) ? side : undefined,
  )
  // A logger writes NaN until it knows where it is.
  const isLost = (row: number): boolean => Number.isNaN(x?.values[row]) && Number.isNaN(y?.values[row])
  const metresIn = (column: Column, role: string): Values => {
    const size = metresPerUnit(column, column.unit ?? x?.unit, isScaled)
    return numbersIn(table, column, role, isLost).map((value) => value * size)
  }
  const lineIn = (pair: [Column, Column]): Polyline => ({ x: metresIn(pair[0], 'x'), y: metresIn(pair[1], 'y') })
  const edges = lat ? undefined : layout.edges?.map(lineIn)
  const midway = (axis: 'x' | 'y', [one, other]: Polyline[]): Values =>
    one[axis].map((value, i) => (value + other[axis][i]) / 2)
  const line =
    x && y
      ? lineIn([x, y])
      : lat && lon
        ? projected(table, lat, lon)
        : edges && { x: midway('x', edges), y: midway('y', edges) }
  if (!line) throw new Refusal(`It has one edge of a road, and no line to drive. ${WHAT_IS_NEEDED}`)
  if (left && right) return { ...line, widths: { right: metresIn(right, 'right'), left: metresIn(left, 'left') } }
  if (edges) return { ...line, widths: widthsBetween(line, edges) }
  const lone = left ?? right
  if (lone && !width) table.notes.push(`${titleOf(lone)} gives the width of one side only, so it is passed over.`)
  if (!width) return line
  table.notes.push(`${titleOf(width)} is taken for the road's whole width, with the path in the middle.`)
  const half = metresIn(width, 'width').map((value) => value / 2)
  return { ...line, widths: { left: half, right: half } }
}

function widthsBetween({ x, y }: Polyline, edges: Polyline[]): Widths {
  const [one, other] = edges.map((edge) => x.map((_, i) => norm(edge.x[i] - x[i], edge.y[i] - y[i])))
  const leftness = x
    .subarray(1)
    .map((_, i) => (x[i + 1] - x[i]) * (edges[0].y[i] - y[i]) - (y[i + 1] - y[i]) * (edges[0].x[i] - x[i]))
  return sum(leftness) > 0 ? { left: one, right: other } : { left: other, right: one }
}

export function checkSizes(table: Table, { x, y }: Polyline, widths: Widths | undefined): void {
  const far = x.findIndex((_, i) => Math.max(Math.abs(x[i]), Math.abs(y[i])) > FURTHEST)
  if (far >= 0)
    throw new Refusal(
      `The point ${x[far]}, ${y[far]} is beyond ±${FURTHEST} m. Check the unit, or add --scale.`,
      table.placeOf(far),
    )
  if (!widths) return
  const { left, right } = widths
  const odd = left.findIndex((_, i) => Math.min(left[i], right[i]) < 0 || Math.max(left[i], right[i]) > WIDEST)
  if (odd < 0) return
  throw new Refusal(
    `The widths ${right[odd]} and ${left[odd]} are not from 0 to ${WIDEST} m. If these columns are no widths, name the others with --columns.`,
    table.placeOf(odd),
  )
}

/** The rows that have a position, and do not repeat the one before. */
export function distinctRows(table: Table, line: Polyline): Uint32Array {
  const rows = new Uint32Array(table.rows)
  let [count, lost] = [0, 0]
  for (let row = 0; row < table.rows; row++) {
    if (Number.isNaN(line.x[row])) lost++
    else if (count === 0 || gapBetween(line, row, rows[count - 1]) >= SAME_POINT) rows[count++] = row
  }
  if (lost > 0) table.notes.push(`Rows with no position are passed over: ${lost}.`)
  if (count < 2)
    throw new Refusal(`It holds ${count === 0 ? 'no points' : 'only one distinct point'}. ${WHAT_IS_NEEDED}`)
  return rows.subarray(0, count)
}

/** The index of a point that lies far from the rest, or -1. */
export function findStray(line: Polyline): number {
  const last = line.x.length - 1
  if (last < 3) return -1
  const gaps = gapsOf(line)
  // Among few gaps, the stray's own two must not set the measure. Among many, those of a standing car must not.
  const usual = quantile(gaps, gaps.length < 40 ? 0.4 : 0.9)
  const part = (from: number, to?: number): Polyline => ({ x: line.x.subarray(from, to), y: line.y.subarray(from, to) })
  // An open path may well start or end with one long straight, but not one that dwarfs it.
  const dwarfs = (gap: number, rest: Polyline): boolean => gap > (STRAY_GAPS * extentOf(rest)) / (last < 8 ? 1 : 4)
  const inner = gaps.findIndex(
    (gap, i) => i > 0 && Math.min(gaps[i - 1], gap) > STRAY_GAPS * Math.max(usual, gapBetween(line, i - 1, i + 1) / 2),
  )
  return inner >= 0 ? inner : dwarfs(gaps[0], part(1)) ? 0 : dwarfs(gaps[last - 1], part(0, last)) ? last : -1
}

/** Whether the path is a loop, and how many of its points to keep. `stated` is what the user or the file says. */
export function closureOf(
  line: Polyline,
  stated: boolean | undefined,
  expected: Expectation,
  notes: string[],
): { closed: boolean; count: number } {
  const all = line.x.length
  if (stated === false) return { closed: false, count: all }
  const gap = gapBetween(line, 0, all - 1)
  const metres = (distance: number): string => `${Number(distance.toPrecision(3))} m`
  if (gap < SAME_POINT && all > 3 && (stated || closesLoop(line, BRIDGED[expected])))
    return { closed: true, count: all - 1 }
  if (stated && all < 3)
    throw new Refusal('A loop needs at least 3 distinct points, and this has 2. Leave out --closed.')
  const ifOpen = expected === 'lap' ? 'use roadhold drive path' : 'add --open'
  const overrun = overrunOf(line, stated || expected !== 'any' ? LONGEST_OVERRUN : SLIGHT_OVERRUN)
  if (overrun > 0) {
    const cut =
      overrun === 1
        ? 'its last point, which overlaps its start, is'
        : `its last ${overrun} points, which overlap its start, are`
    notes.push(`It is taken for a loop, and ${cut} left out. To drive it once to its end, ${ifOpen}.`)
    return { closed: true, count: all - overrun }
  }
  if (stated) return { closed: true, count: all }
  const closed = closesLoop(line, BRIDGED[expected])
  notes.push(
    closed
      ? `It ends ${metres(gap)} from its start, and is taken for a loop. If it is open, ${ifOpen}.`
      : `It ends ${metres(gap)} from its start, and is taken for an open path. If it is a loop, add --closed.`,
  )
  return { closed, count: all }
}
