// The backward sweep of crates/core/src/riccati/sweep.rs, written out for one model's patterns.
import * as slot from '../layout.ts'
import { minimiseInBox } from './box-qp.ts'
import { CONTROL, NODE, RESIDUALS, type Shape } from './model.ts'
import { Block, compile, dot, isCoupled, range, readJacobian, sum, type Term, times } from './straight-line.ts'
import * as work from './work.ts'

/** Fills in `feedback` and the expected gain, for the plan in `nodes`, which has `last` controls. */
export type Sweep = (
  buffer: Float64Array,
  nodes: Float64Array,
  feedback: Float64Array,
  work: Float64Array,
  last: number,
) => void

/** Only the Hessian's upper triangle is ever read. */
interface Quadratic {
  hessian: (i: number, j: number) => Term
  gradient: (i: number) => Term
}

const BOTH = [0, 1]

export function compileSweep(shape: Shape): Sweep {
  const variables = range(shape.dynamics.length + 2)
  const interact = (i: number, j: number): boolean => i === j || (isCoupled(shape, i) && isCoupled(shape, j))
  const toGo: Quadratic = {
    hessian: (i, j) => (interact(i, j) ? `P${Math.min(i, j)}${Math.max(i, j)}` : undefined),
    gradient: (i) => `p${i}`,
  }
  const assign = (block: Block, keyword: string, from: Quadratic): void => {
    const pairs = variables.flatMap((j) => [
      [toGo.gradient(j), from.gradient(j)],
      ...range(j + 1).map((i) => [toGo.hessian(i, j), from.hessian(i, j)]),
    ])
    // Every new value is worked out before any old one is replaced.
    const values = pairs.filter(([name]) => name).map(([name, value]) => [name, block.keep(`(${value ?? 0})`)])
    for (const [name, value] of values) block.add(`${keyword}${name} = ${value}`)
  }

  const end = new Block()
  assign(end, 'let ', residualCost(shape.residuals.slice(0, shape.stateResiduals), end))
  const step = new Block()
  const cost = add(pullBack(toGo, shape, step), residualCost(shape.residuals, step))
  assign(step, '', eliminateControls(cost, shape, step))

  const source = `function sweep(buffer, nodes, feedback, work, last) {
    ${shape.residuals.map((_, r) => `const w${r} = buffer[${slot.WEIGHTS + r}]`).join('\n')}
    let at = last * ${NODE}
    let expected = 0
    ${end}
    for (let k = last - 1; k >= 0; k--) {
      at = k * ${NODE}
      const out = k * ${work.FEEDBACK}
      const isTied = k > 0 || buffer[${slot.IS_TIED}] !== 0
      ${step}
    }
    work[${work.EXPECTED_GAIN}] = expected
  }`
  return compile<Sweep>(source, { minimiseInBox })
}

const add = (a: Quadratic, b: Quadratic): Quadratic => ({
  hessian: (i, j) => sum([a.hessian(i, j), b.hessian(i, j)]),
  gradient: (i) => sum([a.gradient(i), b.gradient(i)]),
})

const column = (matrix: Term[][], j: number): Term[] => matrix.map((row) => row[j])

/** The Gauss-Newton terms of these residuals. */
function residualCost(pattern: readonly string[], block: Block): Quadratic {
  const jacobian = readJacobian(pattern, block)
  const weighted = jacobian.map((row, r) => row.map((entry) => block.keep(times(`w${r}`, entry))))
  const values = pattern.map((_, r) => block.keep(`nodes[at + ${RESIDUALS + r}]`))
  return {
    hessian: (i, j) => dot(column(jacobian, i), column(weighted, j)),
    gradient: (i) => dot(column(weighted, i), values),
  }
}

/** The cost-to-go of the next step, as a function of this step's state and control. */
function pullBack(toGo: Quadratic, { dynamics }: Shape, block: Block): Quadratic {
  const states = '.'.repeat(dynamics.length)
  const jacobian = readJacobian([...dynamics, `${states}1.`, `${states}.1`], block)
  const variables = range(jacobian.length)
  const product = variables.map((i) => {
    const row = variables.map((j) => toGo.hessian(i, j))
    return variables.map((j) => block.keep(dot(row, column(jacobian, j))))
  })
  return {
    hessian: (i, j) => dot(column(jacobian, i), column(product, j)),
    gradient: (i) => dot(column(jacobian, i), variables.map(toGo.gradient)),
  }
}

/** Finds the best control and its feedback, and puts it into the step's cost, which leaves the cost-to-go. */
function eliminateControls(cost: Quadratic, shape: Shape, block: Block): Quadratic {
  const n = shape.dynamics.length
  const control = BOTH.map((i) => block.keep(`nodes[at + ${CONTROL + i}]`))
  const before = BOTH.map((i) => `(k > 0 ? nodes[at - ${NODE - CONTROL - i}] : buffer[${slot.PREVIOUS + i}])`)
  const tie = BOTH.map((i) => block.keep(`isTied ? buffer[${slot.CHANGE_WEIGHTS + i}] : 0`))
  const pull = BOTH.map((i) => block.keep(`${tie[i]} * (${control[i]} - ${before[i]})`))
  const gradient = BOTH.map((i) => block.keep(sum([cost.gradient(n + i), pull[i]])))
  const diagonal = (i: number): string =>
    `(${cost.hessian(n + i, n + i)}) * (1 + 1e-10) + (${tie[i]} + work[${work.DAMPING}] + 1e-30)`
  const [a, b, c] = [diagonal(0), cost.hessian(n, n + 1), diagonal(1)].map((entry) => block.keep(entry))
  const limit = (first: number, later: number): string[] => [
    `(k > 0 ? buffer[${later}] : work[${first}]) - ${control[0]}`,
    `buffer[${later + 1}] - ${control[1]}`,
  ]
  const problem = [a, b, c, ...gradient, ...limit(work.FIRST_LOW, slot.LOW), ...limit(work.FIRST_HIGH, slot.HIGH)]
  for (const [i, term] of problem.entries()) block.add(`work[${work.HESSIAN + i}] = ${term ?? 0}`)
  block.add('minimiseInBox(work)')
  const step = BOTH.map((i) => block.keep(`work[${work.STEP + i}]`))
  const entries = range(3).map((i) => block.keep(`work[${work.FREE_INVERSE + i}]`))
  const inverse = [entries.slice(0, 2), entries.slice(1)]
  const slopes = [dot([a, b], step), dot([b, c], step)].map((bend, i) => `(${bend} + 2 * ${gradient[i]})`)
  block.add(`expected -= ${dot(step, slopes)}`)

  // How each variable of the cost-to-go enters the step's cost with the controls, and so how they answer to it.
  const cross = range(n + 2).map((j) =>
    BOTH.map((i) => block.keep(j < n ? cost.hessian(j, n + i) : j === n + i ? `-${tie[i]}` : undefined)),
  )
  const gains = cross.map((pair) => BOTH.map((i) => block.keep(dot(inverse[i], pair)?.replace(/.+/, '-($&)'))))
  for (const [i, term] of [step, ...gains].flat().entries()) if (term) block.add(`feedback[out + ${i}] = ${term}`)
  return {
    hessian: (i, j) => sum([j < n ? cost.hessian(i, j) : i === j ? tie[j - n] : undefined, dot(cross[i], gains[j])]),
    gradient: (i) => sum([i < n ? cost.gradient(i) : `-${pull[i - n]}`, dot(cross[i], step)]),
  }
}
