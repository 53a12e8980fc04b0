// Configuration files: JSON, with the comments and trailing commas that people add.
import { type Node, type ParseError, parseTree } from 'jsonc-parser'
import { quote } from '../common/errors.ts'
import { isRecord } from '../common/options.ts'
import type { Settings } from '../settings.ts'
import { explainJsonFault } from './json-fault.ts'
import { fileError, plainCharacters, readText } from './text.ts'

export const CONFIG_VERSION = 1
const MOST_MEBIBYTES = 1
/** The parser recurses. No option lies deeper than three. */
const MOST_BRACKETS = 500

/** The options in a file, not yet checked: the command line may add to them. */
export function readConfig(path: string): Record<string, unknown> {
  const text = plainCharacters(readText(path, MOST_MEBIBYTES))
  if (text.replace(/[^[{]/g, '').length > MOST_BRACKETS) {
    throw fileError(
      path,
      undefined,
      `It has over ${MOST_BRACKETS} brackets, so it is no configuration. Check the path.`,
    )
  }
  const refuse = (offset: number, message: string): Error =>
    fileError(path, text.slice(0, offset).split(/\r\n|\r|\n/).length, message)

  const errors: ParseError[] = []
  const tree = parseTree(text, errors, { allowTrailingComma: true })
  if (errors.length > 0) throw refuse(errors[0].offset, explainJsonFault(errors[0], text))
  const content = tree && toValue(tree, refuse)
  if (!isRecord(content)) throw refuse(0, 'A configuration is one object, as in { "lane": { "preset": "race" } }.')
  const { version = CONFIG_VERSION, ...options } = content
  if (version === CONFIG_VERSION) return options
  const cure = typeof version === 'number' && version > CONFIG_VERSION ? 'Upgrade Roadhold' : 'Correct it'
  throw fileError(
    path,
    undefined,
    `Its version is ${quote(version)}, but this Roadhold reads ${CONFIG_VERSION}. ${cure}.`,
  )
}

export const configText = (settings: { [Section in keyof Settings]?: unknown }): string =>
  `${JSON.stringify({ version: CONFIG_VERSION, ...settings }, null, 2)}\n`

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
