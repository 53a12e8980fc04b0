// A model's next state, and its Jacobian.
import type { Derivatives } from './derivatives.ts'
import type { Equations } from './equations.ts'
import type { Graph, Node } from './graph.ts'

export interface Motion {
  next: Node[]
  /** One row for each state. */
  jacobian: Node[][]
  /** A Jacobian that is cheap to differentiate again, and curves as the true one does but for terms in dt². */
  roughJacobian: Node[][]
}

export function discreteMotion(next: Node[], derivatives: Derivatives): Motion {
  const jacobian = next.map((state) => derivatives.gradient(state))
  return { next, jacobian, roughJacobian: jacobian }
}

/**
 * One classical Runge-Kutta step. The rates are differentiated once and chained as matrices, which takes half the
 * operations of differentiating the whole step. The states must be the first of the derivatives' variables.
 */
export function rungeKuttaMotion(
  graph: Graph,
  { states, motion: rates, dt }: Equations,
  derivatives: Derivatives,
): Motion {
  const width = derivatives.gradient(graph.zero).length
  // Each row is a value and then its gradient, so that one sum serves both.
  const rowOf = (value: Node): Node[] => [value, ...derivatives.gradient(value)]
  const [start, first] = [states.map(rowOf), rates.map(rowOf)]
  const moved = (from: Node[][], by: Node[][], share: Node): Node[][] =>
    from.map((row, i) => row.map((entry, j) => graph.add(entry, graph.mul(share, by[i][j]))))
  const ratesAt = (point: Node[][]): Node[][] => {
    const there = graph.substitute(first.flat(), new Map(states.map((state, i) => [state, point[i][0]])))
    return states.map((_, i) => {
      const [value, ...slopes] = there.slice(i * (width + 1), (i + 1) * (width + 1))
      const chained = slopes.map((direct, j) =>
        graph.sum([
          j < states.length ? graph.zero : direct,
          ...point.map((row, through) => graph.mul(slopes[through], row[j + 1])),
        ]),
      )
      return [value, ...chained]
    })
  }
  const part = (count: number): Node => graph.div(dt, graph.number(count))
  const second = ratesAt(moved(start, first, part(2)))
  const third = ratesAt(moved(start, second, part(2)))
  const fourth = ratesAt(moved(start, third, dt))
  const total = moved(moved(first, moved(second, third, graph.one), graph.number(2)), fourth, graph.one)
  const end = moved(start, total, part(6))
  return {
    next: end.map(([value]) => value),
    jacobian: end.map((row) => row.slice(1)),
    roughJacobian: moved(start, first, dt).map((row) => row.slice(1)),
  }
}
