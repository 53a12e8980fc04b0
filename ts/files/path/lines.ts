// A text table's lines and cells. Only a small piece of the file is text at any time, so the heap stays small.
import { library } from '../libraries.ts'
import { encodingOf, plainCharacters } from '../text.ts'
import { Refusal } from './table.ts'

/** A space stands for any run of blanks. The comma comes last, as it may be the decimal mark. */
export const SEPARATORS = [';', '\t', '|', ' ', ','] as const
export type Separator = (typeof SEPARATORS)[number]

const LONGEST_LINE = 10_000
const PIECE = 64 * 1024
/** A quoted cell may run over this many lines. */
const MOST_WRAPS = 10

export interface Line {
  number: number
  text: string
}

export const isComment = (text: string): boolean => /^[\s"]*(?:#(?!N\/A|[A-Z/0]+[!?])|\/\/|%)/.test(text)

/** The lines that are not blank, a batch at a time. */
export function* linesOf(bytes: Uint8Array): Generator<Line[]> {
  const decoder = new TextDecoder(encodingOf(bytes))
  let rest = ''
  let number = 1
  for (let at = 0; at < bytes.length; at += PIECE) {
    const isLast = at + PIECE >= bytes.length
    const text = rest + plainCharacters(decoder.decode(bytes.subarray(at, at + PIECE), { stream: !isLast }))
    if (text.includes('\0')) throw new Refusal('This is not a text file. Save it as CSV, in UTF-8 or UTF-16.')
    // A return at the end may be the first half of a line break.
    const held = !isLast && text.endsWith('\r') ? '\r' : ''
    const texts = text.slice(0, text.length - held.length).split(/\r{0,2}\n|\r/)
    const long = texts.findIndex(({ length }) => length > LONGEST_LINE)
    if (long >= 0) {
      const message = `It is over ${LONGEST_LINE} characters long. Put each point on a line of its own.`
      throw new Refusal(message, `line ${number + long}`)
    }
    const unfinished = isLast ? [] : texts.splice(-1)
    const lines: Line[] = []
    let i = 0
    for (let span = 1; i < texts.length; i += span) {
      span = spanAt(texts, i)
      if (span === 0 && !isLast && i + MOST_WRAPS > texts.length) break
      span ||= 1
      const whole = span === 1 ? texts[i] : texts.slice(i, i + span).join(' ')
      if (/[^\s,;|"=-]/.test(whole)) lines.push({ number: number + i, text: whole })
    }
    number += i
    rest = [...texts.slice(i), ...unfinished].join('\n') + held
    yield lines
  }
}

const hasOddQuotes = (text: string): boolean => text.includes('"') && text.split('"').length % 2 === 0

/** How many lines the row that starts here takes, or 0 if it opens a quote that nothing near closes. */
function spanAt(texts: string[], start: number): number {
  if (!hasOddQuotes(texts[start]) || !/(?:^|[,;\t|])"(?:[^"]|"")*$/.test(texts[start])) return 1
  const end = texts.slice(start + 1, start + MOST_WRAPS).findIndex(hasOddQuotes)
  return end >= 0 && /^(?:[^"]|"")*"(?:[,;\t|]|$)/.test(texts[start + 1 + end]) ? end + 2 : 0
}

/** Cells are trimmed and unquoted. A remark at the end of a line and the empty cells before it are dropped. */
export function cellsOf(texts: string[], separator: Separator): string[][] {
  const { parse, CsvError } = library('csv-parse/sync')
  const options = { delimiter: separator, record_delimiter: '\n', relax_column_count: true, relax_quotes: true }
  const rows = texts.map((text) => bareRow(text, separator))
  const source = `${rows.join('\n')}\n`
  let records: string[][] = []
  try {
    records = parse(source, options)
  } catch (error) {
    if (!(error instanceof CsvError)) throw error
  }
  // A quote that is never closed would swallow the rows after it.
  if (records.length !== rows.length && rows.length > 0) records = parse(source, { ...options, quote: false })
  return records.slice(0, rows.length).map((record) => {
    const cells = record.map(unwrap)
    while (cells.at(-1) === '') cells.pop()
    return cells
  })
}

function bareRow(line: string, separator: Separator): string {
  const remark = line.search(/\s(?:#|\/\/)/)
  const isQuoted = remark >= 0 && hasOddQuotes(line.slice(0, remark))
  const whole = (remark < 0 || isQuoted ? line : line.slice(0, remark)).replace(/(?<![,;])[,;]+$/, '')
  // A spreadsheet that did not know the separator keeps a whole row in one cell.
  const row = /^"(?:[^"]|"")*"$/.test(whole) ? whole.slice(1, -1).replaceAll('""', '"') : whole
  if (separator === ' ') return row.trim().replace(/\s+/g, ' ')
  return row.includes(' "') ? row.replace(/(^|[,;\t|]) +"/g, '$1"') : row
}

/** Spreadsheets mark a number as text with `="1.5"` or `'1.5`. */
function unwrap(piece: string): string {
  const cell = piece.trim()
  if (!/^["'=]/.test(cell)) return cell
  return cell
    .replace(/^(?:=?"|')/, '')
    .replace(/["']$/, '')
    .trim()
}
