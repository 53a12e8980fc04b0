// What a node of an expression graph can be. crates/codegen/src/op.rs has the same list, in the same order.

export const OPS = [
  'input',
  'number',
  'add',
  'sub',
  'mul',
  'div',
  'min',
  'max',
  'atan2',
  'pow',
  'select',
  'neg',
  'abs',
  'sqrt',
  'sin',
  'cos',
  'tan',
  'atan',
  'tanh',
  'exp',
  'log',
] as const

export type Op = (typeof OPS)[number]

/** An operation that has operands. */
export type Operation = Exclude<Op, 'input' | 'number'>

export function evaluate(op: Operation, a: number, b: number, c: number): number {
  switch (op) {
    case 'add':
      return a + b
    case 'sub':
      return a - b
    case 'mul':
      return a * b
    case 'div':
      return a / b
    case 'neg':
      return -a
    // As the processor has them, and not as Math does: a NaN on the left is dropped.
    case 'min':
    case 'max':
      return (op === 'min' ? a < b : a > b) ? a : b
    case 'select':
      return a > 0 ? b : c
    case 'atan2':
      return Math.atan2(a, b)
    case 'pow':
      return a ** b
    default:
      return Math[op](a)
  }
}

export const CODES = Object.fromEntries(OPS.map((op, code) => [op, code])) as Record<Op, number>
