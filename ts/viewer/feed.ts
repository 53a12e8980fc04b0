// Everything that the page can read of a run: its snapshots, its marks and its roads.
import { randomUUID } from 'node:crypto'
import type { Moment, Sighting } from '../replay/monitor.ts'
import type { Setup } from '../settings.ts'
import type { Mark, Status } from './api.ts'
import { History, type ChunkStore } from './history.ts'
import type { Routes } from './server.ts'
import { sceneryOf, snapshotOf } from './snapshot.ts'

/** Of each type. */
const MOST_MARKS = 200
/** The least time between two snapshots, in s. */
const TICK = 0.001
/** The page turns back to an older connection once the newer has been silent for this many of its frames. */
const PATIENCE = 20

type OwnStatus = 'run' | 'span' | 'markCount' | 'incidentCount'

export class Feed {
  readonly #setup: Setup
  readonly #history: History
  readonly #keeps: 'first' | 'latest'
  readonly #run = randomUUID()
  readonly #marks: Record<Mark['type'], Mark[]> = { incident: [], difference: [], change: [], connection: [] }
  #markCount = 0
  #incidentCount = 0
  #followed = 0
  #passedOver = 0
  /** What is added to the readings' times so that they never run backward, in s. */
  #shift = 0

  /** `keeps` says which marks stay once there are too many. */
  constructor(setup: Setup, store: ChunkStore, keeps: 'first' | 'latest') {
    this.#setup = setup
    this.#history = new History(store)
    this.#keeps = keeps
  }

  add({ moment, marks }: Sighting): void {
    if (moment && this.#follows(moment)) {
      const earliest = (this.#history.span?.[1] ?? -TICK) + TICK
      this.#shift = Math.max(this.#shift, earliest - moment.reading.time)
      const time = Number((moment.reading.time + this.#shift).toFixed(4))
      this.#history.add(time, JSON.stringify({ ...snapshotOf(moment, this.#setup), time }))
    }
    for (const mark of marks) {
      const kept = this.#marks[mark.type]
      if (mark.type === 'incident') this.#incidentCount++
      else if (this.#keeps === 'first' && kept.length === MOST_MARKS) continue
      this.#markCount++
      kept.push({ ...mark, time: mark.time + this.#shift })
      if (kept.length > MOST_MARKS) kept.splice(this.#keeps === 'first' ? -1 : 0, 1)
    }
  }

  routes(status: () => Omit<Status, OwnStatus>): Routes['reads'] {
    const scenery = JSON.stringify(sceneryOf(this.#setup))
    const own = (): Pick<Status, OwnStatus> => ({
      run: this.#run,
      span: this.#history.span,
      markCount: this.#markCount,
      incidentCount: this.#incidentCount,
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
    }
  }

  /** One car at a time can be shown: that of the newest connection that is sending. */
  #follows({ connection }: Moment): boolean {
    if (connection < this.#followed && this.#passedOver++ < PATIENCE) return false
    this.#followed = connection
    this.#passedOver = 0
    return true
  }
}
