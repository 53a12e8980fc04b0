// A vehicle on the simulated highway, and whether two of them touch.
import { type Pose, toCarFrame, toMapFrame } from '../../geometry/frame.ts'
import type { Frenet } from '../../geometry/road.ts'
import { CAR_LENGTH, CAR_WIDTH } from '../../highway/lanes.ts'

export interface Vehicle extends Pose, Frenet {
  /** m/s. */
  speed: number
}

const CORNERS = {
  x: [1, 1, -1, -1].map((sign) => (sign * CAR_LENGTH) / 2),
  y: [1, -1, -1, 1].map((sign) => (sign * CAR_WIDTH) / 2),
}

/** Two rectangles are apart exactly when one has all its corners beyond a side of the other. */
export function touch(a: Pose, b: Pose): boolean {
  if ((a.x - b.x) ** 2 + (a.y - b.y) ** 2 > CAR_LENGTH ** 2 + CAR_WIDTH ** 2) return false
  return !liesBeyondASide(a, b) && !liesBeyondASide(b, a)
}

function liesBeyondASide(body: Pose, of: Pose): boolean {
  const { x, y } = toCarFrame(toMapFrame(CORNERS, body), of)
  const clears = (values: number[], size: number): boolean =>
    Math.min(...values) > size / 2 || Math.max(...values) < -size / 2
  return clears(x, CAR_LENGTH) || clears(y, CAR_WIDTH)
}
