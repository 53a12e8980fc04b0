// Runs a recording's frames through fresh controllers, and compares each reply with the one that was recorded.
import type { Entry, RecordingSource } from '../files/recording-format.ts'
import type { SceneName, Warn } from '../protocol/exchange.ts'
import { Session } from '../protocol/session.ts'
import type { RunEvent } from '../protocol/sessions.ts'
import type { Settings, Setup } from '../settings.ts'
import { type Comparison, compareReplies, GAP_NAMES, type Gaps, NO_GAPS } from './difference.ts'
import { type Moment, Monitor } from './monitor.ts'
import type { Mark } from './types.ts'

/** Bounds a report's memory. All are counted. */
const MOST_LISTED = 100

export interface Finding {
  /** In the file. */
  line: number
  time: number
  text: string
}

export interface ReplayReport {
  connections: number
  /** Live changes of the settings. */
  changes: number
  frames: number
  /** Frames that gave no plan, that had a recorded reply, and whose reply now differs. */
  faults: number
  compared: number
  differing: number
  largestDifference: Gaps
  /** The first frame of each stretch of frames that differ. */
  differences: Finding[]
  incidentCount: number
  incidents: Finding[]
}

export interface Replayed {
  entry: Entry
  moment?: Moment
  comparison?: Comparison
  marks: Mark[]
}

const controllerOf = (scene: SceneName, { lane, highway }: Settings): string =>
  ({ lake: lane.preset, highway: `${highway.planner} planner`, path: 'path follower' })[scene]

export class Replay {
  readonly report: ReplayReport = {
    connections: 0,
    changes: 0,
    frames: 0,
    faults: 0,
    compared: 0,
    differing: 0,
    largestDifference: { ...NO_GAPS },
    differences: [],
    incidentCount: 0,
    incidents: [],
  }
  /** The controllers that answered the frames when they were recorded, and now. */
  readonly controllers = { recorded: new Set<string>(), replayed: new Set<string>() }
  readonly #monitor: Monitor
  readonly #override: (recorded: Settings) => Settings
  readonly #warn: Warn
  readonly #open = new Map<number, { session: Session; differs: boolean }>()
  #setup: Setup
  #recorded: Settings

  /** `override` has been applied to `setup`, and is applied to each live change too. `recorded` is without it. */
  constructor(
    setup: Setup,
    source: RecordingSource,
    override: (recorded: Settings) => Settings,
    warn: Warn,
    recorded = setup.settings,
  ) {
    this.#recorded = recorded
    this.#setup = setup
    this.#monitor = new Monitor(setup, source)
    this.#override = override
    this.#warn = warn
  }

  get seconds(): number {
    return this.#monitor.time
  }

  /** Takes a reader's entries, in order. */
  take(entry: Entry): Replayed {
    const event = this.#enact(entry)
    const { moment, marks } = this.#monitor.see(event, entry.time ?? 0)
    const replayed: Replayed = { entry, moment, marks }
    if (event.type === 'exchange' && entry.type === 'exchange' && entry.reply !== undefined) {
      replayed.comparison = compareReplies(entry.reply, event.exchange.reply)
      marks.push(...this.#count(entry.connection, replayed.comparison, moment?.reading.time ?? this.seconds))
    }
    const { incidents, differences } = this.report
    for (const { type, time, text } of marks) {
      if (type === 'incident') this.report.incidentCount++
      const list = type === 'incident' ? incidents : type === 'difference' ? differences : undefined
      if (list && list.length < MOST_LISTED) list.push({ line: entry.line, time, text })
    }
    return replayed
  }

  #enact(entry: Entry): RunEvent {
    switch (entry.type) {
      case 'open':
        this.report.connections++
        this.#open.set(entry.connection, { session: new Session(this.#setup, this.#warn), differs: false })
        return { type: 'open', connection: entry.connection }
      case 'close':
        this.#open.delete(entry.connection)
        return { type: 'close', connection: entry.connection }
      case 'incident':
        return { type: 'incident', incident: { ...entry, time: entry.time ?? 0 } }
      case 'configure': {
        const sections = (['lane', 'highway', 'path'] as const).filter((section) => entry[section])
        const changeTo = (from: Partial<Settings>): Partial<Settings> =>
          Object.fromEntries(sections.map((section) => [section, from[section]]))
        this.#recorded = { ...this.#recorded, ...changeTo(entry) }
        const settings = this.#override(this.#recorded)
        this.report.changes++
        this.#setup = { ...this.#setup, settings }
        for (const { session } of this.#open.values()) session.configure(changeTo(settings))
        return { type: 'configure', change: changeTo(settings) }
      }
      case 'exchange': {
        const exchange = this.#connection(entry.connection).session.answer(entry.frame)
        this.report.frames++
        if (exchange.scene) {
          this.controllers.recorded.add(controllerOf(exchange.scene, this.#recorded))
          this.controllers.replayed.add(controllerOf(exchange.scene, this.#setup.settings))
        }
        if (exchange.fault) this.report.faults++
        return { type: 'exchange', connection: entry.connection, exchange }
      }
    }
  }

  #count(connection: number, comparison: Comparison, time: number): Mark[] {
    const { report } = this
    const state = this.#connection(connection)
    const text = state.differs ? undefined : comparison.difference
    state.differs = comparison.difference !== undefined
    report.compared++
    if (state.differs) report.differing++
    for (const name of GAP_NAMES)
      report.largestDifference[name] = Math.max(report.largestDifference[name], comparison[name])
    return text ? [{ type: 'difference', time, text }] : []
  }

  #connection(number: number): { session: Session; differs: boolean } {
    const state = this.#open.get(number)
    if (!state) throw new Error(`Connection ${number} is not open.`)
    return state
  }
}
