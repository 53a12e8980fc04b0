// Reads a table of points, with any title, header, comments and blank rows. A row is skipped only if it cannot be a
// point. Whatever might be one and cannot be read is an error, so that no point is lost in silence.
import { quote } from '../common/errors.ts'
import { findSeparator, isComment, plainCharacters, type Separator, splitCells } from './cells.ts'
import { type Columns, columnsByCount, type Header, type Role, readHeader } from './columns.ts'
import { type DecimalMark, findDecimalMark, isNumeric, toNumber } from './numbers.ts'
import { fileError, readText } from './text.ts'

export const MOST_POINTS = 1_000_000
const MOST_MEBIBYTES = 256
const LONGEST_LINE = 10_000
/** Titles and the header must come within this many lines that are not blank. */
const LONGEST_PREAMBLE = 1000
const LARGEST = 1e8

export interface Table {
  values: Partial<Record<Role, number[]>> & Record<'x' | 'y', number[]>
  /** The line of the file that each row came from. */
  lines: number[]
}

interface Line {
  number: number
  text: string
}

interface Row {
  number: number
  cells: string[]
}

export function readTable(path: string): Table {
  const lines = contentLines(path)
  const uncommented = lines.filter(({ text }) => !isComment(text))
  const separator = findSeparator(uncommented.map(({ text }) => text))
  const { header, after } = findHeader(path, lines, separator)
  const rows = dataRows(
    path,
    uncommented.filter(({ number }) => number > after),
    separator,
    header,
  )
  if (rows.length > MOST_POINTS) throw tooMany(path)
  if (rows.length === 0) throw fileError(path, undefined, 'It holds no points. Give one row of x and y for each.')

  const mark = findDecimalMark(cellsOf(rows))
  checkWidths(path, rows, header)
  const values: Table['values'] = { x: [], y: [] }
  for (const [role, index] of Object.entries(header?.columns ?? guessColumns(rows, mark))) {
    values[role as Role] = rows.map((row) => readCell(path, row, index, role, mark))
  }
  return { values, lines: rows.map(({ number }) => number) }
}

const tooMany = (path: string): Error =>
  fileError(path, undefined, `It holds more than ${MOST_POINTS.toLocaleString('en')} points. Thin them out.`)

function contentLines(path: string): Line[] {
  const lines: Line[] = []
  let number = 0
  let points = 0
  for (const [, text] of plainCharacters(readText(path, MOST_MEBIBYTES)).matchAll(/([^\r\n]*)(?:\r*\n|\r|$)/g)) {
    number++
    if (text.length > LONGEST_LINE) {
      throw fileError(path, number, `It is over ${LONGEST_LINE} characters long. Put each point on a line of its own.`)
    }
    if (!/[^\s,;|"=-]/.test(text)) continue
    lines.push({ number, text })
    if (!isComment(text)) points++
    if (points > MOST_POINTS + LONGEST_PREAMBLE || lines.length > 3 * MOST_POINTS) throw tooMany(path)
  }
  return lines
}

const isPoint = (cells: string[]): boolean => cells.filter(isNumeric).length >= 2

/** The last header before the points. A title may hold two numbers, so one such row does not end the search. */
function findHeader(path: string, lines: Line[], separator: Separator): { header?: Header; after: number } {
  let found: { header?: Header; after: number } = { after: 0 }
  let points = 0
  for (const { number, text } of lines.slice(0, LONGEST_PREAMBLE)) {
    const header = readHeader(text, separator)
    if (header && (points === 0 || !isComment(text))) found = { header, after: number }
    else if (!isComment(text) && isPoint(splitCells(text, separator)) && (++points > 1 || found.header)) break
  }
  if (found.header?.fault) throw fileError(path, found.after, found.header.fault)
  return found
}

/** Drops titles before the points, notes after them, and a header that is repeated among them. */
function dataRows(path: string, lines: Line[], separator: Separator, header: Header | undefined): Row[] {
  const rows: Row[] = []
  for (const { number, text } of lines) {
    const cells = splitCells(text, separator)
    const repeated = cells.some(isNumeric) ? undefined : readHeader(text, separator)
    if (!repeated) rows.push({ number, cells })
    else if (JSON.stringify(repeated) !== JSON.stringify(header)) {
      throw fileError(path, number, 'A second, different header starts here. Keep one table in a file.')
    }
  }
  const first = rows.findIndex(({ cells }) => mayBePoint(cells, separator))
  const last = rows.findLastIndex(({ cells }) => mayBePoint(cells, separator))
  return rows.slice(first, last + 1)
}

/** Generous, so that a damaged first or last point is reported and not taken for a title. */
function mayBePoint(cells: string[], separator: Separator): boolean {
  const filled = cells.filter((cell) => cell !== '')
  const isWordy = separator === ' ' && filled.filter((cell) => /^\p{L}/u.test(cell)).length > 1
  if (isWordy) return false
  const isMeasure = (cell: string): boolean =>
    /^[+-]?\d*[.,]\d+(?![\d.]*\.\d{2})|^(?:[+-]?inf(?:inity)?|nan|#.*)$/i.test(cell) && !/^\S+\s+\p{L}/u.test(cell)
  return (
    filled.some(isMeasure) ||
    (filled.length > 0 && isNumeric(filled[0]) && !/^\p{L}{2}/u.test(filled[1] ?? '')) ||
    isPoint(filled)
  )
}

function* cellsOf(rows: Row[]): Iterable<string> {
  for (const { cells } of rows) yield* cells
}

const numericWidth = ({ cells }: Row): number => cells.findLastIndex(isNumeric) + 1

/** A row with a number too many or too few would shift the rest into the wrong columns. */
function checkWidths(path: string, rows: Row[], header: Header | undefined): void {
  const widths = rows.map(numericWidth)
  const usual = header?.width ?? widths.slice(0, 101).sort((a, b) => a - b)[Math.min(rows.length, 101) >> 1]
  const odd = widths.findIndex((width) => (header ? width > usual : width !== usual))
  if (odd < 0) return
  const { number, cells } = rows[odd]
  const damaged = cells.slice(0, usual).find((cell) => !isNumeric(cell))
  if (damaged !== undefined && widths[odd] < usual) throw fileError(path, number, notANumber(damaged, 'A cell'))
  const expected = header ? `the header names ${usual}` : `other rows have ${usual}`
  const cure =
    widths[odd] > usual
      ? 'If commas are both decimal marks and separators, save it with semicolons.'
      : 'Complete the row.'
  throw fileError(path, number, `It has ${widths[odd]} columns of numbers, but ${expected}. ${cure}`)
}

/** Leading columns of text, or of numbers that only rise, are labels or distances: a loop's x must come back. */
function guessColumns(rows: Row[], mark: DecimalMark): Columns {
  const width = numericWidth(rows[0])
  const isLabel = (i: number): boolean =>
    rows.every(({ cells }) => !isNumeric(cells[i])) ||
    rows.every(({ cells }, k) => k === 0 || toNumber(cells[i], mark) > toNumber(rows[k - 1].cells[i], mark))
  let first = 0
  while (width - first > 2 && isLabel(first)) first++
  return columnsByCount(first, width - first)
}

const notANumber = (cell: string, subject: string): string =>
  cell === ''
    ? `${subject} is empty. Fill it in, or remove the row.`
    : `${subject} is ${quote(cell)}, which is no number. Correct it, or start the row with #.`

function readCell(path: string, { number, cells }: Row, index: number, role: string, mark: DecimalMark): number {
  const cell = cells[index] ?? ''
  const value = toNumber(cell, mark)
  if (Math.abs(value) <= LARGEST) return value
  if (!isNumeric(cell)) throw fileError(path, number, notANumber(cell, role))
  const fault = Number.isNaN(value)
    ? 'which could be a fraction or thousands. Use one decimal mark throughout, and no thousands separators'
    : `which is beyond ±${LARGEST} m. Check the unit`
  throw fileError(path, number, `${role} is ${quote(cell)}, ${fault}.`)
}
