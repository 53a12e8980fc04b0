// An expression graph that simplifies as it grows: equal expressions are one node, numbers are folded, and a product
// with zero or one vanishes. That is what makes derivatives sparse.
import { CODES, evaluate, type Op, type Operation } from './operations.ts'

export interface Node {
  /** Larger than any operand's, so that sorting by it gives an order of evaluation. */
  readonly id: number
  readonly op: Op
  readonly operands: readonly Node[]
  /** A number's value, or an input's place in its bank. */
  readonly value: number
  /** Which list of numbers an input comes from. */
  readonly bank: number
  /** Whether it can change during a solve. What cannot is worked out once. */
  readonly varies: boolean
}

/** The bank of inputs that stay the same during a solve. */
export const CONSTANTS = 0

/** Thrown when a graph outgrows its `room`. */
export class GraphFull extends Error {}

/** Whole powers up to this become products. */
const HIGHEST_PRODUCT = 32

export const is = (node: Node, value: number): boolean => node.op === 'number' && node.value === value

export class Graph {
  /** How many more nodes it may take. */
  room = Number.POSITIVE_INFINITY
  #count = 0

  readonly #leaves = new Map<string | number, Node>()
  /** The nodes that have each node as their first operand. */
  readonly #users: (Map<number | string, Node> | undefined)[] = []
  readonly zero = this.number(0)
  readonly one = this.number(1)

  number(value: number): Node {
    return this.#leaf(value, 'number', value, 0)
  }

  input(bank: number, place: number): Node {
    return this.#leaf(`${bank} ${place}`, 'input', place, bank)
  }

  add(a: Node, b: Node): Node {
    if (a === this.zero || b === this.zero) return a === this.zero ? b : a
    if (b.op === 'neg') return this.sub(a, b.operands[0])
    if (a.op === 'neg') return this.sub(b, a.operands[0])
    return this.#node('add', a.id < b.id ? [a, b] : [b, a])
  }

  sub(a: Node, b: Node): Node {
    if (b === this.zero) return a
    if (a === this.zero) return this.neg(b)
    if (a === b) return this.zero
    if (b.op === 'neg') return this.add(a, b.operands[0])
    return a.op === 'neg' ? this.neg(this.add(a.operands[0], b)) : this.#node('sub', [a, b])
  }

  neg(a: Node): Node {
    return a.op === 'neg' ? a.operands[0] : this.#node('neg', [a])
  }

  mul(a: Node, b: Node): Node {
    // The constant factor comes first, where the rules below look for it.
    if (a.varies === b.varies ? b.id < a.id : a.varies) return this.mul(b, a)
    if (a === this.zero) return a
    if (a === this.one) return b
    if (is(a, -1) || is(b, -1)) return this.neg(is(a, -1) ? b : a)
    if (a.op === 'neg') return this.neg(this.mul(a.operands[0], b))
    if (b.op === 'neg') return this.neg(this.mul(a, b.operands[0]))
    if (b.op === 'mul' && b.varies && !b.operands[0].varies) {
      const [factor, rest] = b.operands
      if (!a.varies) return this.mul(this.mul(a, factor), rest)
      // So that w * x * x is known as a square.
      if (rest === a) return this.mul(factor, this.mul(a, a))
    }
    return this.#node('mul', [a, b])
  }

  div(a: Node, b: Node): Node {
    if (a === this.zero || b === this.one) return a
    return a.varies && !b.varies ? this.mul(a, this.div(this.one, b)) : this.#node('div', [a, b])
  }

  pow(base: Node, exponent: Node): Node {
    const power = exponent.value
    if (exponent.op !== 'number' || !Number.isInteger(2 * power) || Math.abs(power) > HIGHEST_PRODUCT) {
      return this.#node('pow', [base, exponent])
    }
    const raised = (to: number): Node => this.pow(base, this.number(to))
    if (power < 0) return this.div(this.one, raised(-power))
    if (power === 0 || power === 1) return power === 0 ? this.one : base
    if (!Number.isInteger(power)) return this.mul(raised(power - 0.5), this.apply('sqrt', base))
    if (power % 2 === 1) return this.mul(raised(power - 1), base)
    const root = raised(power / 2)
    return this.mul(root, root)
  }

  /** `then` where `test` is above zero, and `otherwise` elsewhere. */
  select(test: Node, then: Node, otherwise: Node): Node {
    if (test.op === 'number') return test.value > 0 ? then : otherwise
    return then === otherwise ? then : this.#node('select', [test, then, otherwise])
  }

  apply(op: Operation, ...operands: Node[]): Node {
    const [a, b, c] = operands
    if (op === 'add' || op === 'sub' || op === 'mul' || op === 'div' || op === 'pow') return this[op](a, b)
    if (op === 'select') return this.select(a, b, c)
    return op === 'neg' ? this.neg(a) : this.#node(op, operands)
  }

  sum(terms: readonly Node[]): Node {
    return terms.reduce((total, term) => this.add(total, term), this.zero)
  }

  /** The same expressions, with other nodes in the place of some. */
  substitute(roots: readonly Node[], replaced: ReadonlyMap<Node, Node>): Node[] {
    const images = new Map(replaced)
    const imageOf = (node: Node): Node => images.get(node) ?? node
    for (const node of reachable(roots, (node) => replaced.has(node))) {
      if (!replaced.has(node) && node.operands.some((operand) => images.has(operand))) {
        images.set(node, this.apply(node.op as Operation, ...node.operands.map(imageOf)))
      }
    }
    return roots.map(imageOf)
  }

  #leaf(key: string | number, op: Op, value: number, bank: number): Node {
    let node = this.#leaves.get(key)
    if (!node) {
      node = this.#make(op, [], value, bank, op === 'input' && bank !== CONSTANTS)
      this.#leaves.set(key, node)
    }
    return node
  }

  #node(op: Operation, operands: Node[]): Node {
    const a = operands[0]
    const b = operands[1] ?? a
    const c = operands[2] ?? a
    if (a.op === 'number' && b.op === 'number' && c.op === 'number') {
      return this.number(evaluate(op, a.value, b.value, c.value))
    }
    const users = this.#users[a.id] ?? new Map()
    this.#users[a.id] = users
    const key = op === 'select' ? `${b.id} ${c.id}` : b.id * 32 + CODES[op]
    let node = users.get(key)
    if (!node) {
      node = this.#make(op, operands, 0, 0, a.varies || b.varies || c.varies)
      users.set(key, node)
    }
    return node
  }

  #make(op: Op, operands: Node[], value: number, bank: number, varies: boolean): Node {
    if (--this.room < 0) throw new GraphFull()
    this.#users.push(undefined)
    return { id: this.#count++, op, operands, value, bank, varies }
  }
}

/** The roots and all that they are made of, operands first. It does not look inside a node that `isLeaf`. */
export function reachable(roots: readonly Node[], isLeaf: (node: Node) => boolean = () => false): Node[] {
  const found = new Set(roots)
  for (const node of found) if (!isLeaf(node)) for (const operand of node.operands) found.add(operand)
  return [...found].sort((a, b) => a.id - b.id)
}
