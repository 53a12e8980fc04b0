// Turns a control step, and the roads of a run, into what the page draws.
import { type Points, toMapFrame } from '../geometry/frame.ts'
import type { Road } from '../geometry/road.ts'
import { norm } from '../geometry/scalar.ts'
import { CAR_WIDTH, type Track } from '../geometry/track.ts'
import { centreOf } from '../highway/lanes.ts'
import type { HighwaySettings } from '../highway/settings.ts'
import { sketchDecision } from '../highway/sketch.ts'
import { roadOf } from '../protocol/highway-scene.ts'
import type { Moment } from '../replay/monitor.ts'
import type { Setup } from '../settings.ts'
import { DEFAULT_EDGE } from '../sim/lake/circuit.ts'
import type { Ribbon, Scenery, Snapshot } from './api.ts'

/** Points of one line in a snapshot, and of one road. */
const MOST_POINTS = 24
const MOST_ROAD_POINTS = 10_000
/** Between the points of a highway, and of its reference line, in m. */
const ROAD_SPACING = 4
const REFERENCE_SPACING = 10
const REFERENCE_POINTS = 9
/** Other cars further off than this, in m, are out of sight or out of play. */
const SIGHT = 250
/** Slower than this, in m/s, a car's velocity does not show where it points. */
const AT_REST = 0.5

const rounded = (value: number, parts = 1e3): number => Math.round(value * parts) / parts
const roundedAll = <Values extends object>(values: Values, parts?: number): Values =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, rounded(value, parts)])) as Values

/** Evenly thinned and to a centimetre. The last value is always kept. */
function thinned(values: number[], most: number): number[] {
  const stride = Math.ceil(values.length / most)
  return values.filter((_, i) => i % stride === 0 || i === values.length - 1).map((value) => rounded(value, 100))
}

const lineOf = ({ x, y }: Points, most = MOST_POINTS): Points => ({ x: thinned(x, most), y: thinned(y, most) })

function along(road: Road, d: number, from: number, spacing: number, count: number): Points {
  const points = Array.from({ length: count }, (_, i) => road.toMap(from + i * spacing, d))
  return lineOf({ x: points.map(({ x }) => x), y: points.map(({ y }) => y) }, count)
}

export function snapshotOf({ connection, step, reading, preset }: Moment, { map, settings }: Setup): Snapshot {
  const { scene, observation, command, microseconds } = step
  const { x, y, psi } = observation
  const common = { ...roundedAll({ ...reading, x, y, psi, microseconds }), connection }
  if (scene === 'lake') {
    const { steering, throttle, latency, status, costTerms } = command
    return {
      ...common,
      ...roundedAll({ steering, throttle, latency }, 1e5),
      scene,
      preset,
      status,
      costTerms: roundedAll(costTerms, 1e5),
      plan: lineOf(toMapFrame(command.plan, observation)),
      reference: lineOf(toMapFrame(command.reference, observation)),
      waypoints: lineOf(observation.waypoints),
    }
  }
  if (!map) throw new Error('A highway step cannot have been made without a map.')
  const road = roadOf(map)
  const { s, state, lane, targetLane } = command.decision
  const { candidates, predictions } = sketchDecision(road, command.decision)
  const cars = observation.cars
    .filter((car) => norm(car.x - x, car.y - y) < SIGHT)
    .map(({ vx, vy, ...car }) => {
      const speed = norm(vx, vy)
      return roundedAll({
        ...car,
        speed,
        psi: speed > AT_REST ? Math.atan2(vy, vx) : road.heading(road.toFrenet(car.x, car.y).s),
      })
    })
  return {
    ...common,
    scene,
    state,
    lane,
    targetLane,
    cars,
    plan: lineOf(command.path, MOST_POINTS / 2),
    reference: along(road, centreOf(targetLane, settings.highway), s, REFERENCE_SPACING, REFERENCE_POINTS),
    predictions: predictions.map(({ probability, line }) => ({
      probability: rounded(probability),
      line: lineOf(line),
    })),
    candidates: candidates.map((one) => ({ ...one, cost: one.cost && rounded(one.cost), line: lineOf(one.line) })),
  }
}

export function sceneryOf({ track, map, settings }: Setup): Scenery {
  const usualWidth = 2 * DEFAULT_EDGE + CAR_WIDTH
  return {
    lake: track && lakeRibbon(track, usualWidth),
    highway: map && highwayRibbon(roadOf(map), settings.highway),
    usualWidth,
  }
}

function lakeRibbon({ x, y, widths }: Track, usualWidth: number): Ribbon {
  const middle: Points = { x: [...x], y: [...y] }
  for (let i = 0; widths && i < x.length; i++) {
    const [before, after] = [(i + x.length - 1) % x.length, (i + 1) % x.length]
    const [dx, dy] = [x[after] - x[before], y[after] - y[before]]
    const toLeft = (widths.left[i] - widths.right[i]) / 2 / (norm(dx, dy) || 1)
    middle.x[i] -= toLeft * dy
    middle.y[i] += toLeft * dx
  }
  const width = x.map((_, i) => (widths ? widths.left[i] + widths.right[i] : usualWidth))
  return { ...lineOf(middle, MOST_ROAD_POINTS), width: thinned(width, MOST_ROAD_POINTS), lines: [] }
}

function highwayRibbon(road: Road, { lanes, laneWidth }: HighwaySettings): Ribbon {
  const count = Math.min(MOST_ROAD_POINTS, Math.ceil(road.length / ROAD_SPACING))
  const loopAt = (d: number): Points => along(road, d, 0, road.length / count, count)
  return {
    ...loopAt((lanes * laneWidth) / 2),
    width: Array(count).fill(lanes * laneWidth),
    lines: Array.from({ length: lanes - 1 }, (_, i) => loopAt((i + 1) * laneWidth)),
  }
}
