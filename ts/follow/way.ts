import type { CurvePoint, Projection } from '../geometry/curve.ts'

/** A stretch that is driven in one direction without a stop. Its s runs on through the laps of a loop. */
export interface Way {
  /** 1 forwards, −1 backwards. Headings and offsets are those of the direction of travel. */
  readonly direction: 1 | -1
  /** The s at which it ends, and the speed to have there in m/s. A loop has no end. */
  readonly end: number
  readonly endSpeed: number
  at(s: number): CurvePoint
  heading(s: number): number
  project(x: number, y: number, nearS: number): Projection
  /** The square of the path's speed cap at s, or of a lower one that begins or ends within `reach` of it. */
  squaredCap(s: number, reach: number): number
}
