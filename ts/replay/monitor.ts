// Follows a run, live or replayed, and tells its moments: each step with its readings, and whatever is worth a mark.
import type { RecordingSource } from '../files/recording-format.ts'
import type { ControlStep } from '../protocol/exchange.ts'
import type { RunEvent } from '../protocol/sessions.ts'
import type { Settings, Setup } from '../settings.ts'
import { describeChange } from './changes.ts'
import { Gauges } from './gauges.ts'
import { Lookout } from './lookout.ts'
import type { Mark, Reading } from './types.ts'

export interface Moment {
  connection: number
  step: ControlStep
  reading: Reading
  /** The lane preset in force. */
  preset: string
}

export interface Sighting {
  moment?: Moment
  marks: Mark[]
}

export class Monitor {
  readonly #gauges: Gauges
  /** Only where no simulator gives a clock and verdicts. */
  readonly #lookout: Lookout | undefined
  #settings: Settings

  constructor(setup: Setup, source: RecordingSource) {
    this.#gauges = new Gauges(setup.settings.highway)
    this.#lookout = source === 'drive' ? undefined : new Lookout(setup)
    this.#settings = setup.settings
  }

  /** Of the latest step, in s. */
  get time(): number {
    return this.#gauges.time
  }

  see(event: RunEvent, time: number): Sighting {
    const clock = this.#lookout ? undefined : time
    const mark = (type: Mark['type'], text: string): Mark => ({ type, time: clock ?? this.time, text })
    switch (event.type) {
      case 'open':
        return {
          marks:
            event.connection > 1
              ? [mark('connection', `${this.#lookout ? 'connection' : 'run'} ${event.connection}`)]
              : [],
        }
      case 'close':
        this.#gauges.forget(event.connection)
        this.#lookout?.forget(event.connection)
        return { marks: [] }
      case 'incident':
        return { marks: [mark('incident', event.incident.kind)] }
      case 'configure': {
        const before = this.#settings
        this.#settings = { ...before, ...event.change }
        const text = describeChange(before, this.#settings)
        return { marks: text ? [mark('change', text)] : [] }
      }
      case 'exchange': {
        const { connection, exchange } = event
        const { step } = exchange
        const moment = step && {
          connection,
          step,
          preset: this.#settings.lane.preset,
          reading: this.#gauges.read(connection, step, clock),
        }
        const kinds = this.#lookout?.inspect(connection, exchange) ?? []
        return { moment, marks: kinds.map((kind) => mark('incident', kind)) }
      }
    }
  }
}
