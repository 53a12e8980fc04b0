// Gives every name in a model its meaning, and every term the steps at which it counts.
import { InputError, quote } from '../common/errors.ts'
import { entryName, type Form, suggest } from './form.ts'
import { CONSTANTS, type Graph, type Node } from './graph.ts'
import { Parser } from './parser.ts'

/** After a model's parameters, a row of constants has these. */
export const DT = 0
export const STEP = 1
/** 1 where the controls of the step before are known: after the first step, or given as `previous`. */
export const IS_TIED = 2
export const BUILT_INS = 3

/** Stands for no bound, and for a limit at a step where it does not apply. */
export const FAR = 1e20

/** Banks of a graph's inputs, until the compiler has laid them out. */
const NOW = 4
const BEFORE = 5

/** What an expression's text names, looking through `let`. */
const STATE = 1
const CONTROL = 2
const EARLIER_STATE = 4
const EARLIER_CONTROL = 8

export interface Term {
  /** Its place in the model, such as `costs.speed`. */
  entry: string
  name: string
  value: Node
  /** Above zero at the steps before the last at which it counts. */
  gate: Node
  countsAtLast: boolean
}

/** One side of a limit, which holds where its value is not above zero. */
export interface LimitSide extends Term {
  /** A limit on the controls alone, which no start can make impossible to keep. */
  isFirm: boolean
}

export interface Equations {
  states: Node[]
  controls: Node[]
  /** The states and then the controls, a step earlier. */
  earlier: Node[]
  dt: Node
  step: Node
  usesStep: boolean
  low: Node[]
  high: Node[]
  /** `next` or `rates`. */
  motion: Node[]
  costs: Term[]
  limits: LimitSide[]
}

export function readEquations(graph: Graph, form: Form): Equations {
  const variableNames = [...form.states, ...form.controls.map(([name]) => name)]
  const now = variableNames.map((_, i) => graph.input(NOW, i))
  const earlier = variableNames.map((_, i) => graph.input(BEFORE, i))
  const [dt, step, isTied] = [DT, STEP, IS_TIED].map((at) => graph.input(CONSTANTS, form.parameters.length + at))
  const isState = (i: number): boolean => i < form.states.length
  const meanings = new Map<string, { node: Node; uses: number }>([
    ...variableNames.map((name, i) => [name, { node: now[i], uses: isState(i) ? STATE : CONTROL }] as const),
    ...form.parameters.map((name, i) => [name, { node: graph.input(CONSTANTS, i), uses: 0 }] as const),
    ['dt', { node: dt, uses: 0 }],
    ['k', { node: step, uses: 0 }],
    ['pi', { node: graph.number(Math.PI), uses: 0 }],
  ])
  let usesStep = false

  /** `refusal` says why the names in `barred` may not stand in this entry. */
  function parse<Result>(
    entry: string,
    text: string,
    read: (parser: Parser) => Result,
    barred = 0,
    refusal = '',
  ): [Result, number] {
    let uses = 0
    const use = (name: string, node: Node, kinds: number): Node | string => {
      uses |= kinds
      usesStep ||= node === step
      return kinds & barred ? `${quote(name)} cannot stand here. ${refusal}` : node
    }
    const scope = {
      name(name: string): Node | string {
        const meaning = meanings.get(name)
        if (meaning) return use(name, meaning.node, meaning.uses)
        if (form.let.some(([later]) => later === name))
          return `${quote(name)} is used before it is defined. An entry of "let" may use only those before it.`
        return `Unknown name ${quote(name)}. ${suggest(name, [...meanings.keys()], 'names')}`
      },
      prev(name: string): Node | string {
        const i = variableNames.indexOf(name)
        if (i >= 0) return use(name, earlier[i], isState(i) ? EARLIER_STATE : EARLIER_CONTROL)
        return `prev takes a state or a control, not ${quote(name)}. ${suggest(name, variableNames, 'states and controls')}`
      },
    }
    return [read(new Parser(graph, scope, entry, text)), uses]
  }
  const expression = (parser: Parser): Node => parser.expression()
  const gateOf = (uses: number): Node => (uses & EARLIER_STATE ? step : uses & EARLIER_CONTROL ? isTied : graph.one)

  for (const [name, text] of form.let) {
    const [node, uses] = parse(entryName('let', name), text, expression)
    meanings.set(name, { node, uses })
  }
  const [low, high] = [-FAR, FAR].map((none, side) =>
    form.controls.map(([name, { [side]: text }]) => {
      if (text === null) return graph.number(none)
      const refusal = 'A bound may use only parameters and k. Write anything else under "limits".'
      return parse(`${entryName('controls', name)}[${side}]`, text, expression, ~0, refusal)[0]
    }),
  )
  for (const [i, [name]] of form.controls.entries()) {
    if (low[i].op === 'number' && high[i].op === 'number' && low[i].value > high[i].value) {
      throw new InputError(
        `${entryName('controls', name)}: the lower bound, ${low[i].value}, is above the upper. Swap them.`,
      )
    }
  }
  const motion = form.equations.map(([name, text]) => parse(entryName(form.motion, name), text, expression)[0])
  const running = form.costs.map(([name, text]): Term => {
    const entry = entryName('costs', name)
    const [value, uses] = parse(entry, text, expression)
    return { entry, name, value, gate: gateOf(uses), countsAtLast: !(uses & CONTROL) }
  })
  const final = form.finalCosts.map(([name, text]): Term => {
    const entry = entryName('finalCosts', name)
    const [value] = parse(entry, text, expression, CONTROL, 'The last step has no control. Move the term to "costs".')
    return { entry, name, value, gate: graph.zero, countsAtLast: true }
  })
  const limits = form.limits.flatMap(([name, text]) => {
    const entry = entryName('limits', name)
    const [sides, uses] = parse(entry, text, (parser) => parser.limit())
    // The start is given, so only a control can answer for a limit there.
    const gate = uses & CONTROL ? gateOf(uses) : step
    const shared = { entry, name, gate, countsAtLast: !(uses & CONTROL), isFirm: !(uses & (STATE | EARLIER_STATE)) }
    const excesses = sides
      .slice(1)
      .flatMap((side, i) =>
        smoothParts(graph, sides[i], 'max').flatMap((lower) =>
          smoothParts(graph, side, 'min').map((upper) => graph.sub(lower, upper)),
        ),
      )
    return excesses.map((value): LimitSide => ({ ...shared, value }))
  })
  const [states, controls] = [now.slice(0, form.states.length), now.slice(form.states.length)]
  return { states, controls, earlier, dt, step, usesStep, low, high, motion, costs: [...running, ...final], limits }
}

/** abs(a) <= b and max(a, c) <= b are each two limits without a corner, and a solver can see both. */
function smoothParts(graph: Graph, side: Node, join: 'min' | 'max'): readonly Node[] {
  if (!side.varies) return [side]
  if (side.op === join) return side.operands
  return side.op === 'abs' && join === 'max' ? [side.operands[0], graph.neg(side.operands[0])] : [side]
}
