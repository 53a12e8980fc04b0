// The path that the car reports back is too coarsely rounded to build on. It only tells how far along ours the car is.
import type { Point, Points } from '../geometry/frame.ts'
import { roundingError } from './limits.ts'

/** Points that the car may drive while a reply is under way: 0.5 s. A new path must not move them. */
export const COMMITTED_POINTS = 25
/** m. Recorded echoes are off by up to this much even where seven digits would hold more. */
const LEAST_TOLERANCE = 0.002

/** How far a reported coordinate near `point` may be from the true one, in m. */
export const toleranceAt = ({ x, y }: Point): number =>
  LEAST_TOLERANCE + 2 * roundingError(1 + Math.max(Math.abs(x), Math.abs(y)))

/** How many points of `own` the car has driven, or undefined if `echo` is not the rest of `own`. */
export function pointsDriven(own: readonly Point[], echo: Points): number | undefined {
  if (echo.x.length === 0 || own.length === 0) return undefined
  const compared = Math.min(echo.x.length, COMMITTED_POINTS)
  const tolerance = toleranceAt(own[0])
  const fitsFrom = (start: number): boolean => {
    if (start < 0 || start + compared > own.length) return false
    for (let i = 0; i < compared; i++) {
      const { x, y } = own[start + i]
      if (Math.abs(x - echo.x[i]) > tolerance || Math.abs(y - echo.y[i]) > tolerance) return false
    }
    return true
  }
  const byCount = own.length - echo.x.length
  if (fitsFrom(byCount)) return byCount
  // After a broken frame the car holds our path with a stop added, so the count says nothing.
  const bySearch = own.findIndex((_, start) => fitsFrom(start))
  return bySearch < 0 ? undefined : bySearch
}
