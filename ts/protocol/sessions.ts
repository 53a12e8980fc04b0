// All the sessions of one run. Whatever watches a run (the status line, a recording, the viewer) listens here, and so
// works alike for the server and the built-in simulator.
import { messageOf } from '../common/errors.ts'
import type { Incident } from '../common/incident.ts'
import { PathFollower } from '../follow/follower.ts'
import type { FollowerSettings } from '../follow/settings.ts'
import { checkRoad } from '../highway/road-check.ts'
import type { HighwaySettings } from '../highway/settings.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import type { LaneSettings } from '../lane/settings.ts'
import type { Settings, Setup } from '../settings.ts'
import type { Exchange, Warn } from './exchange.ts'
import { roadOf } from './highway-scene.ts'
import { Session } from './session.ts'

export type RunEvent =
  | { type: 'open'; connection: number }
  | { type: 'exchange'; connection: number; exchange: Exchange }
  | { type: 'close'; connection: number }
  | { type: 'configure'; change: Partial<Settings> }
  | { type: 'incident'; incident: Incident }

/** `time` is in s since the run began, by the run's clock. */
export type RunListener = (event: RunEvent, time: number) => void

function wallClock(): () => number {
  const start = performance.now()
  return () => (performance.now() - start) / 1000
}

export interface Connection {
  /** Answers a frame. Listeners hear of it only after `send` has the reply, so they never delay one. */
  answer(frame: string, send?: (exchange: Exchange) => void): Exchange
  close(): void
}

export class Sessions {
  #setup: Setup
  readonly #warn: Warn
  readonly #open = new Set<Session>()
  readonly #listeners = new Set<RunListener>()
  readonly #clock: () => number
  #connections = 0

  /** Throws now, not at the first frame, if the settings ask for a solver that is missing. */
  constructor(setup: Setup, warn: Warn, clock = wallClock()) {
    new LaneKeeper(setup.settings.lane)
    this.#setup = setup
    this.#warn = warn
    this.#clock = clock
  }

  /** As it is now, with any live change. */
  get setup(): Setup {
    return this.#setup
  }

  /** A listener that throws is dropped, and the car drives on. */
  listen(listener: RunListener): void {
    this.#listeners.add(listener)
  }

  /** Each connection gets controllers of its own. They are numbered from 1. */
  connect(): Connection {
    const connection = ++this.#connections
    const session = new Session(this.#setup, this.#warn)
    this.#open.add(session)
    this.#emit({ type: 'open', connection })
    return {
      answer: (frame, send) => {
        const exchange = session.answer(frame)
        send?.(exchange)
        this.#emit({ type: 'exchange', connection, exchange })
        return exchange
      },
      close: () => {
        if (this.#open.delete(session)) this.#emit({ type: 'close', connection })
      },
    }
  }

  /** Each of these changes every session, open or to come. If it throws, nothing has changed. */
  configure(lane: LaneSettings): void {
    new LaneKeeper(lane)
    this.#change({ lane })
  }

  configureHighway(highway: HighwaySettings): void {
    if (this.#setup.map) checkRoad(roadOf(this.#setup.map), highway)
    this.#change({ highway })
  }

  configurePath(path: FollowerSettings): void {
    if (this.#setup.path) new PathFollower(this.#setup.path, path)
    this.#change({ path })
  }

  /** Passes on a simulator's verdict, whose time is by the run's clock. */
  report(incident: Incident): void {
    this.#emit({ type: 'incident', incident }, incident.time)
  }

  #change(change: Partial<Settings>): void {
    for (const session of this.#open) session.configure(change)
    this.#setup = { ...this.#setup, settings: { ...this.#setup.settings, ...change } }
    this.#emit({ type: 'configure', change })
  }

  #emit(event: RunEvent, time = this.#clock()): void {
    for (const listener of this.#listeners) {
      try {
        listener(event, time)
      } catch (error) {
        this.#listeners.delete(listener)
        this.#warn('listener', `A watcher of this run failed and was switched off: ${messageOf(error)}`)
      }
    }
  }
}
