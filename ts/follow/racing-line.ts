// The line of least curvature within a path's widths.
import { InputError } from '../common/errors.ts'
import { Curve } from '../geometry/curve.ts'
import { type Corridor, racingLine } from '../geometry/least-curvature.ts'
import { isLoop } from '../geometry/loop.ts'
import type { Path } from '../geometry/path.ts'
import { clamp } from '../geometry/scalar.ts'
import type { Vehicle } from '../geometry/vehicle.ts'

/** In wheelbases: between the line's points, the radius of a bend that needs no slowing, and the gap from the car to an edge. */
const SPACING = 0.75
const EASY_RADIUS = 37
const MARGIN = 0.15
/** How far a point that must stay may move all the same, in wheelbases. */
const PINNED = 0.001
/** The line moves toward a bend's centre by at most this share of its radius. */
const INWARD = 0.5
const POINTS = { fewest: 8, most: 200_000 }

export function racingPath(path: Path, { wheelbase, width }: Vehicle): Path {
  const { widths, speed } = path
  if (!widths) throw new InputError("racingLine needs the road's edges. Give path.widths, or leave racingLine out.")
  if (speed?.some((value, i) => value < 0 || (value === 0 && i > 0 && i < speed.length - 1))) {
    throw new InputError('racingLine cannot keep the stops and reversals in path.speed. Leave one of the two out.')
  }
  const closed = isLoop(path)
  const curve = new Curve(path, closed)
  const gaps = clamp(Math.round(curve.length / (SPACING * wheelbase)), POINTS.fewest, POINTS.most)
  const spacing = curve.length / gaps
  const corridor: Corridor = { x: [], y: [], closed, spacing, left: [], right: [] }
  const caps: number[] = []
  for (let k = 0; k < (closed ? gaps : gaps + 1); k++) {
    const { x, y, curvature } = curve.at(k * spacing)
    const [from, to] = [curve.pointBefore((k - 0.5) * spacing), curve.pointBefore((k + 0.5) * spacing)]
    const leastOf = (values: number[]): number => {
      let least = values[Math.min(to + 1, values.length - 1)] || Number.POSITIVE_INFINITY
      for (let i = from; i !== to; i = (i + 1) % values.length) least = Math.min(least, values[i] || least)
      return Math.min(least, values[to] || least)
    }
    // An open path keeps its ends, and their headings.
    const isPinned = !closed && (k < 2 || k > gaps - 2)
    const room = (edges: number[], inward: number): number => {
      const free = Math.min(leastOf(edges), edges[to]) - width / 2 - MARGIN * wheelbase
      return Math.max(PINNED * wheelbase, isPinned ? 0 : Math.min(free, INWARD / Math.max(inward, 0)))
    }
    corridor.x.push(x)
    corridor.y.push(y)
    corridor.left.push(room(widths.left, curvature))
    corridor.right.push(room(widths.right, -curvature))
    if (speed) caps.push(leastOf(speed))
  }
  const { x, y } = racingLine(corridor, EASY_RADIUS * wheelbase)
  return { x, y, closed, speed: speed && caps }
}
