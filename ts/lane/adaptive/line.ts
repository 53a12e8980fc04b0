// Turns the waypoints known so far into a path: points along the straight pieces between them are moved sideways, within
// bounds, to least curvature. A spline through the waypoints would swing wide wherever they are far apart.
import type { Curve } from '../../geometry/curve.ts'
import type { Points } from '../../geometry/frame.ts'
import { type Corridor, racingLine, roundedLine } from '../../geometry/least-curvature.ts'
import type { Path } from '../../geometry/path.ts'
import { clamp, mix, wrap } from '../../geometry/scalar.ts'
import { gapBetween } from '../../geometry/thinning.ts'
import type { AdaptiveSettings } from '../settings.ts'
import type { RoadWidths, Room } from './road-widths.ts'
import type { TrackMemory } from './track-memory.ts'

interface LineStyle {
  through(corridor: Corridor): Points
  /** How far the line may leave the waypoints toward a side with this much room. Above zero. */
  allowance(room: number): number
}

/** Near the waypoints, but without their corners. */
const CENTRE_LINE: LineStyle = {
  through: (corridor) => roundedLine(corridor, 12),
  allowance: (room) => Math.min(0.8, room / 2),
}
/** The least curvature that the corridor allows, less some room for the car to stray. */
const RACING_LINE: LineStyle = {
  through: (corridor) => racingLine(corridor, 100),
  allowance: (room) => Math.max(room / 2, 0.95 * room - 0.15),
}

/** An open line starts this many waypoints before the window, so that it bends rightly under the car. */
const WAYPOINTS_BEHIND = 2
/** It takes in this many beyond the window, if they are known. */
const WAYPOINTS_BEYOND = 12
/** A new line stays as it was this far round the waypoint behind the car, but for this slack, in m. */
const PINNED = { behind: 8, ahead: 6, slack: 0.01 }
/** Widths are a road's true edges, so the corridor keeps this far inside them, as a share of the room. */
const EDGE_SHARE = 0.8
/** Between the line's points, in m. A road too long for the most points gets a wider spacing. */
const SPACING = 2
const POINTS = { fewest: 8, mostOpen: 1000, mostClosed: 20_000 }

export interface Line {
  path: Path
  /** The least road that the car sees ahead before it is shown another waypoint, in m. */
  sight: number
}

/** `before` is the line that the car has followed so far. Under the car, the new line stays where that was. */
export function lineFrom(
  memory: TrackMemory,
  settings: AdaptiveSettings,
  widths: RoadWidths | undefined,
  before?: Curve,
): Line {
  const { isClosed: closed, cursor, visible } = memory
  const first = closed ? 0 : Math.max(0, cursor - WAYPOINTS_BEHIND)
  const end = closed ? undefined : cursor + visible + WAYPOINTS_BEYOND
  const waypoints = { x: memory.x.slice(first, end), y: memory.y.slice(first, end) }
  const count = waypoints.x.length
  const starts = [0]
  for (let i = 0; i < (closed ? count : count - 1); i++)
    starts.push(starts[i] + gapBetween(waypoints, i, (i + 1) % count))

  const style = closed && settings.racingLine ? RACING_LINE : CENTRE_LINE
  const rooms = waypoints.x.map((x, i): Room => {
    const room = widths?.roomAt(x, waypoints.y[i])
    const allowance = (side: keyof Room): number =>
      style.allowance(room ? EDGE_SHARE * room[side] : settings.limits.corridor)
    return { left: allowance('left'), right: allowance('right') }
  })
  const corridor = corridorAlong(waypoints, starts, rooms)
  if (before) pin(corridor, before, starts[cursor - first])
  const { x, y } = style.through(corridor)
  return {
    path: { x, y, closed },
    sight: closed ? Number.POSITIVE_INFINITY : starts[count - 1] - starts[cursor - first + 1],
  }
}

function pin(corridor: Corridor, before: Curve, metres: number): void {
  const { x, y, left, right, spacing, closed } = corridor
  let nearS: number | undefined
  for (let i = Math.floor((metres - PINNED.behind) / spacing); i * spacing <= metres + PINNED.ahead; i++) {
    const k = closed ? wrap(i, x.length) : i
    if (k < 0 || k >= x.length) continue
    const { s, offset } = before.project(x[k], y[k], nearS)
    nearS = s
    if (Math.abs(offset) > 1.5 * (offset > 0 ? right[k] : left[k]) || s < 0 || s > before.length) continue
    const point = before.at(s)
    x[k] = point.x
    y[k] = point.y
    left[k] = right[k] = PINNED.slack
  }
}

/** `starts` has the distance to each waypoint, and on a loop back to the first. */
function corridorAlong({ x, y }: Points, starts: number[], rooms: Room[]): Corridor {
  const pieces = starts.length - 1
  const closed = pieces === x.length
  const gaps = clamp(Math.round(starts[pieces] / SPACING), POINTS.fewest, closed ? POINTS.mostClosed : POINTS.mostOpen)
  const spacing = starts[pieces] / gaps
  const corridor: Corridor = { x: [], y: [], closed, spacing, left: [], right: [] }
  for (let k = 0, i = 0; k < (closed ? gaps : gaps + 1); k++) {
    while (i + 1 < pieces && starts[i + 1] <= k * spacing) i++
    const next = (i + 1) % x.length
    const share = (k * spacing - starts[i]) / (starts[i + 1] - starts[i])
    corridor.x.push(mix(x[i], x[next], share))
    corridor.y.push(mix(y[i], y[next], share))
    corridor.left.push(Math.min(rooms[i].left, rooms[next].left))
    corridor.right.push(Math.min(rooms[i].right, rooms[next].right))
  }
  return corridor
}
