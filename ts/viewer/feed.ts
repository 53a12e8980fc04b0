// Everything that the page can read of a run: its snapshots, its marks, its ghosts and its roads.
import { randomUUID } from 'node:crypto'
import type { Moment, Sighting } from '../replay/monitor.ts'
import type { Setup } from '../settings.ts'
import { GHOST_SOURCES, type Mark, type Scenery, type Status } from './api.ts'
import { type Field, ghostsBetween } from './ghost.ts'
import type { GhostFile } from './ghost-file.ts'
import { type ChunkStore, History } from './history.ts'
import { Laps } from './laps.ts'
import { reachOf, sceneryOf } from './scenery.ts'
import type { Routes } from './server.ts'
import { snapshotOf } from './snapshot.ts'

/** Of each type. */
const MOST_MARKS = 200
/** The least time between two snapshots, in s. */
const TICK = 0.001
/** The page turns back to an older connection once the newer has been silent for this many of its frames. */
const PATIENCE = 20

type OwnStatus = 'run' | 'span' | 'markCount' | 'incidentCount' | 'ghostFile'

export class Feed {
  readonly #setup: Setup
  readonly #history: History
  readonly #keeps: 'first' | 'latest'
  readonly #run = randomUUID()
  readonly #marks: Record<Mark['type'], Mark[]> = { incident: [], difference: [], change: [], connection: [], lap: [] }
  readonly #scenery: Scenery
  readonly #laps: Laps
  readonly #ghostFile: GhostFile | undefined
  #reach = 0
  #markCount = 0
  #incidentCount = 0
  #followed = 0
  #passedOver = 0
  /** What is added to the readings' times so that they never run backward, in s. */
  #shift = 0

  /** `keeps` says which marks and laps stay once there are too many. */
  constructor(setup: Setup, store: ChunkStore, keeps: 'first' | 'latest', ghostFile?: GhostFile) {
    this.#setup = setup
    this.#history = new History(store)
    this.#keeps = keeps
    this.#scenery = sceneryOf(setup)
    this.#laps = new Laps(keeps)
    this.#ghostFile = ghostFile
  }

  add({ moment, marks }: Sighting): void {
    if (moment && this.#follows(moment)) this.#addMoment(moment)
    for (const mark of marks) this.#addMark({ ...mark, time: mark.time + this.#shift })
  }

  /** Marks a change that is no event of the run, after all that have been marked. */
  noteChange(text: string): void {
    const time = Math.max(this.#history.span?.[1] ?? 0, this.#marks.change.at(-1)?.time ?? 0)
    this.#addMark({ type: 'change', time, text })
  }

  routes(status: () => Omit<Status, OwnStatus>): Routes['reads'] {
    const scenery = JSON.stringify(this.#scenery)
    const own = (): Pick<Status, OwnStatus> => ({
      run: this.#run,
      span: this.#history.span,
      markCount: this.#markCount,
      incidentCount: this.#incidentCount,
      ghostFile: this.#ghostFile?.name,
    })
    return {
      '/scenery': () => scenery,
      '/status': () => JSON.stringify({ ...status(), ...own() }),
      '/marks': () =>
        JSON.stringify(
          Object.values(this.#marks)
            .flat()
            .sort((a, b) => a.time - b.time),
        ),
      '/snapshots': (query) => this.#history.between(Number(query.get('after')), Number(query.get('until'))),
      '/ghosts': (query) => {
        const source = GHOST_SOURCES.find((one) => one === query.get('of'))
        const [after, until] = [Number(query.get('after')), Number(query.get('until'))]
        return JSON.stringify(source ? ghostsBetween(this.#field, source, after, until) : [])
      },
    }
  }

  get #field(): Field {
    const changes = this.#marks.change.map(({ time }) => time)
    return { laps: this.#laps.list, changes, file: this.#ghostFile?.laps ?? [], reach: this.#reach }
  }

  #addMoment(moment: Moment): void {
    const earliest = (this.#history.span?.[1] ?? -TICK) + TICK
    this.#shift = Math.max(this.#shift, earliest - moment.reading.time)
    const time = Number((moment.reading.time + this.#shift).toFixed(4))
    const snapshot = { ...snapshotOf(moment, this.#setup), time }
    this.#history.add(time, JSON.stringify(snapshot))
    this.#reach = reachOf(this.#scenery.sites[snapshot.scene])
    const lap = this.#laps.add(snapshot, snapshot.connection, this.#reach)
    if (lap) this.#addMark({ type: 'lap', time, text: `lap ${lap.number} took ${lap.seconds.toFixed(1)} s` })
  }

  #addMark(mark: Mark): void {
    const kept = this.#marks[mark.type]
    if (mark.type === 'incident') this.#incidentCount++
    else if (this.#keeps === 'first' && kept.length === MOST_MARKS) return
    this.#markCount++
    kept.push(mark)
    if (kept.length > MOST_MARKS) kept.splice(this.#keeps === 'first' ? -1 : 0, 1)
  }

  /** One car at a time can be shown: that of the newest connection that is sending. */
  #follows({ connection }: Moment): boolean {
    if (connection < this.#followed && this.#passedOver++ < PATIENCE) return false
    this.#followed = connection
    this.#passedOver = 0
    return true
  }
}
