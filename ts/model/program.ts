// Straight-line programs: the form in which a solver gets a model's functions.
import { type Graph, type Node, reachable } from './graph.ts'
import { CODES, OPS, type Operation } from './operations.ts'

/** The banks that a program's inputs come from, after `CONSTANTS`. A node is one step's states, controls and memos. */
export const NODE = 1
export const MULTIPLIERS = 2
export const COSTATES = 3

/** Numbers in an instruction. */
export const WIDTH = 4

export interface Program {
  /** An operation's code and its operands, which are earlier instructions. An input has its bank and place. */
  code: Float64Array
  /** Instructions. Where one is the number 0, that output is always zero. */
  outputs: number[]
}

export type Place = readonly [bank: number, place: number]

/** `placeOf` says where a node can be read, if it need not be worked out. */
export function extract(
  outputs: readonly Node[],
  placeOf: (node: Node) => Place | undefined = () => undefined,
): Program {
  const nodes = reachable(outputs, (node) => placeOf(node) !== undefined)
  const lines = new Int32Array((nodes.at(-1)?.id ?? 0) + 1)
  const code = new Float64Array(WIDTH * nodes.length)
  for (let line = 0, at = 0; line < nodes.length; line++, at += WIDTH) {
    const node = nodes[line]
    lines[node.id] = line
    const place = placeOf(node) ?? (node.op === 'input' ? [node.bank, node.value] : undefined)
    code[at] = place ? CODES.input : CODES[node.op]
    if (place) code.set(place, at + 1)
    else if (node.op === 'number') code[at + 1] = node.value
    else for (let i = 0; i < node.operands.length; i++) code[at + 1 + i] = lines[node.operands[i].id]
  }
  return { code, outputs: outputs.map((node) => lines[node.id]) }
}

export const operandCount = (code: number): number =>
  code < CODES.add ? 0 : code < CODES.select ? 2 : code === CODES.select ? 3 : 1

/** Writes a program into a graph, and returns its outputs there. */
export function inline(graph: Graph, { code, outputs }: Program, input: (bank: number, place: number) => Node): Node[] {
  const nodes: Node[] = []
  for (let at = 0; at < code.length; at += WIDTH) {
    const op = OPS[code[at]]
    if (op === 'input') nodes.push(input(code[at + 1], code[at + 2]))
    else if (op === 'number') nodes.push(graph.number(code[at + 1]))
    else {
      const operands = Array.from({ length: operandCount(code[at]) }, (_, i) => nodes[code[at + 1 + i]])
      nodes.push(graph.apply(op as Operation, ...operands))
    }
  }
  return outputs.map((line) => nodes[line])
}
