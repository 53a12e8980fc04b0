// Numbers as people and spreadsheets write them: with a decimal point or comma, and perhaps in groups of thousands.

/** The file's decimal mark, or `unclear` if its cells do not tell. */
export type DecimalMark = '.' | ',' | 'unclear'

const PLAIN = /^[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[+-]?\d+)?$/i
const GROUPED = /^([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?$/
/** 1,135 may be just over one, or over a thousand. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/

export const isNumeric = (cell: string): boolean => PLAIN.test(cell) || GROUPED.test(cell)

/** NaN if the cell is no number, or could be two. */
export function toNumber(cell: string, mark: DecimalMark): number {
  if (AMBIGUOUS.test(cell)) {
    if (mark === 'unclear') return Number.NaN
    if (!cell.includes(mark)) return Number(cell.replace(/[.,]/, ''))
  }
  if (PLAIN.test(cell)) return Number(cell.replace(',', '.'))
  const grouped = GROUPED.exec(cell)
  return grouped ? Number(`${grouped[1].replaceAll(grouped[2], '')}.${grouped[4] ?? ''}`) : Number.NaN
}

export function findDecimalMark(cells: Iterable<string>): DecimalMark {
  const [certain, possible] = [new Set<string>(), new Set<string>()]
  let hasHundreds = false
  for (const cell of cells) {
    const mark = PLAIN.test(cell) ? /[.,]/.exec(cell)?.[0] : GROUPED.exec(cell)?.[3]
    if (mark) (AMBIGUOUS.test(cell) ? possible : certain).add(mark)
    else hasHundreds ||= /^[+-]?\d{3}$/.test(cell)
  }
  const marks = certain.size > 0 ? certain : possible
  if (marks.size > 1) return 'unclear'
  if (!marks.has(',')) return '.'
  // Beside 784, a 1,135 is more likely a thousand.
  return certain.size === 0 && hasHundreds ? 'unclear' : ','
}
