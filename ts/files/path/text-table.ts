// Reads a table of points, with any title, header, comments and blank rows. A row is skipped only if it cannot be a
// point. Whatever might be one and cannot be read is an error, so that no point is lost in silence.
import { findHeader, type Header, isPoint, isQuantity, namesIn } from './header.ts'
import { cellsOf, isComment, type Line, linesOf, SEPARATORS, type Separator } from './lines.ts'
import { meaningOf, measureIn } from './names.ts'
import { findDecimalMark, isNumeric, toNumber } from './numbers.ts'
import {
  type ColumnFilter,
  checkCount,
  MOST_POINTS,
  MOST_UNNAMED,
  Refusal,
  type Table,
  TableBuilder,
  tableOfGrid,
} from './table.ts'

/** Titles and the header must come within this many lines that are not blank. */
const LONGEST_PREAMBLE = 1000
const SAMPLED_LINES = 500
export const DECIMAL_COMMAS = 'If commas are both decimal marks and separators, save it with semicolons.'

interface Survey {
  head: Line[]
  /** Lines from all over the file that are no comments, and how many there are in all. */
  sample: Line[]
  count: number
  lastLine: number
}

export function readTextTable(bytes: Uint8Array, isWanted: ColumnFilter): Table {
  const { head, sample, count, lastLine } = survey(bytes)
  const separator = findSeparator(sample.map(({ text }) => text))
  const sampled = cellsOf(
    sample.map(({ text }) => text),
    separator,
  )
  const header = findHeader(head, separator, usual(sampled.filter(isPoint).map(({ length }) => length)))
  const points = sampled.filter((cells, i) => sample[i].number > (header?.line ?? 0) && isPoint(cells))
  const mark = findDecimalMark(points.flat().map((cell) => measureIn(cell)?.digits ?? cell))
  const width = usual(points.map(numericWidth))
  if (!header && count <= 8 && width > MOST_UNNAMED && points.length === count) {
    const cellAt = (row: number, i: number): number => toNumber(points[row][i] ?? '', mark)
    return tableOfGrid([count, width], cellAt, isWanted)
  }

  const names = namesOf(header, points, width)
  const builder = new TableBuilder(names, count, isWanted, (cell) => toNumber(cell, mark))
  const notes: string[] = []
  const isEnded = /[\n\r]/.test(String.fromCharCode(...bytes.subarray(-2)))
  let hasShortFirstRow = false
  let lastLength = 0
  for (const { number, cells } of pointRows(bytes, separator, header)) {
    const found = numericWidth(cells)
    if (number === lastLine && !isEnded && builder.rows > 2 && found < width && cells.length < lastLength) {
      notes.push(`The file ends in the middle of line ${number}, which is passed over.`)
      break
    }
    if (builder.rows === 0 && found === width - 1 && found >= 3 && cells.length === found) hasShortFirstRow = true
    else if (header ? found > names.length : found > width || cells.length < width) {
      throw wrongWidth(number, found, header ? names.length : width, header !== undefined)
    }
    builder.add((i) => cells[i], number)
    lastLength = cells.length
  }
  return { ...builder.finish(notes), hasShortFirstRow }
}

/** A first, quick look, which also refuses a file that is past the limits. */
function survey(bytes: Uint8Array): Survey {
  const found: Survey = { head: [], sample: [], count: 0, lastLine: 0 }
  // A slice of a string would keep the whole piece that it came from.
  const copy = ({ number, text }: Line): Line => ({ number, text: Buffer.from(text).toString() })
  let stride = 1
  for (const lines of linesOf(bytes)) {
    for (const line of lines) {
      if (found.head.length < LONGEST_PREAMBLE) found.head.push(copy(line))
      if (isComment(line.text)) continue
      found.lastLine = line.number
      if (found.count++ % stride === 0) found.sample.push(copy(line))
      if (found.sample.length < 2 * SAMPLED_LINES) continue
      found.sample = found.sample.filter((_, i) => i % 2 === 0)
      stride *= 2
    }
    if (found.count > MOST_POINTS + LONGEST_PREAMBLE) checkCount(found.count)
  }
  return found
}

/** The separator that gives the most lines with at least two numbers. */
function findSeparator(texts: string[]): Separator {
  const score = (separator: Separator): number => {
    const holders = texts.filter((text) => (separator === ' ' ? /\s/.test(text) : text.includes(separator)))
    // In "1, 2" the comma separates, though blanks would give the numbers "1," and "2".
    const hasLooseComma = (cells: string[]): boolean =>
      separator === ' ' && cells.some((cell) => /^,|,$|[a-z],/i.test(cell))
    return cellsOf(holders, separator).filter((cells) => isPoint(cells) && !hasLooseComma(cells)).length
  }
  const scores = SEPARATORS.map(score)
  const best = Math.max(...scores)
  return best > 0 ? SEPARATORS[scores.indexOf(best)] : ','
}

const usual = (counts: number[]): number => counts.sort((a, b) => a - b)[counts.length >> 1] ?? 2
const numericWidth = (cells: string[]): number => cells.findLastIndex(isQuantity) + 1

/** A header may leave out the last columns, or the first if that holds the rows' numbers, as R writes it. */
function namesOf(header: Header | undefined, points: string[][], width: number): string[] {
  const names = header?.names ?? []
  // Without one decimal point, more numbers than names are numbers that were split at their decimal commas.
  if (header && !points.some((cells) => cells.some((cell) => /\d[.,]\d/.test(cell)))) return names
  const isNumbered = width === names.length + 1 && points.every(([first]) => /^\d+$/.test(first))
  return isNumbered ? ['', ...names] : [...names, ...Array(Math.max(0, width - names.length)).fill('')]
}

/** Drops titles before the points, notes after them, and a header that is repeated among them. */
function* pointRows(
  bytes: Uint8Array,
  separator: Separator,
  header: Header | undefined,
): Generator<{ number: number; cells: string[] }> {
  let hasBegun = false
  let text: { number: number; cells: string[] } | undefined
  for (const batch of linesOf(bytes)) {
    const lines = batch.filter((line) => line.number > (header?.line ?? 0) && !isComment(line.text))
    const rows = cellsOf(
      lines.map((line) => line.text),
      separator,
    )
    for (const [i, cells] of rows.entries()) {
      const { number } = lines[i]
      if (mayBePoint(cells, separator) && (hasBegun || cells.length > 1 || !/^\d+$/.test(cells[0]))) {
        if (text) yield text
        text = undefined
        hasBegun = true
        yield { number, cells }
      } else if (hasBegun && !text && cells.join() !== header?.names.join()) {
        const repeated = namesIn(lines[i].text, separator, cells.length)
        if (!repeated) text = { number, cells }
        else if (!header || !isSameHeader(repeated, header.names)) {
          throw new Refusal('A second, different header starts here. Keep one table in a file.', `line ${number}`)
        }
      }
    }
  }
}

const isSameHeader = (one: string[], other: string[]): boolean =>
  one.length === other.length && one.every((name, i) => meaningOf(name)?.role === meaningOf(other[i])?.role)

/** Generous, so that a damaged first or last point is reported and not taken for a title. */
function mayBePoint(cells: string[], separator: Separator): boolean {
  if (isNumeric(cells[0] ?? '') && isNumeric(cells[1] ?? '')) return true
  const filled = cells.filter((cell) => cell !== '')
  const words = filled.filter((cell) => /^\p{L}/u.test(cell)).length
  if (separator === ' ' && words > 1 && 2 * words >= filled.length - 1) return false
  const isMeasure = (cell: string): boolean =>
    /^[+-]?\d*[.,]\d+(?![\d.]*\.\d{2})|^(?:[+-]?inf(?:inity)?|nan|#.*)$/i.test(cell) && !/^\S+\s+\p{L}/u.test(cell)
  return (
    filled.some(isMeasure) ||
    (filled.length > 0 && isNumeric(filled[0]) && !/^\p{L}{2}/u.test(filled[1] ?? '')) ||
    isPoint(filled)
  )
}

/** A row with a number too many or too few would shift the rest into the wrong columns. */
function wrongWidth(line: number, found: number, wanted: number, isNamed: boolean): Refusal {
  const expected = isNamed ? `the header names ${wanted}` : `other rows have ${wanted}`
  const cure = found > wanted ? DECIMAL_COMMAS : 'Complete the row, or start it with #.'
  return new Refusal(`It has ${found} columns of numbers, but ${expected}. ${cure}`, `line ${line}`)
}
