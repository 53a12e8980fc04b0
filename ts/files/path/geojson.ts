// GeoJSON, and what KML becomes: picks the line to drive from among the features.
import { quote } from '../../common/errors.ts'
import { isRecord } from '../../common/options.ts'
import { checkCount, Refusal, type Table, TableBuilder, WHAT_IS_NEEDED } from './table.ts'

/** One fix of a line. The values are as the file has them, and not yet checked. */
export interface Fix {
  lon: unknown
  lat: unknown
  speed?: unknown
  time?: unknown
  line?: number
}

export interface Trace {
  name?: unknown
  fixes: Fix[]
  closed?: boolean
}

/** The next line goes on from the last if it starts within this share of the longer one's length. */
const JOIN = 0.02

export const isGeoJson = (content: unknown): boolean =>
  isRecord(content) &&
  typeof content.type === 'string' &&
  ['features', 'geometry', 'geometries', 'coordinates'].some((key) => key in content)

const listOf = (value: unknown): unknown[] => (Array.isArray(value) ? value : [])

export function readGeoJson(content: unknown): Table {
  const traces: Trace[] = []
  const points: Fix[] = []
  const fixAt = (position: unknown): Fix => ({ lon: listOf(position)[0], lat: listOf(position)[1] })

  function visit(node: unknown, properties: Record<string, unknown>): void {
    if (!isRecord(node)) return
    const { coordinates } = node
    const type = typeof node.type === 'string' ? node.type.trim().toLowerCase() : ''
    const name = properties.name ?? properties.Name
    const along = isRecord(properties.coordinateProperties) ? properties.coordinateProperties : properties
    const addLine = (line: unknown, speeds: unknown, closed?: boolean): void => {
      traces.push({
        name,
        closed,
        fixes: listOf(line).map((position, i) => ({ ...fixAt(position), speed: listOf(speeds)[i] })),
      })
    }
    const speeds = along.speeds ?? along.speed
    if (type === 'feature') visit(node.geometry, isRecord(node.properties) ? node.properties : {})
    else if (type === 'point') points.push({ ...fixAt(coordinates), speed: properties.speed, time: properties.time })
    else if (type === 'multipoint') for (const position of listOf(coordinates)) points.push(fixAt(position))
    else if (type === 'linestring') addLine(coordinates, speeds)
    else if (type === 'multilinestring')
      for (const [i, line] of listOf(coordinates).entries()) addLine(line, listOf(speeds)[i])
    else if (type === 'polygon') addLine(listOf(coordinates)[0], undefined, true)
    else if (type === 'multipolygon')
      for (const rings of listOf(coordinates)) addLine(listOf(rings)[0], undefined, true)
    else for (const child of listOf(node.features ?? node.geometries)) visit(child, properties)
  }

  visit(content, {})
  const lines = traces.filter(({ fixes }) => fixes.length > 1)
  const isProjected =
    isRecord(content) &&
    isRecord(content.crs) &&
    (lines[0]?.fixes ?? points).some(({ lat }) => Math.abs(numberIn(lat)) > 90)
  const table = tableOfTraces(lines, points, isProjected ? ['x_m', 'y_m', 'speed'] : ['lon_deg', 'lat_deg', 'speed'])
  if (isProjected) table.notes.push('It names a projection of its own, whose unit is taken for metres.')
  return table
}

/** Lines that go on from each other are joined, and the longest is taken. Lone `points` count only if there is no line. */
export function tableOfTraces(traces: Trace[], points: Fix[], names: string[]): Table {
  const notes: string[] = []
  const chains = joined(traces)
  const longest = chains.reduce((best, chain) => (chain.length > best.length ? chain : best), chains[0])
  const fixes = longest?.fixes ?? points
  if (fixes.length === 0) throw new Refusal(`It holds no line and no points. ${WHAT_IS_NEEDED}`)
  if (!longest) notes.push(`It holds no line, so its ${points.length} points are joined in the order of the file.`)
  else if (longest.pieces > 1) notes.push(`${longest.pieces} lines that go on from each other are joined.`)
  if (chains.length > 1) {
    const named = typeof longest.name === 'string' ? `, ${quote(longest.name)},` : ''
    notes.push(
      `It holds ${chains.length} separate lines, of which the longest${named} is taken. For another, remove the rest.`,
    )
  }
  checkCount(fixes.length)
  const builder = new TableBuilder([...names, 'time'], fixes.length, () => true)
  for (const { lon, lat, speed, time, line } of fixes) builder.add((i) => [lon, lat, speed, time][i], line)
  const table = builder.finish(notes)
  const columns = table.columns.filter(({ values, damage }, i) => i < 2 || damage || values.some(Number.isFinite))
  return { ...table, columns, closed: longest?.closed }
}

const numberIn = (value: unknown): number => (typeof value === 'object' ? Number.NaN : Number(value))

/** In degrees of latitude, which is enough to compare lengths. */
function apart(one: Fix, other: Fix): number {
  const shrink = Math.cos((numberIn(one.lat) * Math.PI) / 180)
  return Math.hypot((numberIn(one.lon) - numberIn(other.lon)) * shrink, numberIn(one.lat) - numberIn(other.lat)) || 0
}

function joined(traces: Trace[]): (Trace & { length: number; pieces: number })[] {
  const chains: ReturnType<typeof joined> = []
  for (const trace of traces) {
    const { fixes } = trace
    const length = fixes.reduce((sum, fix, i) => sum + apart(fix, fixes[Math.max(0, i - 1)]), 0)
    const last = chains.at(-1)
    const end = last?.fixes.at(-1)
    const reach = Math.max(JOIN * Math.max(length, last?.length ?? 0), (2 * length) / (fixes.length + 10))
    // Two edges of a circuit each end where both start.
    const isRing = last && end && last.fixes.length > 2 && apart(last.fixes[0], end) <= apart(end, fixes[0])
    if (last && end && !isRing && !trace.closed && apart(end, fixes[0]) <= reach) {
      for (const fix of fixes) last.fixes.push(fix)
      last.length += length
      last.pieces++
    } else chains.push({ ...trace, length, pieces: 1 })
  }
  return chains
}
