// Turns waypoints into a line to drive: points along the straight pieces between them are moved sideways, within
// bounds, to minimise ∫ curvature² + (offset / length²)² ds. A spline through the waypoints would swing wide wherever
// they are far apart; this line cannot.

import { BandedQuadratic } from '../../geometry/banded-qp.ts'
import type { Points } from '../../geometry/frame.ts'
import { clamp, mix, norm } from '../../geometry/scalar.ts'
import { Line } from './line.ts'
import type { Room } from './road-widths.ts'

/** Between the line's points, in m. A road too long for the most points gets a wider spacing. */
const SPACING = 2
const FEWEST_POINTS = 8
const MOST_POINTS = 20_000
/** Sideways is square to the chord between the points this many before and after. */
const CHORD = 3
/** A typical squared curvature, in 1/m². */
const TYPICAL_COST = 1e-4

export interface LineStyle {
  /** Wiggles shorter than about this, in m, are ironed out. */
  length: number
  /** How far the line may leave the waypoints toward a side with this much room. Above zero. */
  allowance(room: number): number
}

export interface Route extends Points {
  rooms: Room[]
  isClosed: boolean
}

interface Samples extends Route {
  spacing: number
  /** The sample nearest to each waypoint. */
  marks: number[]
}

export function smoothLine(route: Route, style: LineStyle): Line {
  const samples = resample(route)
  const { x, y, rooms, isClosed, spacing, marks } = samples
  const count = x.length
  const at = (i: number): number => (isClosed ? (i + count) % count : clamp(i, 0, count - 1))
  const normal = normalsOf(samples, at)
  // A loop is numbered from both ends by turns, which keeps its matrix banded.
  const variable = (i: number): number => (!isClosed ? i : 2 * i < count ? 2 * i : 2 * (count - i) - 1)

  const quadratic = new BandedQuadratic(count, isClosed ? 4 : 2)
  const [low, high] = [x.slice(), x.slice()]
  const perArea = 1 / spacing ** 2
  for (let i = 0; i < count; i++) {
    low[variable(i)] = -style.allowance(rooms[i].right)
    high[variable(i)] = style.allowance(rooms[i].left)
    quadratic.addSquare(0, [variable(i)], [1 / style.length ** 2])
    const a = at(i - 1)
    const b = at(i + 1)
    if (a === i || b === i) continue
    const across = (dx: number, dy: number): number => (normal.x[i] * dx + normal.y[i] * dy) * perArea
    const curvature = across(x[a] - 2 * x[i] + x[b], y[a] - 2 * y[i] + y[b])
    const factors = [across(normal.x[a], normal.y[a]), 0, across(normal.x[b], normal.y[b])]
    // Moving all three alike counts as no change, or the line would gain by shrinking every bend.
    factors[1] = -(factors[0] + factors[2])
    quadratic.addSquare(curvature, [variable(a), variable(i), variable(b)], factors)
  }

  const solution = quadratic.minimiseWithin(low, high, TYPICAL_COST)
  const offsets = x.map((_, i) => solution[variable(i)])
  return new Line({
    x: offsets.map((offset, i) => x[i] + offset * normal.x[i]),
    y: offsets.map((offset, i) => y[i] + offset * normal.y[i]),
    rooms: offsets.map((offset, i) => ({ left: rooms[i].left - offset, right: rooms[i].right + offset })),
    isClosed,
    marks,
  })
}

/** Evenly spaced points along the straight pieces. */
function resample({ x, y, rooms, isClosed }: Route): Samples {
  const pieces = isClosed ? x.length : x.length - 1
  const next = (i: number): number => (i + 1) % x.length
  const starts = [0]
  for (let i = 0; i < pieces; i++) starts.push(starts[i] + norm(x[next(i)] - x[i], y[next(i)] - y[i]))
  const gaps = clamp(Math.round(starts[pieces] / SPACING), FEWEST_POINTS, MOST_POINTS)
  const spacing = starts[pieces] / gaps
  const marks = x.map((_, i) => Math.round(starts[i] / spacing))
  const samples: Samples = { x: [], y: [], rooms: [], isClosed, spacing, marks }
  for (let k = 0, i = 0; k < (isClosed ? gaps : gaps + 1); k++) {
    while (i + 1 < pieces && starts[i + 1] <= k * spacing) i++
    const share = (k * spacing - starts[i]) / (starts[i + 1] - starts[i])
    const [from, to] = [rooms[i], rooms[next(i)]]
    samples.x.push(mix(x[i], x[next(i)], share))
    samples.y.push(mix(y[i], y[next(i)], share))
    samples.rooms.push({ left: Math.min(from.left, to.left), right: Math.min(from.right, to.right) })
  }
  return samples
}

function normalsOf({ x, y }: Points, at: (i: number) => number): Points {
  const normals: Points = { x: [], y: [] }
  for (let i = 0; i < x.length; i++) {
    const dx = x[at(i + CHORD)] - x[at(i - CHORD)]
    const dy = y[at(i + CHORD)] - y[at(i - CHORD)]
    // Waypoints that double back leave no chord, and then no way is sideways.
    const length = norm(dx, dy) || 1
    normals.x.push(-dy / length)
    normals.y.push(dx / length)
  }
  return normals
}
