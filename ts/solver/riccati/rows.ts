// The limits and bounds of a plan as rows, and the penalty on breaking them. It is the twin of
// crates/core/src/rows.rs, which gives the reasons for its numbers.
import { COMPLIANCE, DUAL, MOVE, MULTIPLIER, PRICE, ROW, SHIFT, STEEPNESS, VALUE } from './layout.ts'
import type { Workspace } from './workspace.ts'

export const FIRM = 1e12
export const MOST_SHIFT = 1e-3
const STIFFEST_ALONG = 1e10
const PRICE_MARGIN = 1.2
const ACTIVE = 1e-4
/** Marks a row as active without pulling on it. */
export const TOUCH = 1e-100

const placeOf = ({ rows, rowsAStep }: Workspace, row: number): number => ((row - rows) / ROW) % rowsAStep

export const isLimit = (space: Workspace, row: number): boolean => placeOf(space, row) < space.model.limits.length

export const isFirm = (space: Workspace, row: number): boolean =>
  space.model.limits[placeOf(space, row)]?.isFirm ?? true

/** Makes the limits `stiffness` times as stiff as the cost, whose curvature is given. */
export function setStiffness(space: Workspace, stiffness: number, curvature: number): void {
  const { memory: m, rows, rowsEnd, rowsAStep } = space
  for (let first = rows; first < rows + ROW * rowsAStep; first += ROW) {
    let steepest = 0
    for (let row = first; row < rowsEnd; row += ROW * rowsAStep) steepest = Math.max(steepest, m[row + STEEPNESS])
    const compliance =
      (isFirm(space, first) ? Math.max(steepest, 1) / FIRM : Math.max(steepest / STIFFEST_ALONG, 1 / stiffness)) /
      curvature
    for (let row = first; row < rowsEnd; row += ROW * rowsAStep) m[row + COMPLIANCE] = compliance
  }
}

export function setShifts({ memory: m, rows, rowsEnd }: Workspace): void {
  for (let row = rows; row < rowsEnd; row += ROW)
    m[row + SHIFT] = Math.min(m[row + MULTIPLIER] * m[row + COMPLIANCE], MOST_SHIFT)
}

/** Keeps the quadratic program's multipliers, but for those of rows with room to spare, and prices the rows by them. */
export function takeMultipliers({ memory: m, rows, rowsEnd }: Workspace, curvature: number): void {
  for (let row = rows; row < rowsEnd; row += ROW) {
    const [dual, room] = [m[row + DUAL], -(m[row + VALUE] + m[row + MOVE])]
    m[row + PRICE] = Math.max(PRICE_MARGIN * dual, (m[row + PRICE] + dual) / 2)
    m[row + MULTIPLIER] = dual * m[row + STEEPNESS] > ACTIVE * curvature * room ? dual : 0
  }
}

/** Sums what `of` makes of each limit's value: in the given nodes, or with none, after the linearised step. */
function sumOverLimits(
  space: Workspace,
  nodes: number | undefined,
  of: (m: Float64Array, row: number, value: number) => number,
): number {
  const { memory: m } = space
  let sum = 0
  for (let k = 0; k < space.steps; k++) {
    for (let i = 0, row = space.rows + ROW * k * space.rowsAStep; i < space.model.limits.length; i++, row += ROW) {
      sum += of(m, row, nodes === undefined ? m[row + VALUE] + m[row + MOVE] : m[space.limitsAt(nodes, k) + i])
    }
  }
  return sum
}

function huber(m: Float64Array, row: number, value: number): number {
  const excess = Math.max(0, value + m[row + SHIFT])
  const force = Math.min(excess / m[row + COMPLIANCE], m[row + PRICE])
  return force * (excess - (force * m[row + COMPLIANCE]) / 2)
}

const square = (_memory: Float64Array, _row: number, value: number): number => Math.max(0, value) ** 2

export const penalty = (space: Workspace, nodes?: number): number => sumOverLimits(space, nodes, huber)

export const squaredBreach = (space: Workspace, nodes?: number): number => sumOverLimits(space, nodes, square)
