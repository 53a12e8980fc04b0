// Turns the columns of a position into metres.
import { quote } from '../../common/errors.ts'
import { DEGREE } from '../../geometry/units.ts'
import { boundsOf, looksLikeDegrees, median, type Polyline, rangeOf, type Values } from './evidence.ts'
import { flagFor, type Layout } from './layout.ts'
import { ANGLES, LENGTHS, PIXELS } from './names.ts'
import { isNumeric } from './numbers.ts'
import { type Column, FURTHEST, Refusal, type Table, titleOf } from './table.ts'

/** WGS 84's semi-major axis in m, and its eccentricity squared. */
const EARTH_RADIUS = 6_378_137
const ECCENTRICITY_SQUARED = 6.694_379_990_14e-3
/** In degrees. Hardly a road lies beyond, so a number outside is a longitude. */
const [SOUTHMOST, NORTHMOST] = [-56, 72]
/** In degrees of arc from the first point. There a flat map shortens distances by 1%. */
const WIDEST_ARC = 8

/** A column's values, all of which must be numbers, but for those of rows that are `skipped`. */
export function numbersIn(table: Table, source: Column, role: string, skipped?: (row: number) => boolean): Values {
  const { values, damage } = source
  const missing = values.findIndex(
    (value, i) => !(Math.abs(value) <= 100 * FURTHEST) && !(Number.isNaN(value) && skipped?.(i)),
  )
  const row = missing < 0 ? damage?.row : Math.min(missing, damage?.row ?? missing)
  if (row === undefined) return values
  const fault =
    damage?.row !== row
      ? Number.isNaN(values[row])
        ? 'empty or NaN. Fill it in, or remove the point'
        : `${values[row]}, which is far too large. Check the unit`
      : isNumeric(damage.text)
        ? `${quote(damage.text)}, which could be a fraction or thousands. Use one decimal mark throughout, and no thousands separators`
        : `${quote(damage.text)}, which is no number. Correct it, or remove the point`
  throw new Refusal(`${role} is ${fault}.`, table.placeOf(row))
}

/** How many metres a 1 in the column is. */
export function metresPerUnit(column: Column, unit: string | undefined, isScaled: boolean): number {
  if (!PIXELS.test(unit ?? '') || isScaled) return LENGTHS.get(unit ?? '') ?? 1
  throw new Refusal(`The column ${titleOf(column)} is in pixels. Give the metres in a pixel with --scale.`)
}

/** Finds degrees in columns that are called x and y, or nothing. */
export function withDegrees(layout: Layout, notes: string[], isStated: boolean): Layout {
  const { x, y, ...rest } = layout
  if (!x || !y || LENGTHS.has(x.unit ?? '') || PIXELS.test(x.unit ?? '')) return layout
  if (ANGLES.has(x.unit ?? '')) return { ...rest, lon: x, lat: y }
  if (isStated || !looksLikeDegrees({ x: x.values, y: y.values })) return layout
  const mayBeLatitude = ({ values }: Column): boolean => median(values) > SOUTHMOST && median(values) < NORTHMOST
  const isNamed = /x|east/i.test(x.name)
  if (!isNamed && mayBeLatitude(x) === mayBeLatitude(y)) {
    throw new Refusal(
      'Its points seem to be in degrees, but nothing says whether latitude or longitude comes first. ' +
        `Add ${flagFor({ lat: x, lon: y })} or ${flagFor({ lon: x, lat: y })}. If they are metres, add --scale 1.`,
    )
  }
  const [lat, lon] = mayBeLatitude(x) && !mayBeLatitude(y) ? [x, y] : [y, x]
  notes.push(
    `The points are too close for metres, so ${titleOf(lat)} is taken for latitude and ${titleOf(lon)} for longitude. If they are metres, add --scale 1.`,
  )
  return { ...rest, lat, lon }
}

/** Metres east and north of the first point, on the plane that touches the earth there. A row with no fix is NaN. */
export function projected(table: Table, lat: Column, lon: Column): Polyline {
  const hasNoFix = (row: number): boolean =>
    !lat.values[row] && !lon.values[row] && Object.is(Math.abs(lat.values[row]), Math.abs(lon.values[row]))
  const isScaledUp =
    !lat.unit &&
    [lat, lon].every(({ values }) => values.every((value) => !(Math.abs(value % 1) > 0))) &&
    Math.abs(median(lat.values)) > 1e6
  if (isScaledUp) table.notes.push('Latitude and longitude are whole numbers, so they are taken for degrees times 10⁷.')
  const [north, east] = [lat, lon].map((source, k) => {
    const [role, most] = k === 0 ? ['The latitude', 90] : ['The longitude', 360]
    const size = isScaledUp ? 1e-7 : (ANGLES.get(source.unit ?? '') ?? 1)
    const degrees = numbersIn(table, source, role, hasNoFix).map((value) => value * size)
    const odd = degrees.findIndex((value) => Math.abs(value) > most)
    if (odd < 0) return degrees.map((value) => value * DEGREE)
    const cure = 'Give decimal degrees, and check that latitude and longitude are not swapped.'
    throw new Refusal(`${role} is ${source.values[odd]}, which is beyond ±${most}°. ${cure}`, table.placeOf(odd))
  })
  // On the equator at Greenwich, 0, 0 is a place like any other.
  const isAtZero = Math.abs(median(north)) + Math.abs(median(east)) < DEGREE && rangeOf(north) + rangeOf(east) < DEGREE
  const isLost = (row: number): boolean => hasNoFix(row) && !(isAtZero && north[row] === 0)
  const first = Math.max(
    0,
    north.findIndex((_, row) => !isLost(row)),
  )
  const fromAxis = (latitude: number): [number, number] => {
    const radius = EARTH_RADIUS / Math.sqrt(1 - ECCENTRICITY_SQUARED * Math.sin(latitude) ** 2)
    return [radius * Math.cos(latitude), radius * (1 - ECCENTRICITY_SQUARED) * Math.sin(latitude)]
  }
  const [sin, cos] = [Math.sin(north[first]), Math.cos(north[first])]
  const [firstOut, firstUp] = fromAxis(north[first])
  const line = { x: north.map(() => Number.NaN), y: north.map(() => Number.NaN) }
  for (let row = first; row < north.length; row++) {
    if (isLost(row)) continue
    const turn = east[row] - east[first]
    if (sin * Math.sin(north[row]) + cos * Math.cos(north[row]) * Math.cos(turn) < Math.cos(WIDEST_ARC * DEGREE)) {
      throw new Refusal(
        `This point is over ${WIDEST_ARC}° of arc from the first. Check its digits, or split the path.`,
        table.placeOf(row),
      )
    }
    const [out, up] = fromAxis(north[row])
    line.x[row] = out * Math.sin(turn)
    line.y[row] = cos * (up - firstUp) - sin * (out * Math.cos(turn) - firstOut)
  }
  return line
}

/** Cameras and game engines have y for the height, so that the ground is their x–z plane. */
export function refuseUpright({ x, y, z }: Layout): void {
  if (!x || !y || !z) return
  const [wide, deep, high] = [x, y, z].map(({ values }) => boundsOf(values).range)
  if (!(high > 4 * deep && high > wide / 4)) return
  throw new Refusal(
    "Its z changes far more than its y, as in a camera's poses, where the ground is the x–z plane. " +
      `Add ${flagFor({ x, y: z })} for that, or ${flagFor({ x, y })} if z is the height.`,
  )
}
