// A vehicle on the simulated highway, and whether two of them touch.
import { type Points, type Pose, toCarFrame, toMapFrame } from '../../geometry/frame.ts'
import type { Frenet, Road } from '../../geometry/road.ts'
import type { Size } from '../../highway/lanes.ts'

export interface Vehicle extends Pose, Frenet, Size {
  /** m/s. */
  speed: number
}

type Outline = Pose & Size
type Extent = Pick<Vehicle, 's' | 'length'>

/** Between bumpers, in m. */
export const gapBetween = (a: Extent, b: Extent, road: Road): number =>
  Math.abs(road.ahead(a.s, b.s)) - (a.length + b.length) / 2

export function cornersOf(body: Outline): Points {
  const [ahead, left] = [body.length / 2, body.width / 2]
  return toMapFrame({ x: [ahead, ahead, -ahead, -ahead], y: [left, -left, -left, left] }, body)
}

/** Two rectangles are apart exactly when one has all its corners beyond a side of the other. */
export function touch(a: Outline, b: Outline): boolean {
  const reach = (a.length + a.width + b.length + b.width) / 2
  if ((a.x - b.x) ** 2 + (a.y - b.y) ** 2 > reach ** 2) return false
  return !liesBeyondASide(a, b) && !liesBeyondASide(b, a)
}

function liesBeyondASide(body: Outline, of: Outline): boolean {
  const { x, y } = toCarFrame(cornersOf(body), of)
  const clears = (values: number[], size: number): boolean =>
    Math.min(...values) > size / 2 || Math.max(...values) < -size / 2
  return clears(x, of.length) || clears(y, of.width)
}
