// Finds a text table's header among its titles and comments.
import { cellsOf, isComment, type Line, SEPARATORS, type Separator } from './lines.ts'
import { isUnit, meaningOf, measureIn, wordsOf } from './names.ts'
import { isNumeric } from './numbers.ts'

export interface Header {
  names: string[]
  /** The points come after this line. */
  line: number
}

/** A title may hold numbers, so only this many rows of them end the search. */
const MOST_NUMERIC_TITLES = 3

export const isQuantity = (cell: string): boolean => isNumeric(cell) || measureIn(cell) !== undefined
export const isPoint = (cells: string[]): boolean => cells.filter(isQuantity).length >= 2

/** The last line before the points that names a position, or else the one just before them, if it fits their `width`. */
export function findHeader(lines: Line[], separator: Separator, width: number): Header | undefined {
  let known: Header | undefined
  let unknown: Header | undefined
  let points = 0
  for (const [i, { number, text }] of lines.entries()) {
    const [cells] = cellsOf([uncommented(text)], separator)
    if (isPoint(cells) && !(points === 0 && countsColumns(cells, lines.slice(i + 1, i + 3), separator))) {
      if (!isComment(text) && (known || ++points > MOST_NUMERIC_TITLES)) break
      continue
    }
    if (points > 0 && isComment(text)) continue
    const names = namesIn(text, separator, width)
    if (names) known = { names, line: number }
    else if (known && !isComment(text)) known.names = withUnits(known.names, cells)
    else if (points === 0 && cells.length === width && !isProse(cells, separator) && !mayBeDamaged(cells)) {
      unknown = { names: cells, line: number }
    }
  }
  return known ?? unknown
}

const mayBeDamaged = (cells: string[]): boolean =>
  !isPoint(cells) && cells.some((cell) => /\d[.,]\d/.test(cell) || isNumeric(cell))

const uncommented = (text: string): string => text.replace(/^(\s*"?)(?:#+|\/\/|%+) */, '$1')

/** The names in a line, if it names a position. A header in a comment may have kept another separator than the table's. */
export function namesIn(text: string, separator: Separator, width: number): string[] | undefined {
  if (!/[xyXY]|lat|east|wert|grad/i.test(text)) return undefined
  // A unit in brackets is tied to its name, so that blanks do not part them.
  const tied = uncommented(text).replace(/(?<! ) *([([][^()[\],;]{0,20}[)\]])/g, (_, unit: string) =>
    unit.replaceAll(' ', ''),
  )
  const others = SEPARATORS.filter((other) => other !== ' ' && other !== separator && tied.includes(other))
  for (const candidate of new Set<Separator>([...(separator === ' ' ? [] : [separator]), ...others, ' '])) {
    const [names] = cellsOf([tied], candidate)
    const roles = names.map((name) => (isNumeric(name) ? undefined : meaningOf(name)?.role))
    const has = (role: string): boolean => roles.some((found) => found?.endsWith(role) && found.length !== 2)
    if (!((has('x') && has('y')) || (has('lat') && has('lon')))) continue
    const strangers = roles.filter((role) => !role).length
    if (!isProse(names, candidate) && (candidate !== ' ' || strangers <= 1 || names.length === width)) return names
  }
  return undefined
}

/** A sentence that mentions x and y is no header. */
const isProse = (cells: string[], separator: Separator): boolean =>
  cells.some((cell) => (separator === ' ' ? /^(?:and|the|are|of|is)$/i.test(cell) : cell.split(' ').length > 6))

/** Data loggers write the units in a row of their own. */
const withUnits = (names: string[], cells: string[]): string[] =>
  names.map((name, i) =>
    isUnit(wordsOf(cells[i] ?? '').join('')) && !meaningOf(name)?.unit ? `${name} [${cells[i]}]` : name,
  )

/** pandas names unnamed columns 0, 1, 2. A first point at 0, 1 would be written like the next, and lie near it. */
function countsColumns(cells: string[], next: Line[], separator: Separator): boolean {
  const numbers = cells[0] === '' ? cells.slice(1) : cells
  if (next.length < 2 || !numbers.every((cell, i) => cell === String(i))) return false
  if (numbers !== cells) return true
  const rows = cellsOf([next[0].text, next[1].text], separator)
  const [[x1, y1], [x2, y2]] = rows.map((row) => row.map(Number))
  const isNear = Math.hypot(x1, y1 - 1) < 3 * Math.hypot(x2 - x1, y2 - y1)
  return rows.flat().every((cell) => cell.includes('.')) && (cells.length > 2 || !isNear)
}
