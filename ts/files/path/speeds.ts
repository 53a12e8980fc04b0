// Turns a column of speeds into m/s, and works out a unit that the file does not name.
import { gapBetween } from '../../geometry/thinning.ts'
import { MPH } from '../../geometry/units.ts'
import { boundsOf, matchHeading, type Polyline, type Values } from './evidence.ts'
import type { Layout } from './layout.ts'
import { KMH, KNOT, SPEEDS, wordsOf } from './names.ts'
import { numbersIn } from './position.ts'
import { type Column, Refusal, type Table, titleOf } from './table.ts'

const USUAL_UNITS: [string, number][] = [
  ['m/s', 1],
  ['km/h', KMH],
  ['mph', MPH],
  ['knots', KNOT],
]
/** In m/s. */
const FASTEST = 1000
/** Below this share of the top speed, a negative speed is the noise of a car that stands. */
const NOISE = 0.02

/** `line` is in metres, with a point for each row. */
export function speedsIn(table: Table, layout: Layout, line: Polyline): Values | undefined {
  const source = layout.speed ?? layout.vx
  if (!source) return undefined
  const { notes } = table
  const read = (column: Column): Values => numbersIn(table, column, 'The speed', () => true)
  const across = !layout.speed && layout.vy ? read(layout.vy) : undefined
  const given = read(source)
  // Where vy stays small, vx is along the car, and its sign tells of reversing.
  const isOnMap = across && topOf(across) > 0.3 * topOf(given)
  const raw = given.map((value, i) => {
    if (isOnMap) return Math.hypot(value, across[i])
    // Phones write -1 for a speed that they do not know.
    return layout.lat && value === -1 ? Number.NaN : value
  })
  const top = topOf(raw)
  if (!(top > 0)) {
    notes.push(`${titleOf(source)} holds no speed but 0, so it is passed over.`)
    return undefined
  }
  if (isOnMap) notes.push(`The speed is the length of the vector that starts with ${titleOf(source)}.`)
  const size = SPEEDS.get(source.unit ?? '') ?? guessUnit(table, layout, source, raw, line)
  const odd = raw.findIndex((value) => Math.abs(value * size) > FASTEST)
  if (odd >= 0) {
    throw new Refusal(
      `The speed ${raw[odd]} is over ${FASTEST} m/s. Correct it, or name its unit with --columns.`,
      table.placeOf(odd),
    )
  }
  const isNoise = boundsOf(raw).low > -NOISE * top
  const missing = raw.filter((value, i) => Number.isNaN(value) && !Number.isNaN(line.x[i])).length
  if (missing > 0)
    notes.push(`${missing === 1 ? '1 point has' : `${missing} points have`} no speed, so a neighbour's is used.`)
  let last = raw.find((value) => !Number.isNaN(value)) ?? 0
  return raw.map((value) => {
    if (!Number.isNaN(value)) last = value
    return (isNoise ? Math.max(0, last) : last) * size
  })
}

const topOf = (values: Values): number => boundsOf(values.map(Math.abs)).high

function guessUnit(table: Table, { time, yaw }: Layout, source: Column, speeds: Values, line: Polyline): number {
  const settle = ([name, size]: [string, number], reason: string): number => {
    const other = size === 1 ? 'speed_kmh or speed_mph' : 'speed_mps'
    table.notes.push(
      `The speed in ${titleOf(source)} names no unit, and is taken for ${name}${reason}. For another, use --columns with ${other}.`,
    )
    return size
  }
  const measured = time && unitByTime(speeds, time.values, line)
  if (measured) return settle(measured, ', which fits the times and distances')
  const names = table.columns.map(({ name }) => wordsOf(name).join('_'))
  const isAutoware = table.hasShortFirstRow || ['velocity', 'change_flag'].every((name) => names.includes(name))
  if (!isAutoware) return settle(USUAL_UNITS[0], '')
  const isMini = source.name !== '' && yaw && matchHeading(yaw.values, line)?.isInDegrees
  return isMini
    ? settle(USUAL_UNITS[0], ', as Autoware Mini writes it')
    : settle(USUAL_UNITS[1], ', as Autoware writes it')
}

/** The unit in which the speeds add up to the path's length, whether the times are in s, ms, µs or ns. */
function unitByTime(speeds: Values, times: Values, line: Polyline): [string, number] | undefined {
  let [length, integral] = [0, 0]
  for (let i = 1; i < speeds.length; i++) {
    const [gap, area] = [
      gapBetween(line, i - 1, i),
      (Math.abs(speeds[i - 1] + speeds[i]) / 2) * (times[i] - times[i - 1]),
    ]
    if (!(gap >= 0 && area >= 0)) continue
    length += gap
    integral += area
  }
  const fits = (size: number): boolean =>
    [1, 1e3, 1e6, 1e9].some((ticks) => Math.abs((integral * size) / ticks / length - 1) < 0.07)
  return USUAL_UNITS.find(([, size]) => fits(size))
}
