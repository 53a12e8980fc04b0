// Cuts the lines of a table into cells, and finds which separator the table uses.
import { isNumeric } from './numbers.ts'

/** A space stands for any run of blanks. The comma comes last, as it may be the decimal mark. */
export const SEPARATORS = [';', '\t', '|', ' ', ','] as const
export type Separator = (typeof SEPARATORS)[number]

const SAMPLED_LINES = 500

/** Undoes what word processors and web pages do to text. */
export const plainCharacters = (text: string): string =>
  text
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\u00a0\u2009\u202f]/g, ' ')
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[“”„]/g, '"')
    .replaceAll('\x1a', '')

export const isComment = (line: string): boolean => /^[\s"]*(?:#(?!N\/A|[A-Z/0]+[!?])|\/\/|%)/.test(line)

/** Cells are trimmed and unquoted. A remark at the end of the line and empty cells before it are dropped. */
export function splitCells(line: string, separator: Separator): string[] {
  const remark = line.search(/\s(?:#|\/\/)/)
  const whole = (remark < 0 ? line : line.slice(0, remark)).replace(/(?<![,;])[,;]+$/, '')
  // A spreadsheet that did not know the separator keeps a whole row in one cell.
  const text = /^"[^"]*"$/.test(whole) ? whole.slice(1, -1) : whole
  const pieces = separator === ' ' ? text.trim().split(/\s+/) : text.split(separator)
  const cells = (text.includes('"') ? joinQuoted(pieces, separator) : pieces).map(unwrap)
  while (cells.at(-1) === '') cells.pop()
  return cells
}

function joinQuoted(pieces: string[], separator: Separator): string[] {
  const cells: string[] = []
  let isOpen = false
  for (const piece of pieces) {
    if (isOpen) cells[cells.length - 1] += separator + piece
    else cells.push(piece)
    if (piece.split('"').length % 2 === 0) isOpen = !isOpen
  }
  return cells
}

/** Spreadsheets mark a number as text with `="1.5"` or `'1.5`. */
function unwrap(piece: string): string {
  const cell = piece.trim()
  return /^["'=]/.test(cell)
    ? cell
        .replace(/^(?:=?"|')/, '')
        .replace(/["']$/, '')
        .trim()
    : cell
}

/** The separator that gives the most lines with at least two numbers. */
export function findSeparator(lines: string[]): Separator {
  const stride = Math.ceil(lines.length / SAMPLED_LINES)
  const sample = lines.filter((_, i) => i % stride === 0)
  const score = (separator: Separator): number =>
    sample.filter((line) => {
      const cells = splitCells(line, separator)
      // In "1, 2" the comma separates, though blanks would give the numbers "1," and "2".
      const hasLooseComma = separator === ' ' && cells.some((cell) => /^,|,$/.test(cell))
      return !hasLooseComma && cells.filter(isNumeric).length >= 2
    }).length
  const scores = SEPARATORS.map(score)
  return SEPARATORS[scores.indexOf(Math.max(...scores))]
}
