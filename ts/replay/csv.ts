// A replay's series as CSV: a row for each frame and each incident, in SI units.
import type { Output } from '../files/output.ts'
import type { Drive, FollowerCommand } from '../follow/types.ts'
import type { HighwayDecision } from '../highway/types.ts'
import { PRESETS } from '../lane/presets.ts'
import { isAdaptive, type LaneSettings } from '../lane/settings.ts'
import type { LaneCommand } from '../lane/types.ts'
import type { Replayed } from './replay.ts'

type Cell = string | number | undefined

/** Rows are written once this many characters have gathered. */
const BATCH = 64 * 1024
const COST_TERMS = Object.keys({ ...PRESETS.classic.weights, ...PRESETS.steady.weights })

const lake = ({ moment }: Replayed): LaneCommand | undefined =>
  moment?.step.scene === 'lake' ? moment.step.command : undefined
const follower = ({ moment }: Replayed): FollowerCommand | undefined =>
  moment?.step.scene === 'path' ? moment.step.command : undefined
const costTerms = (row: Replayed): Record<string, number> =>
  (row.moment?.step.scene === 'path' ? row.moment.step.plan : lake(row))?.costTerms ?? {}
/** The command for a car with tyres. */
const drive = ({ moment }: Replayed): Partial<Drive> | undefined =>
  moment && moment.step.scene !== 'lake' && 'acceleration' in moment.step.command ? moment.step.command : undefined
const decision = ({ moment }: Replayed): HighwayDecision | undefined =>
  moment?.step.scene === 'highway' ? moment.step.command.decision : undefined
const snakeCase = (name: string): string => name.replace(/[A-Z]/g, '_$&').toLowerCase()

const COLUMNS: Record<string, (row: Replayed) => Cell> = {
  line: ({ entry }) => entry.line,
  connection: ({ entry }) => ('connection' in entry ? entry.connection : undefined),
  time_s: ({ moment, marks }) => moment?.reading.time ?? marks[0]?.time,
  recorded_time_s: ({ entry }) => entry.time,
  scene: ({ moment }) => moment?.step.scene,
  x_m: ({ moment, entry }) => (entry.type === 'incident' ? entry.x : moment?.step.observation.x),
  y_m: ({ moment, entry }) => (entry.type === 'incident' ? entry.y : moment?.step.observation.y),
  heading_rad: ({ moment }) => moment?.step.observation.psi,
  speed_m_s: ({ moment }) => moment?.reading.speed,
  target_speed_m_s: ({ moment }) => moment?.reading.targetSpeed,
  offset_m: ({ moment }) => moment?.reading.offset,
  acceleration_m_s2: ({ moment }) => moment?.reading.acceleration,
  lateral_acceleration_m_s2: ({ moment }) => moment?.reading.lateralAcceleration,
  steering_rad: (row) => (lake(row) ?? drive(row))?.steering,
  throttle: (row) => lake(row)?.throttle,
  status: (row) => (lake(row) ?? follower(row))?.status,
  state: (row) => decision(row)?.state ?? follower(row)?.mode,
  lane: (row) => decision(row)?.lane,
  s_m: (row) => decision(row)?.s ?? follower(row)?.along,
  d_m: (row) => decision(row)?.d,
  step_us: ({ moment }) => moment && Number(moment.step.microseconds.toFixed(1)),
  recorded_step_us: ({ entry }) => (entry.type === 'exchange' ? entry.microseconds : undefined),
  differs: ({ comparison }) => comparison && Number(comparison.difference !== undefined),
  steering_difference: (row) => (lake(row) ?? drive(row)) && row.comparison?.steering,
  throttle_difference: (row) => lake(row) && row.comparison?.throttle,
  path_difference_m: (row) => decision(row) && row.comparison?.path,
  incident: ({ marks }) => marks.flatMap(({ type, text }) => (type === 'incident' ? [text] : [])).join('; '),
  ...Object.fromEntries(COST_TERMS.map((term) => [`cost_${snakeCase(term)}`, (row: Replayed) => costTerms(row)[term]])),
  acceleration_command_m_s2: (row) => drive(row)?.acceleration,
  acceleration_difference_m_s2: (row) => drive(row) && row.comparison?.acceleration,
}

/** Text that a spreadsheet would run as a formula gets an apostrophe first. Text is quoted, lest a semicolon split it. */
export function csvCell(cell: Cell): string {
  if (typeof cell === 'number') return Number.isFinite(cell) ? String(Number(cell.toPrecision(10))) : ''
  if (cell === undefined || /^(?:\w[\w-]*)?$/.test(cell)) return cell ?? ''
  const plain = cell.replace(/\p{Cc}/gu, ' ').replace(/(^|[;,])([\s"]*[=+\-@])/g, "$1'$2")
  return `"${plain.replaceAll('"', '""')}"`
}

/** A column for each cost that the user's model adds, under the name as it was written. */
function ownCostColumns(lane: LaneSettings): [string, (row: Replayed) => Cell][] {
  const { costs, finalCosts } = (isAdaptive(lane) ? undefined : lane.model) ?? {}
  const terms = Object.keys({ ...costs, ...finalCosts }).filter((term) => !Object.hasOwn(lane.weights, term))
  return terms.map((term) => [
    `own_cost_${term}`,
    (row) => Object.entries(costTerms(row)).find(([name]) => name === term)?.[1],
  ])
}

export class CsvExport {
  readonly #output: Output
  readonly #columns: [string, (row: Replayed) => Cell][]
  #text: string

  constructor(output: Output, lane: LaneSettings) {
    this.#output = output
    this.#columns = [...Object.entries(COLUMNS), ...ownCostColumns(lane)]
    this.#text = `${this.#columns.map(([name]) => csvCell(name)).join(',')}\n`
  }

  add(row: Replayed): void {
    if (row.entry.type !== 'exchange' && row.entry.type !== 'incident') return
    this.#text += `${this.#columns.map(([, cellOf]) => csvCell(cellOf(row))).join(',')}\n`
    if (this.#text.length >= BATCH) this.#flush()
  }

  close(): void {
    this.#flush()
    this.#output.close()
  }

  #flush(): void {
    this.#output.write(this.#text)
    this.#text = ''
  }
}
