// One step of a plan as expressions: its cost, limits and next state, and their derivatives.
import type { Derivatives } from './derivatives.ts'
import { FAR, type Term } from './equations.ts'
import { type Graph, GraphFull, type Node, reachable } from './graph.ts'
import type { Motion } from './motion.ts'
import { COSTATES, MULTIPLIERS } from './program.ts'

/** True second derivatives that need more nodes than this are not worth their time. */
const CURVATURE_ROOM = 40_000

const POLYNOMIAL = new Set(['input', 'number', 'add', 'sub', 'mul', 'neg'])

export interface Stage {
  terms: Node[]
  cost: Node
  limits: Node[]
  next: Node[]
  /** Row by row: the Jacobians of the next state, of the cost and of the limits, and then a convex Hessian. */
  derivatives: Node[]
  /** The Hessian of the Lagrangian, or nothing where that is too large. */
  curvature: Node[]
  /** For each state, cost and limit: what is finite only if its gradient is. */
  slopes: Node[]
}

export const NO_MOTION: Motion = { next: [], jacobian: [], roughJacobian: [] }

/** A term counts where its gate is above zero. */
export function buildStage(
  graph: Graph,
  derivatives: Derivatives,
  motion: Motion,
  costs: Term[],
  limits: Term[],
): Stage {
  const gated = (gate: Node, node: Node): Node => graph.select(gate, node, graph.zero)
  const weighted = limits.map((limit, i) => ({ ...limit, value: graph.mul(graph.input(MULTIPLIERS, i), limit.value) }))
  /** Adds up what `of` makes of the terms, gate by gate. */
  const total = (terms: Term[], of: (value: Node) => Node[]): Node[] => {
    const gates = [...new Set(terms.map(({ gate }) => gate))].filter((gate) => gate !== graph.zero)
    return gates.reduce((sums, gate) => {
      const value = graph.sum(terms.filter((term) => term.gate === gate).map(({ value }) => value))
      return of(value).map((entry, i) => graph.add(sums[i], gated(gate, entry)))
    }, of(graph.zero))
  }
  const gradientOf = ({ gate, value }: Term): Node[] =>
    derivatives
      .gradient(gate === graph.zero ? gate : value)
      .map((slope) => (slope.op === 'number' ? slope : gated(gate, slope)))

  // A polynomial has a value at every step, so its gate can join its weight, and costs nothing.
  const weighed = costs.map((term): Term => {
    const isPolynomial = reachable([term.value]).every(({ op }) => POLYNOMIAL.has(op))
    if (term.gate.op === 'number' || !isPolynomial) return term
    return { ...term, gate: graph.one, value: graph.mul(graph.apply('min', term.gate, graph.one), term.value) }
  })
  const lagrangian = [...weighed, ...weighted]
  const stage = {
    terms: costs.map(({ gate, value }) => gated(gate, value)),
    cost: total(weighed, (value) => [value])[0],
    limits: limits.map(({ gate, value }) => graph.select(gate, value, graph.number(-FAR))),
    next: motion.next,
    derivatives: [
      ...motion.jacobian.flat(),
      ...total(weighed, (value) => derivatives.gradient(value)),
      ...limits.flatMap(gradientOf),
      ...total(lagrangian, (value) => derivatives.convexHessian(value)),
    ],
    slopes: [...motion.jacobian, ...[...costs, ...limits].map(gradientOf)].map((row) => graph.sum(row)),
  }

  const { room } = graph
  graph.room = CURVATURE_ROOM
  try {
    const pulls = derivatives
      .gradient(graph.zero)
      .map((_, j) =>
        graph.sum(
          motion.roughJacobian.map((row, i) =>
            row[j].varies ? graph.mul(graph.input(COSTATES, i), row[j]) : graph.zero,
          ),
        ),
      )
    const ofMotion = derivatives.hessian(pulls)
    const ofTerms = total(lagrangian, (value) => derivatives.hessian(derivatives.gradient(value)))
    return { ...stage, curvature: ofTerms.map((entry, i) => graph.add(entry, ofMotion[i])) }
  } catch (error) {
    if (error instanceof GraphFull) return { ...stage, curvature: [] }
    throw error
  } finally {
    graph.room = room
  }
}
