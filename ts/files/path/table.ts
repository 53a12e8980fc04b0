// Every kind of path file becomes a table of numbers first. What its columns mean is decided in one place, after that.
import { InputError, quote } from '../../common/errors.ts'
import { measureIn } from './names.ts'

export const MOST_POINTS = 1_000_000
/** Without a name that means something, only this many columns are looked at. A 4 × 4 pose and its time just fit. */
export const MOST_UNNAMED = 17
/** In m. Beyond it a number is a timestamp. */
export const FURTHEST = 1e8
const MOST_COLUMNS = 64
const MOST_LABELS = 50
const DATE = /^\d{4}-\d\d-\d\d[T ]\d\d:\d\d/

export const WHAT_IS_NEEDED = 'A path is two or more points in driving order, as x and y or as latitude and longitude.'

/** Why a file cannot be used. `readPath` puts the file's name before it. */
export class Refusal extends InputError {
  /** Such as "line 4" or "point 4". */
  readonly place: string | undefined

  constructor(message: string, place?: string) {
    super(message)
    this.place = place
  }
}

export interface Column {
  /** In the file, from 1. */
  number: number
  /** Empty if the file gives none. */
  name: string
  /** NaN where a cell is empty or no number. A date counts as its seconds. */
  values: Float64Array
  /** A unit that the cells themselves carry, as in "12.5 m". */
  unit?: string
  /** The first cell that is neither empty nor a number. */
  damage?: { row: number; text: string }
}

export interface Table {
  columns: Column[]
  rows: number
  placeOf(row: number): string
  /** Some of the cells that hold text, in lower case. */
  labels: Set<string>
  /** The guesses made so far. */
  notes: string[]
  /** Where the format itself says so. */
  closed?: boolean
  /** Autoware's older files leave the speed out of the first row. */
  hasShortFirstRow?: boolean
  /** An object's keys have no order that could stand in for their names. */
  needsNames?: boolean
}

/** Says which columns are worth their memory. `number` counts from 1. */
export type ColumnFilter = (name: string, number: number) => boolean

export const titleOf = ({ name, number }: Pick<Column, 'name' | 'number'>): string =>
  name ? quote(name) : `column ${number}`

export function checkCount(points: number): void {
  if (points > MOST_POINTS) {
    throw new Refusal(`It holds more than ${MOST_POINTS.toLocaleString('en')} points. Thin them out.`)
  }
}

/** Gathers rows outside the JavaScript heap. */
export class TableBuilder {
  readonly #columns: Column[]
  readonly #labels = new Set<string>()
  readonly #lines: Uint32Array
  readonly #toNumber: (cell: string) => number
  #rows = 0

  constructor(names: string[], capacity: number, isWanted: ColumnFilter, toNumber: (cell: string) => number = Number) {
    this.#columns = names
      .flatMap((name, i) => (isWanted(name, i + 1) ? [{ name, number: i + 1 }] : []))
      .slice(0, MOST_COLUMNS)
      .map((column) => ({ ...column, values: new Float64Array(capacity) }))
    this.#lines = new Uint32Array(capacity)
    this.#toNumber = toNumber
  }

  get rows(): number {
    return this.#rows
  }

  /** `cellAt` counts from 0. Without a `line`, a message names the point by its number. */
  add(cellAt: (index: number) => unknown, line = 0): void {
    checkCount(this.#rows + 1)
    for (const column of this.#columns) column.values[this.#rows] = this.#valueOf(cellAt(column.number - 1), column)
    this.#lines[this.#rows++] = line
  }

  finish(notes: string[] = []): Table {
    const [rows, lines] = [this.#rows, this.#lines]
    return {
      columns: this.#columns.map((column) => ({ ...column, values: column.values.subarray(0, rows) })),
      rows,
      placeOf: (row) => (lines[row] > 0 ? `line ${lines[row]}` : `point ${row + 1}`),
      labels: this.#labels,
      notes,
    }
  }

  #valueOf(cell: unknown, column: Column): number {
    if (typeof cell === 'number') return cell
    if (cell === undefined || cell === null || cell === '') return Number.NaN
    const text = typeof cell === 'string' ? cell : quote(cell)
    const value = text.trim() === '' ? Number.NaN : this.#toNumber(text)
    if (!Number.isNaN(value)) return value
    if (DATE.test(text)) return Date.parse(text) / 1000
    const measure = measureIn(text)
    const amount =
      measure && (column.unit ?? measure.unit) === measure.unit ? this.#toNumber(measure.digits) : Number.NaN
    if (!Number.isNaN(amount)) {
      column.unit = measure?.unit
      return amount
    }
    if (!/^(?:nan|n\/?a|null|none)$/i.test(text)) column.damage ??= { row: this.#rows, text }
    if (this.#labels.size < MOST_LABELS) this.#labels.add(text.slice(0, 20).toLowerCase())
    return Number.NaN
  }
}

/** A grid of cells with no names. Two or three long rows are taken for columns, as NumPy and MATLAB often hold them. */
export function tableOfGrid(
  [height, width]: [number, number],
  cellAt: (row: number, column: number) => unknown,
  isWanted: ColumnFilter,
): Table {
  const isOnItsSide = height > 1 && height <= 8 && width > MOST_UNNAMED
  const [rows, columns] = isOnItsSide ? [width, height] : [height, width]
  checkCount(rows)
  const builder = new TableBuilder(Array(Math.min(columns, 1000)).fill(''), rows, isWanted)
  for (let row = 0; row < rows; row++) builder.add((i) => (isOnItsSide ? cellAt(i, row) : cellAt(row, i)))
  return builder.finish(isOnItsSide ? [`Its ${height} long rows are taken for columns.`] : [])
}
