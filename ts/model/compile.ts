// A model's text to the programs that a solver runs. What depends only on parameters is worked out once a solve, and
// what a rollout has worked out is kept for the derivatives.
import { InputError } from '../common/errors.ts'
import { Derivatives } from './derivatives.ts'
import { BUILT_INS, type Equations, readEquations, type Term } from './equations.ts'
import { entryName, type Form } from './form.ts'
import { CONSTANTS, Graph, GraphFull, type Node, reachable } from './graph.ts'
import { discreteMotion, rungeKuttaMotion } from './motion.ts'
import { extract, NODE, type Place, type Program } from './program.ts'
import { buildStage, NO_MOTION, type Stage } from './stage.ts'

export const MOST_OPERATIONS = 250_000
const MOST_LIMIT_SIDES = 200
/** Keeping a value costs a store and a load, so one that takes fewer operations than this is worked out again. */
const WORTH_KEEPING = 3
const CHEAP = new Set(['add', 'sub', 'mul', 'neg', 'abs', 'min', 'max', 'select'])

export interface StagePrograms {
  /** The cost, the limits, the memos and the next state. */
  step: Program
  derivatives: Program
  curvature: Program
  terms: Program
}

/**
 * A row of constants holds the parameters, the built-in values, and then what `prepare` makes of them: the controls'
 * lower bounds, upper bounds and damping scales, and more. A node holds the states, the controls, the cost, the limits and the memos.
 */
export interface Compiled {
  /** The model's own, and after them those that carry a `prev`. */
  states: number
  controls: number
  /** For each carried state, what it is the `prev` of, among the model's states and controls. */
  carried: number[]
  /** The constants that are given. */
  given: number
  constantsLength: number
  nodeLength: number
  /** Whether the constants differ from step to step even if no parameter does. */
  usesStep: boolean
  costs: { entry: string; name: string }[]
  limits: { entry: string; name: string; isFirm: boolean }[]
  prepare: Program
  /** Every step but the last, and the last. */
  stages: [StagePrograms, StagePrograms]
  /** For each stage: the value and then a sum of the slopes of each of these entries. */
  probes: { entries: string[]; program: Program }[]
}

export function compile(form: Form): Compiled {
  const graph = new Graph()
  graph.room = MOST_OPERATIONS
  try {
    return compileIn(graph, form, readEquations(graph, form))
  } catch (error) {
    if (!(error instanceof GraphFull)) throw error
    throw new InputError(
      `The model and its derivatives take over ${MOST_OPERATIONS} operations. Simplify its equations, or use "next" in place of "rates".`,
    )
  }
}

function compileIn(graph: Graph, form: Form, equations: Equations): Compiled {
  const { controls, costs, limits, earlier } = equations
  if (limits.length > MOST_LIMIT_SIDES) {
    throw new InputError(
      `limits has ${limits.length} sides, and may have ${MOST_LIMIT_SIDES}. An abs, min or max counts twice.`,
    )
  }
  const used = new Set(reachable([...equations.motion, ...[...costs, ...limits].map(({ value }) => value)]))
  const carried = [...earlier.keys()].filter((i) => used.has(earlier[i]))
  const states = [...equations.states, ...carried.map((i) => earlier[i])]
  const variables = [...states, ...controls]

  const derivatives = new Derivatives(graph, variables)
  const own =
    form.motion === 'next'
      ? discreteMotion(equations.motion, derivatives)
      : rungeKuttaMotion(graph, equations, derivatives)
  const copies = discreteMotion(
    carried.map((i) => [...equations.states, ...controls][i]),
    derivatives,
  )
  const motion = { ...own, next: [...own.next, ...copies.next], jacobian: [...own.jacobian, ...copies.jacobian] }
  const atLast = (term: Term): Term => ({ ...term, gate: term.countsAtLast ? graph.one : graph.zero })
  const stages = [
    buildStage(graph, derivatives, motion, costs, limits),
    buildStage(graph, new Derivatives(graph, states), NO_MOTION, costs.map(atLast), limits.map(atLast)),
  ]
  const probes = stages.map(({ next, terms, limits, slopes }) => [...next, ...terms, ...limits, ...slopes])

  const given = form.parameters.length + BUILT_INS
  const { low, high } = equations
  const bounds = [...low, ...high, ...low.map((bound, i) => dampingScale(graph, graph.sub(high[i], bound)))]
  const everything = stages.flatMap(({ cost, terms, limits, next, derivatives, curvature }) =>
    [cost].concat(terms, limits, next, derivatives, curvature),
  )
  const hoisted = reachable(everything, (node) => !node.varies).filter(
    (node) => !node.varies && node.operands.length > 0,
  )
  const places = new Map<Node, Place>([
    ...variables.map((node, i) => [node, [NODE, i]] as const),
    ...hoisted.map((node, i) => [node, [CONSTANTS, given + bounds.length + i]] as const),
  ])
  const firstMemo = variables.length + 1 + limits.length
  const memos = stages.map(memosOf)
  const [running, last] = stages.map((stage, i): StagePrograms => {
    const kept = new Map<Node, Place>(memos[i].map((node, at) => [node, [NODE, firstMemo + at]]))
    const afterStep = (outputs: Node[]): Program => extract(outputs, (node) => places.get(node) ?? kept.get(node))
    return {
      step: extract([stage.cost, ...stage.limits, ...memos[i], ...stage.next], (node) => places.get(node)),
      derivatives: afterStep(stage.derivatives),
      curvature: afterStep(stage.curvature),
      terms: afterStep(stage.terms),
    }
  })
  const termEntries = [...costs, ...limits].map(({ entry }) => entry)
  const stateEntries = states.map((_, i) => entryName(form.motion, form.states[i] ?? 'prev'))
  return {
    states: states.length,
    controls: controls.length,
    carried,
    given,
    constantsLength: given + bounds.length + hoisted.length,
    nodeLength: firstMemo + Math.max(memos[0].length, memos[1].length),
    usesStep: equations.usesStep,
    costs: costs.map(({ entry, name }) => ({ entry, name })),
    limits: limits.map(({ entry, name, isFirm }) => ({ entry, name, isFirm })),
    prepare: extract([...bounds, ...hoisted]),
    stages: [running, last],
    probes: probes.map((outputs, i) => ({
      entries: i === 0 ? [...stateEntries, ...termEntries] : termEntries,
      program: extract(outputs, (node) => places.get(node)),
    })),
  }
}

/** Damping weighs a control's step against its range, so that its unit does not matter. */
function dampingScale(graph: Graph, range: Node): Node {
  const sound = graph.apply('min', graph.apply('max', range, graph.number(1e-4)), graph.number(1e4))
  return graph.pow(sound, graph.number(-2))
}

/** What a rollout works out that the derivatives need too, and that is worth keeping. */
function memosOf(stage: Stage): Node[] {
  const isFixed = (node: Node): boolean => !node.varies
  const efforts = new Map<Node, number>()
  const worthKeeping = new Set<Node>()
  for (const node of reachable([stage.cost, ...stage.limits, ...stage.next], isFixed)) {
    if (!node.varies || node.op === 'input') continue
    const effort = node.operands.reduce((sum, operand) => sum + (efforts.get(operand) ?? 0), 1)
    if (effort >= WORTH_KEEPING || !CHEAP.has(node.op)) worthKeeping.add(node)
    else efforts.set(node, effort)
  }
  // A cosine costs little beside the sine of the same angle.
  const isWave = ({ op }: Node): boolean => op === 'sin' || op === 'cos'
  const angles = new Set([...worthKeeping].filter(isWave).map(({ operands }) => operands[0]))
  const isKept = (node: Node): boolean => worthKeeping.has(node) || (isWave(node) && angles.has(node.operands[0]))
  return reachable(stage.derivatives, (node) => isFixed(node) || isKept(node)).filter(isKept)
}
