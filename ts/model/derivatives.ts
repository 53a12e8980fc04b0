// Symbolic derivatives: sparse gradients by forward differentiation, and two kinds of Hessian.
import { type Graph, type Node, reachable } from './graph.ts'

/** The derivatives that are not zero, by the variable's index. */
export type Gradient = ReadonlyMap<number, Node>

/** Keeps a slope finite where it has no limit, as for a distance of zero. */
const TINY = 1e-100
const NONE: Gradient = new Map()

export class Derivatives {
  readonly #graph: Graph
  readonly #size: number
  readonly #known = new Map<Node, Gradient>()

  constructor(graph: Graph, variables: readonly Node[]) {
    this.#graph = graph
    this.#size = variables.length
    for (const [i, variable] of variables.entries()) this.#known.set(variable, new Map([[i, graph.one]]))
  }

  /** One derivative for each variable. */
  gradient(root: Node): Node[] {
    const gradient = this.#sparse(root)
    return Array.from({ length: this.#size }, (_, i) => gradient.get(i) ?? this.#graph.zero)
  }

  /** The true Hessian of a function with this gradient, row by row. */
  hessian(gradient: readonly Node[]): Node[] {
    const rows = gradient.map((slope) => this.gradient(slope))
    return rows.flatMap((row, i) => row.map((entry, j) => (j < i ? rows[j][i] : entry)))
  }

  /**
   * A Hessian that is never indefinite. For a sum of squares it is Gauss-Newton's. In general each function f(a) on
   * the way down to a square adds f″ ∇a ∇aᵀ where that curves upward, and the rest is left out.
   */
  convexHessian(root: Node): Node[] {
    const graph = this.#graph
    const size = this.#size
    const hessian: Node[] = Array(size * size).fill(graph.zero)
    const adjoints = new Map([[root, graph.one]])
    for (const node of reachable([root], (node) => isSquare(node) || !node.varies).reverse()) {
      const adjoint = adjoints.get(node)
      if (!adjoint || !node.varies || node.op === 'input') continue
      const bend = this.#bend(node)
      if (bend) {
        const weight = graph.apply('max', graph.zero, graph.mul(adjoint, bend.second))
        const inner = [...this.#sparse(bend.inner)]
        for (const [i, a] of inner) {
          for (const [j, b] of inner) {
            if (i <= j) hessian[i * size + j] = graph.add(hessian[i * size + j], graph.mul(graph.mul(weight, a), b))
          }
        }
      }
      if (isSquare(node)) continue
      for (const [at, operand] of node.operands.entries()) {
        if (!operand.varies) continue
        adjoints.set(
          operand,
          graph.add(adjoints.get(operand) ?? graph.zero, graph.mul(adjoint, this.#partial(node, at))),
        )
      }
    }
    return hessian.map((entry, at) =>
      at % size < at / size ? hessian[(at % size) * size + Math.floor(at / size)] : entry,
    )
  }

  #sparse(root: Node): Gradient {
    const isDone = (node: Node): boolean => !node.varies || this.#known.has(node)
    if (!isDone(root)) {
      for (const node of reachable([root], isDone)) if (!isDone(node)) this.#known.set(node, this.#chain(node))
    }
    return this.#known.get(root) ?? NONE
  }

  /** The chain rule at one node, whose operands are done. */
  #chain(node: Node): Gradient {
    const graph = this.#graph
    const inner = node.operands.map((operand) => this.#known.get(operand) ?? NONE)
    const gradient = new Map<number, Node>()
    const choice = this.#choice(node)
    if (choice) {
      // Choosing, not multiplying by zero, keeps a NaN in the other branch out.
      const [then, otherwise] = inner.slice(-2)
      for (const i of [...then.keys(), ...otherwise.keys()]) {
        gradient.set(i, graph.select(choice, then.get(i) ?? graph.zero, otherwise.get(i) ?? graph.zero))
      }
      return gradient
    }
    for (let at = 0; at < (isSquare(node) ? 1 : inner.length); at++) {
      if (inner[at].size === 0) continue
      const partial = this.#partial(node, at)
      for (const [i, slope] of inner[at])
        gradient.set(i, graph.add(gradient.get(i) ?? graph.zero, graph.mul(partial, slope)))
    }
    return gradient
  }

  /** For a node that is one of its last two operands: what is above zero where it is the first of them. */
  #choice({ op, operands: [a, b] }: Node): Node | undefined {
    if (op === 'select') return a
    if (op === 'min') return this.#graph.sub(b, a)
    return op === 'max' ? this.#graph.sub(a, b) : undefined
  }

  /** The derivative of a node by one of its operands. */
  #partial(node: Node, at: number): Node {
    const graph = this.#graph
    const { zero, one } = graph
    const [a, b] = node.operands
    const inverse = (value: Node): Node => graph.div(one, value)
    const guardedInverse = (value: Node): Node => inverse(graph.apply('max', graph.number(TINY), value))
    const square = (value: Node): Node => graph.mul(value, value)
    const choice = this.#choice(node)
    if (choice) {
      const branch = at - (node.operands.length - 2)
      return graph.select(choice, branch === 0 ? one : zero, branch === 1 ? one : zero)
    }
    switch (node.op) {
      case 'add':
        return one
      case 'sub':
        return at === 0 ? one : graph.neg(one)
      case 'neg':
        return graph.neg(one)
      case 'mul':
        return a === b ? graph.mul(graph.number(2), a) : node.operands[1 - at]
      case 'div':
        return at === 0 ? inverse(b) : graph.neg(graph.mul(node, inverse(b)))
      case 'pow':
        return at === 0 ? graph.mul(b, graph.pow(a, graph.sub(b, one))) : graph.mul(node, graph.apply('log', a))
      case 'atan2':
        return graph.mul(at === 0 ? b : graph.neg(a), guardedInverse(graph.add(square(a), square(b))))
      case 'abs':
        return graph.select(a, one, graph.select(graph.neg(a), graph.neg(one), zero))
      case 'sqrt':
        return graph.mul(graph.number(0.5), guardedInverse(node))
      case 'sin':
        return graph.apply('cos', a)
      case 'cos':
        return graph.neg(graph.apply('sin', a))
      case 'tan':
        return graph.add(one, square(node))
      case 'atan':
        return inverse(graph.add(one, square(a)))
      case 'tanh':
        return graph.sub(one, square(node))
      case 'exp':
        return node
      default:
        return inverse(a)
    }
  }

  /** The second derivative of a node by the one operand in which it curves, if there is one. */
  #bend(node: Node): { inner: Node; second: Node } | undefined {
    if (isSquare(node)) return { inner: node.operands[0], second: this.#graph.number(2) }
    if (!CURVED.has(node.op)) return undefined
    const at = node.op === 'div' || !node.operands[0].varies ? 1 : 0
    const inner = node.operands[at]
    if (!inner.varies) return undefined
    return { inner, second: new Derivatives(this.#graph, [inner]).gradient(this.#partial(node, at))[0] }
  }
}

const CURVED = new Set(['div', 'pow', 'sqrt', 'sin', 'cos', 'tan', 'atan', 'tanh', 'exp', 'log'])

const isSquare = (node: Node): boolean => node.op === 'mul' && node.operands[0] === node.operands[1]
