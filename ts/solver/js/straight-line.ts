// Writes sums of products as straight-line source, leaving out whatever is known to be zero. V8 unrolls no loop, so
// this does for JavaScript what constant patterns do for the Rust compiler. Only the models' patterns go in.
import { ENTRIES, type Shape } from './model.ts'

/** A JavaScript expression, or undefined for a value that is always zero. */
export type Term = string | undefined

export const range = (count: number): number[] => Array.from({ length: count }, (_, i) => i)

export function times(a: Term, b: Term): Term {
  if (a === undefined || b === undefined) return undefined
  return a === '1' ? b : b === '1' ? a : `${a} * ${b}`
}

export const sum = (terms: Term[]): Term => terms.filter((term) => term !== undefined).join(' + ') || undefined

export const dot = (a: Term[], b: Term[]): Term => sum(a.map((term, i) => times(term, b[i])))

export class Block {
  readonly #lines: string[] = []

  add(line: string): void {
    this.#lines.push(line)
  }

  /** Gives an expression a name, so that it is worked out once. */
  keep(term: Term): Term {
    if (term === undefined || /^\w+$/.test(term)) return term
    const name = `t${this.#lines.length}`
    this.add(`const ${name} = ${term}`)
    return name
  }

  toString(): string {
    return this.#lines.join('\n')
  }
}

const marksOf = (row: string): string[] => [...row.replaceAll(' ', '')]

/** The Jacobian that a pattern describes, read from the node at `at` of `nodes`. */
export function readJacobian(pattern: readonly string[], block: Block): Term[][] {
  const known: Record<string, Term> = { '.': undefined, '1': '1', '-': '(-1)' }
  const read = (mark: string): Term => {
    if (!(mark in known)) known[mark] = block.keep(`nodes[at + ${ENTRIES + mark.charCodeAt(0) - 'a'.charCodeAt(0)}]`)
    return known[mark]
  }
  return pattern.map((row) => marksOf(row).map(read))
}

/** A state that feeds nothing but a residual of its own, as cte does, needs no cross terms and gets no feedback. */
export function isCoupled({ dynamics, residuals }: Shape, variable: number): boolean {
  const shared = residuals.filter((row) => marksOf(row).filter((mark) => mark !== '.').length > 1)
  return variable >= dynamics.length || [...dynamics, ...shared].some((row) => marksOf(row)[variable] !== '.')
}

/** Compiles the source of a function, which may call `helpers` by their names. */
export function compile<Compiled>(source: string, helpers: Record<string, unknown> = {}): Compiled {
  return new Function(...Object.keys(helpers), `return ${source}`)(...Object.values(helpers))
}
