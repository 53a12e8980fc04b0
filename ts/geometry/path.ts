// A path with speeds: what planners and files hand to the follower.
import { InputError, quote } from '../common/errors.ts'
import { lengthOf, requireObject } from '../common/inputs.ts'
import type { Points } from './frame.ts'

/** Points in driving order, in m. Every list has one value a point. */
export interface Path extends Points {
  /** Whether the last point joins the first. Left out, the path is a loop if it looks like one. */
  closed?: boolean
  /** A cap, in m/s. 0 is a stop. Negative means that the piece from this point to the next is driven backwards. */
  speed?: number[]
  /** The distance to the road's edges, in m. */
  widths?: { left: number[]; right: number[] }
}

export const MOST_POINTS = 1_000_000
/** In m. No map is this large, and below it cubes of lengths stay far from overflow. */
export const LARGEST_COORDINATE = 1e8

/** Throws an InputError unless `values` is a list of `count` numbers from `low` to `high`. */
export function checkList(values: number[], field: string, count: number, low: number, high: number): void {
  lengthOf(values, field, count, count)
  for (let i = 0; i < count; i++) {
    const value = values[i]
    if (typeof value === 'number' && value >= low && value <= high) continue
    throw new InputError(`${field}[${i}] must be a number from ${low} to ${high}, but is ${quote(value)}.`)
  }
}

/** Returns how many there are. */
export function checkPoints(points: Points, field: string, most = MOST_POINTS): number {
  requireObject(points, field)
  const count = lengthOf(points.x, `${field}.x`, 2, most)
  checkList(points.x, `${field}.x`, count, -LARGEST_COORDINATE, LARGEST_COORDINATE)
  checkList(points.y, `${field}.y`, count, -LARGEST_COORDINATE, LARGEST_COORDINATE)
  return count
}

export function checkPath(path: Path, field = 'path'): void {
  const count = checkPoints(path, field)
  if (path.closed !== undefined && typeof path.closed !== 'boolean') {
    throw new InputError(`${field}.closed must be true or false, but is ${quote(path.closed)}.`)
  }
  if (path.speed !== undefined) checkList(path.speed, `${field}.speed`, count, -Infinity, Infinity)
  if (path.widths === undefined) return
  requireObject(path.widths, `${field}.widths`)
  checkList(path.widths.left, `${field}.widths.left`, count, 0, LARGEST_COORDINATE)
  checkList(path.widths.right, `${field}.widths.right`, count, 0, LARGEST_COORDINATE)
}
