// Which column holds what, where no name says so: by what the numbers show, and not by their place alone.
import type { Expectation } from './closure.ts'
import {
  boundsOf,
  countsUp,
  hasUnitLength,
  isConstant,
  isDistance,
  isRising,
  isSliver,
  looksLikeDegrees,
  matchHeading,
  median,
  type Values,
} from './evidence.ts'
import { findEdges, findPosition, lineOf, refusePoseMatrices } from './guess-position.ts'
import { flagFor, type Layout, listColumns } from './layout.ts'
import { meaningOf } from './names.ts'
import { type Column, MOST_UNNAMED, Refusal, type Table, titleOf, WHAT_IS_NEEDED } from './table.ts'

/** In m/s or km/h. */
const FASTEST = 400
/** In m, from edge to edge. */
const WIDEST = 40

/** Such as "Columns 3 and 4". */
function subject(columns: Column[]): string {
  const names = columns.map(({ name, number }) => (name ? titleOf({ name, number }) : String(number)))
  const list = names.length === 1 ? names[0] : `${names.slice(0, -1).join(', ')} and ${names.at(-1)}`
  return `${names.length === 1 ? 'Column' : 'Columns'} ${list}`
}

/** `named` is what the names have settled. */
export function guessLayout(table: Table, named: Layout, expected: Expectation): Layout {
  const { notes } = table
  const columns = candidatesIn(table)
  refusePoseMatrices(columns)
  const first = findPosition(columns)
  const [x, y, ...after] = columns.slice(first)
  const edges = findEdges(columns.slice(first))
  if (edges) {
    notes.push(
      `${subject(edges.edges.flat())} run side by side, and are taken for the road's edges. The path is the line between.`,
    )
    return { ...named, ...edges }
  }
  const line = lineOf(x, y)
  if (!looksLikeDegrees(line) && (columns.length > 2 || x.name)) notes.push(`${subject([x, y])} are taken for x and y.`)

  const layout: Layout = { ...named, x, y }
  const open = new Set([...columns.slice(0, first), ...after])
  const explain = (found: Column[], what: string): Column => {
    for (const column of found) open.delete(column)
    notes.push(`${subject(found)} ${what}.`)
    return found[0]
  }
  const direction = findDirection(after)
  if (direction) explain(direction, `have length 1, as ${direction.length > 2 ? 'a quaternion' : 'a direction'} has`)
  for (const column of open) {
    const { values } = column
    if (!layout.s && isDistance(values, line)) layout.s = explain([column], 'matches the distance along the path')
    else if (!layout.yaw && matchHeading(values, line)) layout.yaw = explain([column], "matches the path's heading")
    else if (countsUp(values)) explain([column], 'counts the rows')
    else if (!layout.time && column.number < x.number && isRising(values))
      layout.time = explain([column], 'is taken for the time')
  }
  const turnsBack = !isRising(x.values) && !isRising(x.values.toReversed())
  if (open.has(after[0]) && (direction?.length === 4 || (turnsBack && isSliver(line) && !isRising(after[0].values))))
    layout.z = after[0]

  const lastOfPose = direction?.at(-1) ?? layout.yaw
  const isPair = after.length === 2 && after.every((column) => open.has(column))
  if (isPair && !table.hasShortFirstRow && areWidths(x, y, after[0], after[1], expected)) {
    explain(after, "are taken for the road's widths to the right and to the left")
    return { ...layout, z: undefined, right: after[0], left: after[1] }
  }
  // Loggers write the speed after the heading, or after the heading and the curvature, or else after z.
  const [next, second] = lastOfPose
    ? [...open].filter(({ number }) => number > lastOfPose.number)
    : isPair
      ? after.slice(1)
      : []
  const speed = [next, second && boundsOf(next.values).high < 3 ? second : undefined].find(
    (column) => column && mayBeSpeed(column.values),
  )
  if (speed && !layout.speed && !layout.vx) layout.speed = explain([speed], 'is taken for the speed')
  if (open.size > 0)
    explain([...open], `${open.size > 1 ? 'are' : 'is'} passed over. Name a speed or a width with --columns`)
  return layout
}

/** The columns of numbers that no name claims for something else. */
function candidatesIn(table: Table): Column[] {
  const isNumeric = ({ values }: Column): boolean => 2 * values.filter(Number.isFinite).length >= values.length
  const isFree = ({ name, number }: Column): boolean =>
    number <= MOST_UNNAMED && /^[xy]?$/.test(meaningOf(name)?.role ?? '')
  const columns = table.columns.filter((column) => isFree(column) && isNumeric(column))
  if (columns.length >= 2 && !table.needsNames) return columns
  throw new Refusal(
    `No two of its columns seem to be a position. ${listColumns(table)} ${WHAT_IS_NEEDED} If they are there, name them with --columns.`,
  )
}

function mayBeSpeed(values: Values): boolean {
  const { low, high } = boundsOf(values)
  // A curvature stays small, and a flag is 0 or 1.
  const isFlag = low === 0 && high === 1 && values.every(Number.isInteger)
  return low >= -0.02 * high && high < FASTEST && median(values) > 0.3 && !isFlag
}

/** Four columns in a row that make a quaternion, or two that make a unit vector. */
function findDirection(columns: Column[]): Column[] | undefined {
  const runsOf = (size: number): Column[][] =>
    columns
      .slice(size - 1)
      .map((_, i) => columns.slice(i, i + size))
      .filter((run) => hasUnitLength(run.map(({ values }) => values)))
  // A z of 0 before a quaternion, or a flag of 0 after it, makes a second run of length 1. Widths may be 0.6 and 0.8.
  return (
    runsOf(4).findLast((run) => run[3].values.some(Boolean)) ??
    runsOf(2).find((run) => run.some(({ values }) => !isConstant(values) || values[0] < 0))
  )
}

/** A road's two widths are positive and alike. A z and a speed seldom are. */
function areWidths(x: Column, y: Column, right: Column, left: Column, expected: Expectation): boolean {
  const sides = [right.values, left.values]
  const [narrow, wide] = sides.map(median).sort((a, b) => a - b)
  const endsAtRest = left.values[0] === 0 || left.values.at(-1) === 0
  const isPositive = sides.every((values) => values.filter((value) => value < 0).length <= values.length / 100)
  if (!isPositive || endsAtRest || narrow + wide > WIDEST || !(wide <= 8 * narrow)) return false
  // A track or a map has no use for a speed, and four columns are its usual form.
  if (wide <= 4 * narrow || expected !== 'any') return true
  throw new Refusal(
    `${subject([right, left])} may be the road's widths, or a height and a speed. ` +
      `Add ${flagFor({ x, y, right, left })} or ${flagFor({ x, y, z: right, speed: left })}.`,
  )
}
