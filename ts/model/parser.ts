// Text to graph, by recursive descent. Every error points at its place in the text.
import { InputError, quote } from '../common/errors.ts'
import { closestWord } from '../common/suggest.ts'
import type { Graph, Node } from './graph.ts'
import type { Operation } from './operations.ts'

export const DEEPEST = 100
export const NAME = /^[\p{L}_][\p{L}\p{N}_]*$/u

const TOKEN = /\s*((?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[\p{L}_][\p{L}\p{N}_]*|\*\*|[<>=]=|=[<>]|\S|$)/uy
const UNARY = ['sin', 'cos', 'tan', 'atan', 'tanh', 'exp', 'log', 'sqrt', 'abs']
const FUNCTIONS = [...UNARY, 'atan2', 'min', 'max', 'prev']
const USUAL_SLIPS = new Map([
  ['**', 'Write a power with ^, as in v^2.'],
  ['²', 'Write a power with ^, as in v^2.'],
  ['<', 'A limit is written with <= or >=.'],
  ['>', 'A limit is written with <= or >=.'],
  ['≤', 'A limit is written with <= or >=.'],
  ['≥', 'A limit is written with <= or >=.'],
  ['=<', 'A limit is written with <= or >=.'],
  ['=>', 'A limit is written with <= or >=.'],
  ['=', 'Write only the right-hand side. To pin a value, use a limit such as 0 <= x <= 0.'],
  ['==', 'To pin a value, use a limit such as 0 <= x <= 0.'],
  ['<=', 'A comparison belongs under "limits".'],
  ['>=', 'A comparison belongs under "limits".'],
  ['−', 'Use the plain minus, -.'],
  ['[', 'Use round brackets. For the step before, write prev(name).'],
  [',', 'A decimal is written with a point.'],
])
const OTHER_NAMES = new Map([
  ['pow', 'Write a power with ^, as in v^2.'],
  ['ln', 'Did you mean "log"?'],
  ['Math', 'Write functions bare, as in sin(x).'],
  ['np', 'Write functions bare, as in sin(x).'],
])
/** How much of a long expression an error shows to each side of the place. */
const CONTEXT = 36

/** Gives a name its meaning, or says in a sentence why it has none here. */
export interface Scope {
  name(name: string): Node | string
  prev(name: string): Node | string
}

export class Parser {
  readonly #graph: Graph
  readonly #scope: Scope
  readonly #entry: string
  readonly #text: string
  #token = ''
  #start = 0
  #end = 0
  #depth = 0

  /** `entry` names the text's place in the model. */
  constructor(graph: Graph, scope: Scope, entry: string, text: string) {
    this.#graph = graph
    this.#scope = scope
    this.#entry = entry
    this.#text = text
    this.#advance()
  }

  expression(): Node {
    const node = this.#sum()
    this.#expect('')
    return node
  }

  /** The two or three sides of a limit, the least first. */
  limit(): Node[] {
    const sides = [this.#sum()]
    const sign = this.#token
    if (sign === '') throw this.#error('A limit needs <= or >=, as in "v <= 30".')
    while (sides.length < 3 && (sign === '<=' || sign === '>=') && this.#take(sign)) sides.push(this.#sum())
    if (this.#token === '<=' || this.#token === '>=') throw this.#error('A limit is a <= b, a >= b or a <= b <= c.')
    this.#expect('')
    return sign === '<=' ? sides : sides.reverse()
  }

  #sum(): Node {
    let node = this.#product()
    for (;;) {
      if (this.#take('+')) node = this.#graph.add(node, this.#product())
      else if (this.#take('-')) node = this.#graph.sub(node, this.#product())
      else return node
    }
  }

  #product(): Node {
    let node = this.#signed()
    for (;;) {
      const start = this.#start
      if (this.#take('*')) node = this.#graph.mul(node, this.#signed())
      else if (this.#take('/')) {
        const divisor = this.#signed()
        if (divisor === this.#graph.zero) throw this.#error('This divides by zero.', start)
        node = this.#graph.div(node, divisor)
      } else return node
    }
  }

  #signed(): Node {
    if (++this.#depth > DEEPEST) throw this.#error(`It nests more than ${DEEPEST} deep. Name its parts under "let".`)
    const start = this.#start
    const node = this.#take('-') ? this.#graph.neg(this.#signed()) : this.#take('+') ? this.#signed() : this.#power()
    if (node.op === 'number' && !Number.isFinite(node.value)) {
      throw this.#error(`This comes to ${node.value}, and must be a finite number.`, start)
    }
    this.#depth--
    return node
  }

  #power(): Node {
    const base = this.#atom()
    return this.#take('^') ? this.#graph.pow(base, this.#signed()) : base
  }

  #atom(): Node {
    const [token, start] = [this.#token, this.#start]
    if (this.#take('(')) {
      const inner = this.#sum()
      this.#expect(')')
      return inner
    }
    const isNumber = /^\.?\d/.test(token)
    if (!isNumber && !NAME.test(token)) throw this.#unexpected('a number, a name or "("')
    this.#advance()
    if (isNumber) return this.#graph.number(Number(token))
    if (this.#take('(')) return this.#call(token, start)
    const meaning = this.#scope.name(token)
    if (typeof meaning !== 'string') return meaning
    if (FUNCTIONS.includes(token)) throw this.#error(`${token} is a function: write ${token}(…).`, start)
    const power = token.includes('²') ? USUAL_SLIPS.get('²') : undefined
    throw this.#error(power ?? OTHER_NAMES.get(token) ?? meaning, start)
  }

  #call(name: string, start: number): Node {
    if (name === 'prev') return this.#prev()
    if (!FUNCTIONS.includes(name)) throw this.#error(this.#adviseOnFunction(name), start)
    const operands = [this.#sum()]
    while (this.#take(',')) operands.push(this.#sum())
    this.#expect(')')
    if ((name === 'min' || name === 'max') && operands.length >= 2) {
      return operands.reduce((a, b) => this.#graph.apply(name, a, b))
    }
    const wanted = UNARY.includes(name) ? 1 : 2
    if (operands.length === wanted) return this.#graph.apply(name as Operation, ...operands)
    throw this.#error(`${name} takes ${wanted === 1 ? 'one value' : 'two values'}, but has ${operands.length}.`, start)
  }

  #prev(): Node {
    const [name, start] = [this.#token, this.#start]
    this.#advance()
    const isPlain = NAME.test(name) && this.#take(')')
    const meaning = isPlain ? this.#scope.prev(name) : 'prev takes the name of one state or control, as in prev(v).'
    if (typeof meaning === 'string') throw this.#error(meaning, start)
    return meaning
  }

  #adviseOnFunction(name: string): string {
    if (typeof this.#scope.name(name) !== 'string') return `${quote(name)} is no function. To multiply, write *.`
    const meant = closestWord(name, FUNCTIONS)
    const advice = meant ? `Did you mean "${meant}"?` : `The functions are ${FUNCTIONS.join(', ')}.`
    return `Unknown function ${quote(name)}. ${OTHER_NAMES.get(name) ?? advice}`
  }

  #advance(): void {
    TOKEN.lastIndex = this.#end
    this.#token = TOKEN.exec(this.#text)?.[1] ?? ''
    this.#end = TOKEN.lastIndex
    this.#start = this.#end - this.#token.length
  }

  #take(token: string): boolean {
    if (this.#token !== token) return false
    this.#advance()
    return true
  }

  #expect(token: string): void {
    if (this.#take(token)) return
    if (/^[\p{L}\d_(]/u.test(this.#token)) throw this.#error('An operator is missing here. To multiply, write *.')
    throw this.#unexpected(token ? `"${token}"` : 'an operator or the end')
  }

  #unexpected(wanted: string): InputError {
    const found = this.#token ? quote(this.#token) : 'the end'
    return this.#error(`Expected ${wanted}, but found ${found}. ${USUAL_SLIPS.get(this.#token) ?? ''}`.trimEnd())
  }

  #error(problem: string, place = this.#start): InputError {
    const from = Math.max(0, place - CONTEXT)
    const before = (from > 0 ? '…' : '') + this.#text.slice(from, place)
    const after = this.#text.slice(place, place + CONTEXT) + (this.#text.length > place + CONTEXT ? '…' : '')
    const shown = (before + after).replace(/[\p{C}\p{Zl}\p{Zp}]/gu, ' ')
    return new InputError(`${this.#entry}: ${problem}\n  ${shown}\n  ${' '.repeat(before.length)}^`)
  }
}
