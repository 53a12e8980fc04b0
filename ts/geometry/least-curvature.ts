// Moves a line's points sideways, within bounds, to least curvature: to round a polyline's corners, or for a racing line.
import { BandedQuadratic, variableOf } from './banded-qp.ts'
import type { Points } from './frame.ts'
import { clamp, norm } from './scalar.ts'
import { turnAt } from './thinning.ts'

/** Sideways is square to the chord between the points this many before and after. */
const CHORD = 3
/** A typical turn from one point to the next, in rad. */
const TYPICAL_TURN = 0.02

/** Evenly spaced points, and how far each may move to the left and to the right. Both are above zero. */
export interface Corridor extends Points {
  closed: boolean
  spacing: number
  left: number[]
  right: number[]
}

/** The line that rounds the corners, and irons out wiggles shorter than about `length`, in m. */
export const roundedLine = (corridor: Corridor, length: number): Points => solve(corridor, () => 1, length)

/**
 * A quick line. A lap is decided by its tightest bends, so a second pass weighs each place by its curvature in the first.
 * Bends much gentler than `radius`, in m, all count alike.
 */
export function racingLine(corridor: Corridor, radius: number): Points {
  const first = roundedLine(corridor, radius)
  const curvatureAt = (i: number): number =>
    turnAt(first, neighbour(corridor, i - 1), i, neighbour(corridor, i + 1)) / corridor.spacing
  return solve(corridor, (i) => norm(curvatureAt(i) * radius, 0.5) ** 0.72, radius)
}

const neighbour = ({ x, closed }: Corridor, i: number): number =>
  closed ? (i + x.length) % x.length : clamp(i, 0, x.length - 1)

/** Minimises ∫ (weight · curvature)² + (offset / length²)² ds. */
function solve(corridor: Corridor, weight: (i: number) => number, length: number): Points {
  const { x, y, closed, spacing, left, right } = corridor
  const count = x.length
  const at = (i: number): number => neighbour(corridor, i)
  const variable = (i: number): number => variableOf(i, count, closed)
  const normal = normalsOf({ x, y }, at)
  const quadratic = new BandedQuadratic(count, closed ? 4 : 2)
  const [low, high] = [x.slice(), x.slice()]
  for (let i = 0; i < count; i++) {
    low[variable(i)] = -right[i]
    high[variable(i)] = left[i]
    quadratic.addSquare(0, [variable(i)], [1 / length ** 2])
    const a = at(i - 1)
    const b = at(i + 1)
    if (a === i || b === i) continue
    const perArea = weight(i) / spacing ** 2
    const across = (dx: number, dy: number): number => (normal.x[i] * dx + normal.y[i] * dy) * perArea
    const curvature = across(x[a] - 2 * x[i] + x[b], y[a] - 2 * y[i] + y[b])
    const factors = [across(normal.x[a], normal.y[a]), 0, across(normal.x[b], normal.y[b])]
    // Moving all three alike counts as no change, or the line would gain by shrinking every bend.
    factors[1] = -(factors[0] + factors[2])
    quadratic.addSquare(curvature, [variable(a), variable(i), variable(b)], factors)
  }
  const offsets = quadratic.minimiseWithin(low, high, (TYPICAL_TURN / spacing) ** 2)
  return {
    x: x.map((value, i) => value + offsets[variable(i)] * normal.x[i]),
    y: y.map((value, i) => value + offsets[variable(i)] * normal.y[i]),
  }
}

function normalsOf({ x, y }: Points, at: (i: number) => number): Points {
  const normals: Points = { x: [], y: [] }
  for (let i = 0; i < x.length; i++) {
    const dx = x[at(i + CHORD)] - x[at(i - CHORD)]
    const dy = y[at(i + CHORD)] - y[at(i - CHORD)]
    // Points that double back leave no chord, and then no way is sideways.
    const length = norm(dx, dy) || 1
    normals.x.push(-dy / length)
    normals.y.push(dx / length)
  }
  return normals
}
