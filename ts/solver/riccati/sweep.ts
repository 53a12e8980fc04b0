// One step of the backward Riccati recursion, written into a graph, where every product with a zero vanishes. It is
// the twin of crates/core/src/sweep.rs.
import type { Graph, Node } from '../../model/graph.ts'

export type Matrix = Node[][]

/** A quadratic in a step's states and then its controls, or in the states alone. */
export interface Quadratic {
  gradient: Node[]
  hessian: Matrix
}

export interface Policy {
  step: Node[]
  gain: Matrix
  /** The cost to go, under this policy. */
  value: Quadratic
  /** The cost's gradient in the controls, after the step. */
  residual: Node[]
  pivots: Node[]
  /** Of the controls' Hessian: −Lᵀ above the diagonal, and −D⁻¹ on it. */
  factor: Matrix
}

/** A control is held at `to` where `test` is above zero. */
export interface Hold {
  test: Node
  to: Node
}

export const dot = (graph: Graph, a: readonly Node[], b: readonly Node[], start = graph.zero): Node =>
  a.reduce((sum, entry, i) => graph.add(sum, graph.mul(entry, b[i])), start)

export const column = (matrix: Matrix, j: number): Node[] => matrix.map((row) => row[j])

export function symmetric(size: number, entry: (i: number, j: number) => Node): Matrix {
  const matrix: Matrix = []
  for (let i = 0; i < size; i++)
    matrix.push(Array.from({ length: size }, (_, j) => (j < i ? matrix[j][i] : entry(i, j))))
  return matrix
}

/** A step's own cost, plus the next step's cost to go as the motion's Jacobian carries it back. */
export function withCostToGo(graph: Graph, own: Quadratic, motion: Matrix, later: Quadratic): Quadratic {
  if (motion.length === 0) return own
  const columns = own.gradient.map((_, j) => column(motion, j))
  const carried = columns.map((by) => later.hessian.map((row) => dot(graph, row, by)))
  return {
    gradient: own.gradient.map((slope, j) => dot(graph, columns[j], later.gradient, slope)),
    hessian: symmetric(columns.length, (i, j) => dot(graph, columns[i], carried[j], own.hessian[i][j])),
  }
}

/** Minimises over the controls that are not held, by an LDLᵀ factorisation in which a held one has no inverse. */
export function minimise(
  graph: Graph,
  { gradient, hessian }: Quadratic,
  states: number,
  holds: readonly Hold[],
): Policy {
  const held = holds.map(({ to }) => to)
  const rows = hessian.slice(states)
  // Each row has the gradient last, so that one elimination serves the gain and the step.
  const reduced = rows.map((row, i) => [...row, dot(graph, row.slice(states), held, gradient[states + i])])
  const scaled: Matrix = []
  for (const [i, row] of reduced.entries()) {
    const inverse = graph.select(holds[i].test, graph.zero, graph.div(graph.one, row[states + i]))
    scaled.push(row.map((entry, j) => graph.neg(j === states + i ? inverse : graph.mul(entry, inverse))))
    for (let below = i + 1; below < reduced.length; below++) {
      reduced[below] = reduced[below].map((entry, j) => graph.add(entry, graph.mul(scaled[i][states + below], row[j])))
    }
  }
  const solve = (j: number): Node[] => {
    const later: Node[] = []
    for (let i = scaled.length - 1; i >= 0; i--)
      later.unshift(dot(graph, later, scaled[i].slice(states + i + 1), scaled[i][j]))
    return later
  }
  const step = solve(gradient.length).map((change, i) => graph.add(change, held[i]))
  const byState = Array.from({ length: states }, (_, j) => solve(j))
  const after = gradient.map((slope, j) => dot(graph, column(rows, j), step, slope))
  return {
    step,
    gain: holds.map((_, i) => column(byState, i)),
    value: {
      gradient: after.slice(0, states),
      hessian: symmetric(states, (i, j) => dot(graph, column(reduced, i), column(scaled, j), hessian[i][j])),
    },
    residual: after.slice(states),
    pivots: reduced.map((row, i) => row[states + i]),
    factor: scaled.map((row) => row.slice(states, -1)),
  }
}

/** The step for another gradient in the controls, from a policy's factor. */
export function stepBy(graph: Graph, factor: Matrix, slopes: readonly Node[]): Node[] {
  const reduced: Node[] = []
  for (const [i, slope] of slopes.entries()) reduced.push(dot(graph, reduced, column(factor, i), slope))
  const step: Node[] = []
  for (let i = slopes.length - 1; i >= 0; i--) {
    step.unshift(dot(graph, step, factor[i].slice(i + 1), graph.mul(factor[i][i], reduced[i])))
  }
  return step
}

/** Which entries of the cost to go's Hessian can be other than zero, given the same of the stages and the motion. */
export function valuePattern(
  states: number,
  motion: boolean[][],
  running: boolean[][],
  last: boolean[][],
): boolean[][] {
  for (let pattern = last; ; ) {
    const known = pattern
    const carried = running.map((_, j) => known.map((row) => row.some((isSet, i) => isSet && motion[i][j])))
    const full = running.map((row, i) =>
      row.map((isSet, j) => isSet || carried[j].some((is, at) => is && motion[at][i])),
    )
    const isSteered = full.map((row) => row.slice(states).includes(true))
    pattern = known.map((row, i) => row.map((isSet, j) => isSet || full[i][j] || (isSteered[i] && isSteered[j])))
    if (String(pattern) === String(known)) return pattern
  }
}
