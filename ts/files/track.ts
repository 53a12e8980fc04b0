// Path files as the lake's track and as the highway's map.
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { hasUnitLength } from './path/evidence.ts'
import { Refusal } from './path/table.ts'
import { type PathFile, type Reading, type ReadPathOptions, readPathAs } from './read-path.ts'

const FEWEST_POINTS = 4

export const readTrack = (file: string, options: ReadPathOptions = {}): Omit<PathFile, 'closed' | 'speed'> =>
  readPathAs(file, options, 'lap', ({ path: { x, y, closed, widths, notes } }) => {
    checkLoop(x.length)
    if (closed) return { x, y, ...(widths && { widths }), notes }
    throw new Refusal(
      'This is an open path, and a lap needs a loop. Drive it with roadhold drive path, or add --closed to join its ends.',
    )
  })

/** The road is rebuilt from x and y. The other columns only show whether the rows are in driving order. */
export const readMap = (file: string, options: ReadPathOptions = {}): Omit<PathFile, 'widths' | 'speed'> =>
  readPathAs(file, options, 'loop', (reading) => {
    const { x, y, closed, notes } = reading.path
    if (closed) checkLoop(x.length)
    checkOrder(reading)
    return { x, y, closed, notes }
  })

function checkOrder({ path: { x, y }, table, layout, rows }: Reading): void {
  const unnamed = table.columns.filter(({ name, number }) => !name && number > (layout.y?.number ?? 0))
  const [s, dx, dy] = (unnamed.length === 3 ? unnamed : [layout.s, layout.dx, layout.dy]).map(
    (column) => column?.values,
  )
  const hasNormals = dx && dy && hasUnitLength([dx, dy])
  if (s && (hasNormals || layout.s)) {
    const backward = rows.findIndex((row, i) => i > 0 && s[row] < s[rows[i - 1]])
    if (backward >= 0)
      throw new Refusal('s falls here. Put the rows in driving order, as x y s dx dy.', table.placeOf(rows[backward]))
  }
  if (!hasNormals) return
  const leftward = rows.filter((row, i) => i > 0 && dx[row] * (y[i] - y[i - 1]) < dy[row] * (x[i] - x[i - 1]))
  if (2 * leftward.length > rows.length) {
    throw new Refusal(
      'dx and dy point to the left of the road, but the lanes must lie to its right.',
      table.placeOf(rows[1]),
    )
  }
}

function checkLoop(points: number): void {
  if (points < FEWEST_POINTS)
    throw new Refusal(`A loop needs at least ${FEWEST_POINTS} distinct points, and this has ${points}.`)
}

/** Where the course's projects keep the map. */
export function findMap(folder: string): string | undefined {
  const places = ['.', 'data'].flatMap((inner) =>
    ['csv', 'txt'].map((ending) => join(folder, inner, `highway_map.${ending}`)),
  )
  return places.find((place) => existsSync(place))
}
