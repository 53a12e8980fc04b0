// The one reader of path files: format → table → columns → metres → path.
import { z } from 'zod'
import { InputError, quote } from '../common/errors.ts'
import { check, fields, numberIn } from '../common/options.ts'
import type { Expectation } from './path/closure.ts'
import { isScattered, type Values } from './path/evidence.ts'
import { tableOf } from './path/formats.ts'
import { guessLayout } from './path/guess.ts'
import { conesRefusal } from './path/json.ts'
import {
  type Choice,
  hasPosition,
  isChosen,
  type Layout,
  layoutByChoice,
  layoutByName,
  parseChoices,
} from './path/layout.ts'
import { meaningOf } from './path/names.ts'
import { checkSizes, closureOf, distinctRows, findStray, geometryOf, pick, pickLine } from './path/points.ts'
import { refuseUpright, withDegrees } from './path/position.ts'
import { speedsIn } from './path/speeds.ts'
import { MOST_UNNAMED, Refusal, type Table, WHAT_IS_NEEDED } from './path/table.ts'
import { DECIMAL_COMMAS } from './path/text-table.ts'
import { nameOf, readBytes } from './text.ts'

const MOST_MEBIBYTES = 256

export interface ReadPathOptions {
  /**
   * What the columns hold, in order, as in `'_,x,y,speed_kmh'`, or picked by name or by number from 1, as in
   * `'x=east,y=3'`. Default: told by the header, or else by the numbers.
   */
  columns?: string | readonly string[]
  /** Whether it is a loop. Default: told by the points. */
  closed?: boolean
  /** Multiplies x, y and the widths, but not the speeds. From 1e-6 to 1e6. Default 1. */
  scale?: number
}

/** A path as `PathFollower` takes it, in m and m/s. */
export interface PathFile {
  x: number[]
  y: number[]
  /** A loop's last point joins its first, and does not repeat it. */
  closed: boolean
  speed?: number[]
  /** From each point to the road's edges. */
  widths?: { left: number[]; right: number[] }
  /** Each guess that was made, in words. */
  notes: string[]
}

/** A path, and where in the file it came from. */
export interface Reading {
  path: PathFile
  table: Table
  layout: Layout
  /** The table's row of each point. */
  rows: Uint32Array
}

const optionsSchema = fields({
  columns: z.union([z.string(), z.array(z.string())], { error: 'must be text, or a list of names' }).optional(),
  closed: z.boolean({ error: 'must be true or false' }).optional(),
  scale: numberIn(1e-6, 1e6).optional(),
})

/**
 * Reads a path from a table, JSON, GeoJSON, GPX, KML or NumPy's .npy, in the file's own scale and place. Latitude and
 * longitude become metres east and north of the first point. Throws an `InputError` for a file that it cannot use.
 */
export const readPath = (file: string, options: ReadPathOptions = {}): PathFile =>
  readPathAs(file, options, 'any', ({ path }) => path)

/** `use` may refuse the file too, and its name is then put before the reason. */
export function readPathAs<Result>(
  file: string,
  options: ReadPathOptions,
  expected: Expectation,
  use: (reading: Reading) => Result,
): Result {
  if (typeof file !== 'string') throw new InputError(`file must be the name of a file, but is ${quote(file)}.`)
  const { columns, closed, scale } = check(optionsSchema, options)
  const choices = columns === undefined ? undefined : parseChoices(columns)
  const isWanted = (name: string, number: number): boolean =>
    choices
      ? number <= 9 || choices.some((choice) => isChosen(choice, name, number))
      : number <= MOST_UNNAMED || (meaningOf(name)?.role ?? 'other') !== 'other'
  try {
    const table = tableOf(readBytes(file, MOST_MEBIBYTES), isWanted)
    return use(interpret(table, choices, { closed, scale }, expected))
  } catch (error) {
    if (!(error instanceof Refusal)) throw error
    throw new InputError(`${nameOf(file)}${error.place ? `, ${error.place}` : ''}: ${nameOf(error.message)}`)
  }
}

function interpret(
  table: Table,
  choices: Choice[] | undefined,
  options: ReadPathOptions,
  expected: Expectation,
): Reading {
  if (table.rows === 0) throw new Refusal(`It holds no points. ${WHAT_IS_NEEDED}`)
  const { scale = 1 } = options
  const isScaled = options.scale !== undefined
  const chosen = choices ? layoutByChoice(table, choices) : findLayout(table, expected)
  const layout = withDegrees(chosen, table.notes, isScaled || choices !== undefined)
  if (!choices) refuseUpright(layout)
  const geometry = geometryOf(table, layout, isScaled)
  const scaled = (values: Values): Values => (scale === 1 ? values : values.map((value) => value * scale))
  const line = { x: scaled(geometry.x), y: scaled(geometry.y) }
  const widths = geometry.widths && { left: scaled(geometry.widths.left), right: scaled(geometry.widths.right) }

  const distinct = distinctRows(table, line)
  const points = pickLine(line, distinct)
  if (!choices && isScattered(points)) {
    const cure = table.columns.length >= 4 && points.y.every(Number.isInteger) ? ` ${DECIMAL_COMMAS}` : ''
    throw new Refusal(
      `Its points jump to and fro, as cones, a cloud or other measurements do. ${WHAT_IS_NEEDED} If other columns hold one, name them with --columns.${cure}`,
    )
  }
  const stray = findStray(points)
  if (stray >= 0) {
    const shown = [layout.x ?? layout.lat, layout.y ?? layout.lon].map(
      (source, k) => source?.values[distinct[stray]] ?? [points.x, points.y][k][stray],
    )
    throw new Refusal(
      `The point ${shown.join(', ')} is far from its neighbours. Check its digits.`,
      table.placeOf(distinct[stray]),
    )
  }
  checkSizes(table, line, widths)
  const speeds = speedsIn(table, layout, isScaled && !layout.lat ? line : geometry)
  const { closed, count } = closureOf(points, options.closed ?? table.closed, expected, table.notes)
  const rows = distinct.subarray(0, count)
  const listOf = (values: Values): number[] => Array.from(pick(values, rows))
  const path: PathFile = {
    x: listOf(line.x),
    y: listOf(line.y),
    closed,
    // Of the rows that repeat a point, the last has the speed with which the car leaves it.
    ...(speeds && { speed: Array.from(rows, (row, i) => speeds[(distinct[i + 1] ?? row + 1) - 1]) }),
    ...(widths && { widths: { left: listOf(widths.left), right: listOf(widths.right) } }),
    notes: table.notes.map(nameOf),
  }
  return { path, table, layout, rows }
}

function findLayout(table: Table, expected: Expectation): Layout {
  const hasLabel = (word: string): boolean => [...table.labels].some((label) => label.includes(word))
  const isCones =
    table.columns.some(({ name }) => /(?<![a-z])cone/i.test(name)) || (hasLabel('blue') && hasLabel('yellow'))
  if (isCones) throw conesRefusal()
  const named = layoutByName(table)
  if (table.rows === 1 && !hasPosition(named)) throw new Refusal(`It holds only one point. ${WHAT_IS_NEEDED}`)
  return hasPosition(named) ? named : guessLayout(table, named, expected)
}
