// A cubic in the car's frame has no direction, and cannot describe a road that runs across the car. So a car that does
// not face along the road is first turned round, with no solve.
import { ChordTree } from '../../geometry/chord-tree.ts'
import type { Points } from '../../geometry/frame.ts'
import { DEGREE } from '../../geometry/units.ts'

/** The turn begins with the road this far off the car's heading, and ends this near. */
const ANGLES = { begin: 80 * DEGREE, end: 30 * DEGREE }
/** In m/s. */
export const TURNING_SPEED = 5

/** The road's direction beside the car, and how far the car is to its left, from waypoints in the car's frame. */
export function besideRoad({ x, y }: Points): { angle: number; offset: number } {
  const { chord } = new ChordTree(Float64Array.from(x), Float64Array.from(y)).nearest(0, 0)
  const angle = Math.atan2(y[chord + 1] - y[chord], x[chord + 1] - x[chord])
  return { angle, offset: x[chord] * Math.sin(angle) - y[chord] * Math.cos(angle) }
}

/** 1 to turn left, −1 to turn right, and 0 to follow the road. `turning` is the last answer. */
export function turnToMake(angle: number, turning: number): number {
  if (Math.abs(angle) < (turning === 0 ? ANGLES.begin : ANGLES.end)) return 0
  return turning || Math.sign(angle)
}
