// Points as JSON: a list of rows, a list of objects, or an object of lists, at any depth.
import type { ParseError } from 'jsonc-parser'
import { quote } from '../../common/errors.ts'
import { isRecord } from '../../common/options.ts'
import { explainJsonFault } from '../json-fault.ts'
import { library } from '../libraries.ts'
import { isGeoJson, readGeoJson } from './geojson.ts'
import { meaningOf } from './names.ts'
import {
  type ColumnFilter,
  checkCount,
  Refusal,
  type Table,
  TableBuilder,
  tableOfGrid,
  WHAT_IS_NEEDED,
} from './table.ts'

/** A parsed value takes up to 100 bytes of the heap. */
const MOST_VALUES = 1_000_000
const DEEPEST = 32
const MOST_FIELDS = 200
const MOST_LISTS = 1000

type Key = string | number

/** A list that may hold the points, and the keys that lead to it. */
interface List {
  keys: Key[]
  items: unknown[]
}

interface Field {
  name: string
  valueAt(row: number): unknown
}

export function readJson(text: string, isWanted: ColumnFilter): Table {
  checkSize(text)
  const content = parse(text)
  if (isGeoJson(content)) return readGeoJson(content)
  const lists = listsIn(content, []).slice(0, MOST_LISTS)
  if (lists.some(({ keys }) => keys.some((key) => /cone|^(?:blue|yellow)$/i.test(String(key))))) throw conesRefusal()
  if (lists.length === 0) throw new Refusal(`This JSON holds no list of points. ${WHAT_IS_NEEDED}`)

  const best = lists.reduce((one, other) => (rank(other) > rank(one) ? other : one))
  const rows = best.items.length
  checkCount(rows)
  const siblings = lists.filter(({ items }) => items.length === rows)
  const rivals = lists.filter(
    (list) => list !== best && holdsPoints(list) && !(siblings.includes(list) && isEdge(list)),
  )
  // Lists of one length are columns of one table, unless the best is a whole table by itself.
  const parts = siblings.filter((list) => list === best || !rivals.includes(list))
  const table =
    Array.isArray(best.items[0]) && !parts.some(isEdge)
      ? gridOf(best, isWanted)
      : tableOfFields(
          parts.flatMap((list) => fieldsOf(list, list === best)),
          rows,
          isWanted,
        )
  if (rivals.length > 0) {
    table.notes.push(`It holds ${rivals.length + 1} lists of points, of which ${quote(best.keys.join('.'))} is taken.`)
  }
  const closed = isRecord(content) ? (content.closed ?? content.loop) : undefined
  return { ...table, closed: typeof closed === 'boolean' ? closed : undefined }
}

export const conesRefusal = (): Refusal =>
  new Refusal(
    "It seems to list cones, which mark the road's edges. Give the line to drive between them, in driving order.",
  )

function checkSize(text: string): void {
  let [depth, values, isInString] = [0, 0, false]
  for (let i = 0; i < text.length; i++) {
    const character = text[i]
    if (isInString) {
      if (character === '\\') i++
      else isInString = character !== '"' && character !== '\n'
    } else if (character === '"') isInString = true
    else if (character === ']' || character === '}') depth = Math.max(0, depth - 1)
    else if (character === ',' || character === '[' || character === '{') {
      if (character !== ',' && ++depth > DEEPEST) throw tooDeep()
      if (++values <= MOST_VALUES) continue
      throw new Refusal(
        `It holds over ${MOST_VALUES.toLocaleString('en')} values. Thin the points out, or save them as CSV.`,
      )
    }
  }
}

const tooDeep = (): Refusal =>
  new Refusal(`Its brackets nest over ${DEEPEST} deep, so it is no path. ${WHAT_IS_NEEDED}`)

/** Plain JSON; then one value a line, or Python's NaN; then JSON with the comments and trailing commas that people add. */
function parse(text: string): unknown {
  const withNulls = (): string => text.trim().replace(/(?<=[\s,:[])(?:NaN|-?Infinity)(?=[\s,\]}])/g, 'null')
  const asList = (): string => `[${withNulls().replace(/([\]}]),?[ \t]*[\r\n]\s*(?=[[{])/g, '$1,')}]`
  for (const source of [() => text, withNulls, asList]) {
    try {
      return JSON.parse(source())
    } catch {
      // The last reading says what is wrong.
    }
  }
  const onError = (error: ParseError['error'], offset: number, length: number, line: number): never => {
    throw new Refusal(explainJsonFault({ error, offset, length }, text), `line ${line + 1}`)
  }
  const { visit, stripComments } = library('jsonc-parser')
  let depth = 0
  const enter = (): void => {
    if (++depth > DEEPEST) throw tooDeep()
  }
  const leave = (): void => void depth--
  const visitor = { onArrayBegin: enter, onObjectBegin: enter, onArrayEnd: leave, onObjectEnd: leave }
  visit(text, { ...visitor, onError }, { allowTrailingComma: true })
  checkSize(stripComments(text))
  return library('jsonc-parser').parse(text, [], { allowTrailingComma: true })
}

const isFlat = (value: unknown): boolean =>
  Array.isArray(value) && !value.some((cell) => typeof cell === 'object' && cell !== null)

function listsIn(value: unknown, keys: Key[]): List[] {
  const within = (entries: [Key, unknown][]): List[] =>
    entries.slice(0, MOST_FIELDS).flatMap(([key, inner]) => listsIn(inner, [...keys, key]))
  if (isRecord(value)) return within(Object.entries(value))
  if (!Array.isArray(value) || value.length === 0) return []
  const list = { keys, items: value }
  if (isFlat(value) || holdsPoints(list)) return [list]
  const inner = within(value.slice(0, MOST_FIELDS).map((item, i) => [i, item]))
  return inner.some((found) => holdsPoints(found) || isPosition(String(found.keys.at(-1)))) ? inner : [list]
}

const isPosition = (name: string): boolean => /^(?:(?:edge )?x|lat)$/.test(meaningOf(name)?.role ?? '')
const isEdge = ({ keys }: List): boolean => meaningOf(`${keys.at(-1) ?? ''} x`)?.role === 'edge x'
const holdsPoints = ({ items: [first] }: List): boolean =>
  isFlat(first) || (isRecord(first) && leavesOf(first, []).some((keys) => isPosition(nameOf(keys))))

/** Lists with a position first, then by the name, then by length. */
function rank(list: List): number {
  const name = list.keys.join('.')
  const hasPosition = holdsPoints(list) || isPosition(String(list.keys.at(-1)))
  const isNamed = /cent|mid|path|point|line|traj|route|pose/i.test(name) && !isEdge(list)
  return (hasPosition && list.items.length > 1 ? 4 : 0) + (isNamed ? 2 : 0) - 1 / list.items.length
}

/** A short list of numbers under a name, as in `position: [1, 2]`, holds its x, y and z. */
const nameOf = (keys: Key[]): string => keys.map((key) => (typeof key === 'number' ? 'xyzw'[key] : key)).join('.')

function leavesOf(value: unknown, keys: Key[]): Key[][] {
  if (Array.isArray(value)) return isFlat(value) && value.length <= 4 ? value.map((_, i) => [...keys, i]) : []
  if (!isRecord(value)) return [keys]
  return Object.keys(value)
    .slice(0, MOST_FIELDS)
    .flatMap((key) => leavesOf(value[key], [...keys, key]))
    .slice(0, MOST_FIELDS)
}

function fieldsOf(list: List, isMain: boolean): Field[] {
  const { keys, items } = list
  const prefix =
    isMain && isRecord(items[0]) && !isEdge(list) ? [] : keys.filter((key) => typeof key === 'string').slice(-1)
  const seen = [0, 1, items.length >> 1, items.length - 1].filter((i) => i < items.length)
  const leaves = new Map(seen.flatMap((i) => leavesOf(items[i], [])).map((leaf) => [nameOf(leaf), leaf]))
  const descend = (value: unknown, key: Key): unknown =>
    typeof value === 'object' && value !== null && Object.hasOwn(value, key) ? Reflect.get(value, key) : undefined
  return [...leaves.values()].map((leaf) => ({
    name: nameOf([...prefix, ...leaf]),
    valueAt: (row) => leaf.reduce(descend, items[row]),
  }))
}

function tableOfFields(fields: Field[], rows: number, isWanted: ColumnFilter): Table {
  const builder = new TableBuilder(
    fields.map(({ name }) => name),
    rows,
    isWanted,
  )
  for (let row = 0; row < rows; row++) builder.add((i) => fields[i].valueAt(row))
  return { ...builder.finish(), needsNames: true }
}

/** A first row of text is a header. */
function gridOf({ items }: List, isWanted: ColumnFilter): Table {
  const rows = items.map((item) => (Array.isArray(item) ? item : []))
  const [first] = rows
  if (!first.every((cell) => typeof cell === 'string' && Number.isNaN(Number(cell)))) {
    return tableOfGrid([rows.length, first.length], (row, i) => rows[row][i], isWanted)
  }
  const fields = first.slice(0, MOST_FIELDS).map((name, i): Field => ({ name, valueAt: (row) => rows[row + 1][i] }))
  return tableOfFields(fields, rows.length - 1, isWanted)
}
