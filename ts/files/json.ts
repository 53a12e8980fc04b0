// JSON as people write it: with comments and trailing commas.
import { createScanner, type Node, type ParseError, parseTree } from 'jsonc-parser'
import { quote } from '../common/errors.ts'
import { explainJsonFault } from './json-fault.ts'
import { fileError, plainCharacters, readText } from './text.ts'

/** The parser recurses. */
const DEEPEST = 100

/** `kind` is what the file should be, such as "configuration". */
export function readJson(path: string, kind: string, mostMebibytes: number): unknown {
  const text = plainCharacters(readText(path, mostMebibytes))
  if (isTooDeep(text)) {
    throw fileError(path, undefined, `Its brackets nest over ${DEEPEST} deep, so it is no ${kind}. Check the path.`)
  }
  const refuse = (offset: number, message: string): Error =>
    fileError(path, text.slice(0, offset).split(/\r\n|\r|\n/).length, message)
  const errors: ParseError[] = []
  const tree = parseTree(text, errors, { allowTrailingComma: true })
  if (errors.length > 0) throw refuse(errors[0].offset, explainJsonFault(errors[0], text))
  return tree && toValue(tree, refuse)
}

function isTooDeep(text: string): boolean {
  const scanner = createScanner(text, true)
  const closers: string[] = []
  while (scanner.getPosition() < text.length && closers.length <= DEEPEST) {
    scanner.scan()
    const first = text[scanner.getTokenOffset()]
    if (first === '[' || first === '{') closers.push(first === '[' ? ']' : '}')
    else if (first === closers.at(-1)) closers.pop()
  }
  return closers.length > DEEPEST
}

/** JSON.parse would let the second of two equal keys win in silence. */
function toValue(node: Node, refuse: (offset: number, message: string) => Error): unknown {
  if (node.type === 'array') return node.children?.map((child) => toValue(child, refuse))
  if (node.type !== 'object') return node.value
  const entries = new Map<string, unknown>()
  for (const [key, value] of node.children?.map((property) => property.children ?? []) ?? []) {
    if (entries.has(key.value)) throw refuse(key.offset, `${quote(key.value)} is given twice. Remove one.`)
    entries.set(key.value, toValue(value, refuse))
  }
  return Object.fromEntries(entries)
}
