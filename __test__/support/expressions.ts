// Random expressions, and ways to evaluate a graph.
import fc from 'fast-check'
import { Graph } from '../../ts/model/graph.ts'
import { Parser } from '../../ts/model/parser.ts'
import { extract } from '../../ts/model/program.ts'
import { interpreted } from '../../ts/solver/riccati/routine.ts'
import { between } from './seeded.ts'

const SMOOTH = [
  (a, b) => `(${a} + ${b})`,
  (a, b) => `(${a} - ${b})`,
  (a, b) => `${a} * ${b}`,
  (a, b) => `${a} / (2 + sin(${b}))`,
  (a, b) => `atan2(${a}, 1.5 + cos(${b}))`,
  (a, b) => `((2 + cos(${a}))^tanh(${b}))`,
  (a) => `(-${a})`,
  (a) => `((${a})^2)`,
  (a) => `(tanh(${a})^3)`,
  (a) => `((2 + sin(${a}))^-1.5)`,
  (a) => `tan(sin(${a}))`,
  (a) => `atan(${a})`,
  (a) => `exp(cos(${a}))`,
  (a) => `log(1 + (${a})^2)`,
  (a) => `sqrt(1 + (${a})^2)`,
]
const CORNERED = [
  (a) => `abs(${a} - 0.1234)`,
  (a, b) => `min(${a}, ${b} + 0.1234)`,
  (a, b) => `max(${a}, ${b} + 0.1234)`,
]

export function expressions(names, depth, hasCorners = false) {
  const leaf = fc.oneof({ arbitrary: fc.constantFrom(...names), weight: 4 }, between(0.1, 2).map(String))
  if (depth === 0) return leaf
  const inner = expressions(names, depth - 1, hasCorners)
  const forms = fc.constantFrom(...SMOOTH, ...(hasCorners ? CORNERED : []))
  return fc.tuple(forms, inner, inner).map(([form, a, b]) => form(a, b))
}

/** The text over the variables x, y and z, and the constant p. */
export function parsed(text) {
  const graph = new Graph()
  const variables = [0, 1, 2].map((i) => graph.input(1, i))
  const names = new Map([...['x', 'y', 'z'].map((name, i) => [name, variables[i]]), ['p', graph.input(0, 3)]])
  const scope = { name: (name) => names.get(name) ?? 'unknown', prev: () => 'unknown' }
  return { graph, variables, root: new Parser(graph, scope, 'text', text).expression() }
}

/** `point` is x, y, z and p. */
export function valuesOf(nodes, point, routineOf = interpreted) {
  const memory = Float64Array.from([...point, ...nodes.map(() => 0)])
  routineOf(
    extract(nodes),
    nodes.map((_, i) => [2, i]),
  )(memory, Int32Array.of(0, 0, 4, 0, 0, 0))
  return [...memory.subarray(4)]
}
