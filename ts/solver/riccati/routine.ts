// Runs a straight-line program on a solver's memory: as generated JavaScript, or where that is forbidden, interpreted.
// A program holds only numbers, so no text of a model can reach the generated code.
import type { Node } from '../../model/graph.ts'
import { CODES, evaluate, OPS, type Operation } from '../../model/operations.ts'
import { extract, operandCount, type Place, type Program, WIDTH } from '../../model/program.ts'

/** `bases` says where each bank starts in the memory. */
export type Routine = (memory: Float64Array, bases: Int32Array) => void

/** V8 optimises no function that is much longer than this many instructions. */
const LONGEST_PART = 700
const SIGNS: Partial<Record<Operation, string>> = { add: '+', sub: '-', mul: '*', div: '/', pow: '**' }

let mayGenerate = true

/** Each value is stored at its place. None of those places may also be read. */
export function routineOf(stores: readonly (readonly [Place, Node])[]): Routine {
  const program = extract(stores.map(([, value]) => value))
  const places = stores.map(([place]) => place)
  try {
    if (mayGenerate) return generated(program, places)
  } catch (error) {
    if (!(error instanceof EvalError)) throw error
    mayGenerate = false
  }
  return interpreted(program, places)
}

export function interpreted({ code, outputs }: Program, places: readonly Place[]): Routine {
  const values = new Float64Array(code.length / WIDTH)
  return (memory, bases) => {
    for (let line = 0, at = 0; at < code.length; line++, at += WIDTH) {
      const a = code[at + 1]
      if (code[at] === CODES.input) values[line] = memory[bases[a] + code[at + 2]]
      else if (code[at] === CODES.number) values[line] = a
      else values[line] = evaluate(OPS[code[at]] as Operation, values[a], values[code[at + 2]], values[code[at + 3]])
    }
    for (let i = 0; i < places.length; i++) memory[bases[places[i][0]] + places[i][1]] = values[outputs[i]]
  }
}

export function generated({ code, outputs }: Program, places: readonly Place[]): Routine {
  const lines = code.length / WIDTH
  const partOf = (line: number): number => Math.floor(line / LONGEST_PART)
  const operandsOf = (line: number): number[] => [
    ...code.subarray(WIDTH * line + 1, WIDTH * line + 1 + operandCount(code[WIDTH * line])),
  ]
  const isShared = new Uint8Array(lines)
  for (let line = 0; line < lines; line++) {
    for (const operand of operandsOf(line)) if (partOf(operand) < partOf(line)) isShared[operand] = 1
  }
  const storesOf: Place[][] = []
  for (const [i, line] of outputs.entries()) storesOf[line] = [...(storesOf[line] ?? []), places[i]]

  const address = ([bank, place]: Place): string => `m[b${bank}+${place}]`
  const read = (line: number, part: number): string => {
    const [op, a, b] = code.subarray(WIDTH * line, WIDTH * line + 3)
    if (op === CODES.number) return `(${a})`
    if (partOf(line) === part) return `v${line}`
    return op === CODES.input ? address([a, b]) : `shared[${line}]`
  }
  const parts: string[] = []
  for (let line = 0; line < lines; line++) {
    const [at, part] = [WIDTH * line, partOf(line)]
    let text = ''
    if (code[at] === CODES.input) text = `const v${line}=${address([code[at + 1], code[at + 2]])};`
    else if (code[at] !== CODES.number) {
      text = `const v${line}=${spell(
        OPS[code[at]] as Operation,
        operandsOf(line).map((operand) => read(operand, part)),
      )};`
      if (isShared[line]) text += `shared[${line}]=v${line};`
    }
    for (const place of storesOf[line] ?? []) text += `${address(place)}=${read(line, part)};`
    parts[part] = (parts[part] ?? '') + text
  }
  const shared = new Float64Array(lines > LONGEST_PART ? lines : 0)
  const head = `const ${[0, 1, 2, 3, 4, 5].map((bank) => `b${bank}=bases[${bank}]`)};`
  const routines: Routine[] = parts.map((part) => new Function('shared', `return (m,bases)=>{${head}${part}}`)(shared))
  if (routines.length === 1) return routines[0]
  return (memory, bases) => {
    for (const routine of routines) routine(memory, bases)
  }
}

function spell(op: Operation, [a, b, c]: string[]): string {
  if (op === 'neg') return `-${a}`
  if (op === 'select') return `${a}>0?${b}:${c}`
  if (op === 'min' || op === 'max') return `${a}${op === 'min' ? '<' : '>'}${b}?${a}:${b}`
  return SIGNS[op] ? `${a}${SIGNS[op]}${b}` : `Math.${op}(${b === undefined ? a : [a, b]})`
}
