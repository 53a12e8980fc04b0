// Which column holds what: from a header's names, or else from the known formats.
import { SEPARATORS, type Separator, splitCells } from './cells.ts'

export type Role = 'x' | 'y' | 's' | 'dx' | 'dy' | 'right' | 'left'
export type Columns = Partial<Record<Role, number>>

export interface Header {
  columns: Columns
  /** How many columns it names. */
  width: number
  /** Why the table cannot be read under this header. */
  fault?: string
}

const NAMES: Record<Role, RegExp> = {
  x: /^(?:(?:pos|position|pts|map|ref)?x(?:pos|position|coord|coordinate|ref)?|easting)$/,
  y: /^(?:(?:pos|position|pts|map|ref)?y(?:pos|position|coord|coordinate|ref)?|northing)$/,
  s: /^s$/,
  dx: /^dx$/,
  dy: /^dy$/,
  right: /^(?:wtr|w|width|trackwidth)?right(?:width)?$/,
  left: /^(?:wtr|w|width|trackwidth)?left(?:width)?$/,
}
const METRES = /^(?:m|meters?|metres?)$/
const OTHER_UNIT = /^(?:mm|cm|km|ft|feet|yd|mi|px|deg)$/
const LONGEST_HEADER = 2000

/** Reads a line as a header, if it is one. A header in a comment may have kept another separator than the table's. */
export function readHeader(line: string, separator: Separator): Header | undefined {
  if (line.length > LONGEST_HEADER) return undefined
  // A unit in brackets is tied to its name, so that blanks do not part them.
  const text = line.replace(/^(\s*"?)(?:#+|\/\/|%) */, '$1').replace(/ *[([](\w+)[)\]]/g, '_$1')
  for (const candidate of [separator, ...SEPARATORS.toSorted((a, b) => Number(a === ' ') - Number(b === ' '))]) {
    const header = nameColumns(splitCells(text, candidate), candidate)
    if (header) return header
  }
  return undefined
}

function nameColumns(names: string[], separator: Separator): Header | undefined {
  const header: Header = { columns: {}, width: names.length }
  let recognised = 0
  for (const [index, name] of names.entries()) {
    const words = name.toLowerCase().match(/[a-z0-9]+/g) ?? []
    const bare = words.filter((word) => !METRES.test(word) && !OTHER_UNIT.test(word)).join('')
    const role = (Object.keys(NAMES) as Role[]).find((key) => NAMES[key].test(bare))
    const isGeographic = /^(?:lat|lon|lng|long|latitude|longitude)$/.test(bare)
    if (role || isGeographic) recognised++
    if (isGeographic || (role && words.some((word) => OTHER_UNIT.test(word)))) {
      header.fault ??= `The column "${words.join('_')}" is not in metres. Convert the table to x and y in metres.`
    }
    if (role && role in header.columns) header.fault ??= `Two columns are named ${role}. Remove or rename one.`
    if (role) header.columns[role] = index
  }
  // A sentence that mentions x and y is no header.
  const isProse = separator === ' ' && names.length - recognised > 1 && !names.some((name) => name.includes('_'))
  if (recognised < 2 || isProse) return undefined
  const { x, y, left, right } = header.columns
  if (x === undefined || y === undefined) header.fault ??= 'The header must name both an x and a y column.'
  if ((left === undefined) !== (right === undefined)) header.fault ??= 'The header names only one width. Give both.'
  return header
}

/** Udacity's x, y and x, y, s, dx, dy, and TUM's and F1TENTH's x, y, right, left. `first` is the column of x. */
export function columnsByCount(first: number, count: number): Columns {
  const formats: Record<number, Role[]> = { 4: ['x', 'y', 'right', 'left'], 5: ['x', 'y', 's', 'dx', 'dy'] }
  return Object.fromEntries((formats[count] ?? ['x', 'y']).map((role, i) => [role, first + i]))
}
