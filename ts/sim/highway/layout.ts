// Where the lanes are open: the built-in lane drop and on-ramp, where the car starts, and whether it has left the lanes.
import { InputError } from '../../common/errors.ts'
import type { Road } from '../../geometry/road.ts'
import { wrap } from '../../geometry/scalar.ts'
import { isLane } from '../../highway/lanes.ts'
import type { Closure, HighwaySettings } from '../../highway/settings.ts'
import { cornersOf, type Vehicle } from './vehicle.ts'

/** The stretches of s, in m, over which the rightmost lane is closed. The car starts in that lane. */
export const LAYOUTS = {
  'lane-drop': [
    { from: 700, to: 1200 },
    { from: 2000, to: 2500 },
  ],
  // The first ramp is the car's own, and by the second others join.
  'on-ramp': [
    { from: 350, to: 1200 },
    { from: 1700, to: Infinity },
  ],
}

/** m by which a corner may be over a lane's edge. */
const EDGE_TOLERANCE = 0.2

/** How far `lane` goes on from `s`, in m of s: 0 where it is closed. */
export function openAhead(road: Road, closures: Closure[], lane: number, s: number): number {
  const at = road.closed ? wrap(s, road.length) : s
  let open = Infinity
  for (const closure of closures) {
    if (closure.lane !== lane) continue
    if (at < closure.to) open = Math.min(open, Math.max(0, closure.from - at))
    else if (road.closed) open = Math.min(open, closure.from + road.length - at)
  }
  return open
}

/** At the start of the road, in the `wanted` lane or else the open one nearest to the middle. */
export function startOf(
  road: Road,
  { lanes, closures, car }: HighwaySettings,
  wanted?: number,
): { s: number; lane: number } {
  // On a loop, a closure may end just behind the start.
  const s = closures.length > 0 ? car.length : 0
  const middle = Math.floor(lanes / 2)
  const byPreference = Array.from({ length: lanes }, (_, lane) => lane).sort(
    (a, b) => Math.abs(a - middle) - Math.abs(b - middle),
  )
  const lane = byPreference.find((one) => (wanted ?? one) === one && openAhead(road, closures, one, 0) > s + car.length)
  if (lane !== undefined) return { s, lane }
  throw new InputError(
    `The car cannot start, as ${wanted === undefined ? 'no lane is' : `lane ${wanted} is not`} open at s = 0.`,
  )
}

/** Whether a corner is in a closed lane or, if `mindsEdges`, off the road. */
export function isOffLanes(
  car: Vehicle,
  mindsEdges: boolean,
  road: Road,
  settings: HighwaySettings,
): 'closed lane' | 'outside of lane' | undefined {
  if (!mindsEdges && settings.closures.length === 0) return undefined
  const { x, y } = cornersOf(car)
  for (let i = 0; i < x.length; i++) {
    const { s, d } = road.toFrenet(x[i], y[i], car.s)
    const lanes = [d - EDGE_TOLERANCE, d + EDGE_TOLERANCE].map((offset) => Math.floor(offset / settings.laneWidth))
    if (lanes.every((lane) => openAhead(road, settings.closures, lane, s) === 0)) return 'closed lane'
    if (mindsEdges && !lanes.some((lane) => isLane(lane, settings))) return 'outside of lane'
  }
  return undefined
}
