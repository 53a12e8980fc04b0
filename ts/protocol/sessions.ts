// All the sessions of one run. Whatever watches a run (the status line, a recording, the viewer) listens here, and so
// works alike for the server and the built-in simulator.
import { messageOf } from '../common/errors.ts'
import type { Incident } from '../common/incident.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import type { LaneSettings } from '../lane/settings.ts'
import type { Setup } from '../settings.ts'
import type { Exchange, Warn } from './exchange.ts'
import { Session } from './session.ts'

export type RunEvent =
  | { type: 'open'; connection: number }
  | { type: 'exchange'; connection: number; exchange: Exchange }
  | { type: 'close'; connection: number }
  | { type: 'configure'; lane: LaneSettings }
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

  /** Changes the lane settings of every session, open or to come. If it throws, nothing has changed. */
  configure(lane: LaneSettings): void {
    new LaneKeeper(lane)
    this.#setup = { ...this.#setup, settings: { ...this.#setup.settings, lane } }
    for (const session of this.#open) session.configure(lane)
    this.#emit({ type: 'configure', lane })
  }

  /** Passes on a simulator's verdict, whose time is by the run's clock. */
  report(incident: Incident): void {
    this.#emit({ type: 'incident', incident }, incident.time)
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
