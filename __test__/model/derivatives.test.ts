import fc from 'fast-check'
import { expect, it } from 'vitest'
import { Derivatives } from '../../ts/model/derivatives.ts'
import { rungeKuttaMotion } from '../../ts/model/motion.ts'
import { Parser } from '../../ts/model/parser.ts'
import { generated } from '../../ts/solver/riccati/routine.ts'
import { expressions, parsed, valuesOf } from '../support/expressions.ts'
import { between, holds } from '../support/seeded.ts'

const NAMES = ['x', 'y', 'z', 'p']
// The offsets keep the points off the corners.
const points = fc.tuple(
  ...[0.0137, 0.0291, 0.0453, 0.0619].map((offset) => between(-1, 1).map((value) => value + offset)),
)

/** Row by row: each node's slope in x, y and z. */
function differenced(nodes, point) {
  const moved = (i, by) => valuesOf(nodes, point.with(i, point[i] + by))
  const columns = [0, 1, 2].map((i) => moved(i, 1e-6).map((above, at) => (above - moved(i, -1e-6)[at]) / 2e-6))
  return nodes.flatMap((_, at) => columns.map((column) => column[at]))
}

function expectClose(found, wanted, tolerance = 1e-6) {
  expect(found).toHaveLength(wanted.length)
  const size = Math.max(1, ...wanted.map(Math.abs))
  for (const [i, value] of wanted.entries()) expect(Math.abs(found[i] - value)).toBeLessThan(tolerance * size)
}

it('evaluates as JavaScript does, interpreted and generated', () => {
  const property = fc.property(expressions(NAMES, 4, true), points, (text, point) => {
    const source = `const { sin, cos, tan, atan, atan2, tanh, exp, log, sqrt, abs, min, max } = Math; return ${text}`
    const wanted = new Function(...NAMES, source.replaceAll('^', '**'))(...point)
    const { root } = parsed(text)
    expectClose([...valuesOf([root], point), ...valuesOf([root], point, generated)], [wanted, wanted], 1e-12)
  })
  holds(property)
})

it('generates a program that is too long for one function', () => {
  const { root, graph, variables } = parsed(Array.from({ length: 400 }, (_, i) => `sin(${i} * x + y) * z`).join(' + '))
  const nodes = [root, ...new Derivatives(graph, variables).gradient(root)]
  expect(valuesOf(nodes, [0.3, 0.2, 2, 0], generated)).toEqual(valuesOf(nodes, [0.3, 0.2, 2, 0]))
})

it('has the gradient and the Hessian of finite differences', () => {
  const property = fc.property(expressions(NAMES, 3, true), points, (text, point) => {
    const { root, graph, variables } = parsed(text)
    const derivatives = new Derivatives(graph, variables)
    const gradient = derivatives.gradient(root)
    expectClose(valuesOf(gradient, point), differenced([root], point))
    expectClose(valuesOf(derivatives.hessian(gradient), point), differenced(gradient, point))
  })
  holds(property, 300)
})

it('has a convex Hessian that curves down in no direction', () => {
  const property = fc.property(expressions(NAMES, 3, true), points, points, (text, point, along) => {
    const { root, graph, variables } = parsed(text)
    const hessian = valuesOf(new Derivatives(graph, variables).convexHessian(root), point)
    expect(
      hessian.reduce((sum, entry, at) => sum + entry * along[at % 3] * along[Math.floor(at / 3)], 0),
    ).toBeGreaterThan(-1e-9)
  })
  holds(property)
})

it.each([
  ['p * (x * y - 1)^2', [16, 8, 0, 8, 4, 0, 0, 0, 0]],
  ['p * z * z', [0, 0, 0, 0, 0, 0, 0, 0, 4]],
  ['-x^2 + cos(z) - log(y)', [0, 0, 0, 0, 0.25, 0, 0, 0, 0]],
  ['exp(z) + 4 / y - cos(z)', [0, 0, 0, 0, 1, 0, 0, 0, 2]],
  ['sqrt(3 + x^2)', [0.5, 0, 0, 0, 0, 0, 0, 0, 0]],
  ['max(x^2, y^2)', [0, 0, 0, 0, 2, 0, 0, 0, 0]],
])('keeps of the curvature of %s only what is convex', (text, wanted) => {
  const { root, graph, variables } = parsed(text)
  expectClose(valuesOf(new Derivatives(graph, variables).convexHessian(root), [1, 2, 0, 2]), wanted, 1e-12)
})

it.each(['sqrt(x^2 + y^2)', 'atan2(y, x)', 'abs(x)', 'max(1, 1 + log(x))'])(
  'gives %s a finite slope at the origin',
  (text) => {
    const { root, graph, variables } = parsed(text)
    expect(valuesOf(new Derivatives(graph, variables).gradient(root), [0, 0, 0, 0]).map(Math.abs)).toEqual([0, 0, 0])
  },
)

it('takes the slope and the curvature of a selection from the branch in force, and none from its test', () => {
  const { graph, variables } = parsed('x')
  const [x, y, z] = variables
  const root = graph.select(x, graph.mul(y, y), graph.mul(z, z))
  const derivatives = new Derivatives(graph, variables)
  const onBothSides = (nodes) => [1, -1].map((test) => valuesOf(nodes, [test, 5, 7, 0]))
  expect(onBothSides(derivatives.gradient(root))).toEqual([
    [0, 10, 0],
    [0, 0, 14],
  ])
  expect(onBothSides(derivatives.convexHessian(root))).toEqual([
    [0, 0, 0, 0, 2, 0, 0, 0, 0],
    [0, 0, 0, 0, 0, 0, 0, 0, 2],
  ])
})

it('knows the zeros, and shares what is equal', () => {
  const { root, graph, variables } = parsed('p * sin(x) + 0 * y + (x * z - z * x)')
  const [byX, ...rest] = new Derivatives(graph, variables).gradient(root)
  expect([byX.op, ...rest]).toEqual(['mul', graph.zero, graph.zero])
})

it('chains the Jacobian through a Runge-Kutta step', () => {
  const property = fc.property(expressions(NAMES, 2), expressions(NAMES, 2), points, (first, second, point) => {
    const { graph, variables, root } = parsed(first)
    const scope = { name: (name) => variables[NAMES.indexOf(name)] ?? graph.one }
    const motion = [root, new Parser(graph, scope, 'text', second).expression()]
    const equations = { states: variables.slice(0, 2), motion, dt: graph.number(0.1) }
    const { next, jacobian } = rungeKuttaMotion(graph, equations, new Derivatives(graph, variables))
    expectClose(valuesOf(jacobian.flat(), point), differenced(next, point))
  })
  holds(property, 60)
})
