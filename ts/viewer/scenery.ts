// What stands still in a run: its roads, its path and the size of its car.
import { Route } from '../follow/route.ts'
import type { Point, Points } from '../geometry/frame.ts'
import type { Path } from '../geometry/path.ts'
import type { Road } from '../geometry/road.ts'
import { clamp, norm } from '../geometry/scalar.ts'
import { CAR_WIDTH, type Track } from '../geometry/track.ts'
import { type Vehicle, vehicleOfSize } from '../geometry/vehicle.ts'
import { centreOf } from '../highway/lanes.ts'
import type { HighwaySettings } from '../highway/settings.ts'
import { roadOf } from '../protocol/highway-scene.ts'
import type { Setup } from '../settings.ts'
import { DEFAULT_EDGE } from '../sim/lake/circuit.ts'
import type { Ribbon, Scenery, Site } from './api.ts'
import { lineOf, partsFor, thinned } from './rounding.ts'

const MOST_ROAD_POINTS = 10_000
const MOST_SIGNS = 1000
/** Between the points of a highway, in m. */
const ROAD_SPACING = 4
/** Udacity's car, in m. */
const USUAL_CAR: Site['car'] = { length: 4.5, width: 2.3, ahead: 0 }

export function sceneryOf({ track, map, path, settings }: Setup): Scenery {
  const usualWidth = 2 * DEFAULT_EDGE + CAR_WIDTH
  return {
    sites: {
      lake: { car: USUAL_CAR, road: track && ribbonOf(track, true, usualWidth) },
      highway: map ? highwaySite(roadOf(map), settings.highway) : { car: USUAL_CAR },
      path: path ? pathSite(path, settings.path?.car ?? vehicleOfSize()) : { car: USUAL_CAR },
    },
    usualWidth,
  }
}

/** Two cars this near, in m, are at the same place: three car lengths span a highway. */
export const reachOf = ({ car }: Site): number => 3 * car.length

/** `count` points of the line at the offset `d`. */
export function along(road: Road, d: number, from: number, spacing: number, count: number): Points {
  const points = Array.from({ length: count }, (_, i) => road.toMap(from + i * spacing, d))
  return lineThrough(points)
}

const lineThrough = (points: Point[], parts?: number): Points =>
  lineOf({ x: points.map(({ x }) => x), y: points.map(({ y }) => y) }, points.length, parts)

function ribbonOf({ x, y, widths }: Track, closed: boolean, usualWidth: number, parts?: number): Ribbon {
  const middle: Points = { x: [...x], y: [...y] }
  const neighbour = (i: number): number => (closed ? (i + x.length) % x.length : clamp(i, 0, x.length - 1))
  for (let i = 0; widths && i < x.length; i++) {
    const [before, after] = [neighbour(i - 1), neighbour(i + 1)]
    const [dx, dy] = [x[after] - x[before], y[after] - y[before]]
    const toLeft = (widths.left[i] - widths.right[i]) / 2 / (norm(dx, dy) || 1)
    middle.x[i] -= toLeft * dy
    middle.y[i] += toLeft * dx
  }
  const width = x.map((_, i) => (widths ? widths.left[i] + widths.right[i] : usualWidth))
  return {
    ...lineOf(middle, MOST_ROAD_POINTS, parts),
    closed,
    width: thinned(width, MOST_ROAD_POINTS, parts),
    lines: [],
  }
}

/** The curves that the follower makes of the points, and its stops. */
function pathSite(path: Path, { length, width, wheelbase, rearAxle }: Vehicle): Site {
  const route = new Route(path, wheelbase, { endSpeed: 0 })
  const parts = partsFor(length)
  const spacing = Math.max(wheelbase / 4, route.length / MOST_ROAD_POINTS)
  const stops = route.legs.filter(({ end }) => Number.isFinite(end))
  return {
    car: { length, width, ahead: wheelbase / 2 - rearAxle },
    road: path.widths && ribbonOf(path, route.closed, 0, parts),
    legs: route.runs.map(({ curve, direction }) => {
      const pieces = Math.ceil(curve.length / spacing) || 1
      const points = Array.from({ length: pieces + 1 }, (_, i) => curve.at((i * curve.length) / pieces))
      return { ...lineThrough(points, parts), isReverse: direction < 0 }
    }),
    signs: stops.slice(-MOST_SIGNS).map((leg) => {
      const { x, y } = leg.at(leg.end)
      return { x, y, text: !route.closed && leg === stops.at(-1) ? 'end' : 'stop' }
    }),
  }
}

function highwaySite(road: Road, settings: HighwaySettings): Site {
  const { lanes, laneWidth, car, closures, goal } = settings
  const stretch = (d: number, from: number, to: number, most: number): Points => {
    const pieces = clamp(Math.ceil((to - from) / ROAD_SPACING), 1, most)
    return along(road, d, from, (to - from) / pieces, pieces + 1)
  }
  // A loop's last point is its first, so its ribbon needs no closing.
  const lineAt = (d: number): Points => stretch(d, 0, road.length, MOST_ROAD_POINTS)
  const middle = lineAt((lanes * laneWidth) / 2)
  const mostOfAClosure = Math.ceil((MOST_ROAD_POINTS * lanes) / (closures.length || 1))
  return {
    car: { length: car.length, width: car.width, ahead: 0 },
    road: {
      ...middle,
      closed: false,
      width: middle.x.map(() => lanes * laneWidth),
      lines: Array.from({ length: lanes - 1 }, (_, i) => lineAt((i + 1) * laneWidth)),
    },
    closures: closures
      .filter(({ from }) => from < road.length)
      .map(({ lane, from, to }) => ({
        ...stretch(centreOf(lane, settings), from, Math.min(to, road.length), mostOfAClosure),
        width: laneWidth,
      })),
    signs: goal ? [{ ...road.toMap(goal.s, centreOf(goal.lane, settings)), text: 'goal' }] : [],
  }
}
