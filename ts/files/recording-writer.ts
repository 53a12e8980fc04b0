// Writes a run as JSON Lines while it goes: a header, and then a line an event.
import manifest from '../../package.json' with { type: 'json' }
import { messageOf } from '../common/errors.ts'
import type { Warn } from '../protocol/exchange.ts'
import type { RunEvent, RunListener } from '../protocol/sessions.ts'
import type { Setup } from '../settings.ts'
import { solverInUse } from '../solver/engine.ts'
import type { Output } from './output.ts'
import {
  LONGEST_LINE,
  RECORDING_FORMAT,
  RECORDING_VERSION,
  REVISIONS,
  type RecordedEvent,
  type RecordingHeader,
  type RecordingSource,
} from './recording-format.ts'
import { fileError, nameOf } from './text.ts'

type Destination = Pick<Output, 'path' | 'write' | 'close'>

export class Recorder {
  readonly #output: Destination
  readonly #warn: Warn
  #frames = 0
  #hasFailed = false

  /** Throws if the header cannot be written. After that, a failure ends the recording and nothing else. */
  constructor(output: Destination, source: RecordingSource, setup: Setup, warn: Warn) {
    this.#output = output
    this.#warn = warn
    const native = solverInUse(setup.settings.lane.solver) !== 'js'
    const header: RecordingHeader = { roadhold: manifest.version, native, source, revisions: REVISIONS, ...setup }
    const started = new Date().toISOString()
    const line = JSON.stringify({ format: RECORDING_FORMAT, version: RECORDING_VERSION, started, ...header })
    if (line.length > LONGEST_LINE) {
      throw fileError(output.path, undefined, 'The track, map or path has too many points for a recording. Thin it.')
    }
    output.write(`${line}\n`)
  }

  readonly write: RunListener = (event, time) => {
    const recorded = this.#hasFailed ? undefined : recordOf(event, Number(time.toFixed(6)))
    if (!recorded) return
    this.#attempt(() => {
      this.#output.write(`${JSON.stringify(recorded)}\n`)
      if (recorded.type === 'exchange') this.#frames++
    })
  }

  /** Whether a failed write has cut the recording short. */
  get hasFailed(): boolean {
    return this.#hasFailed
  }

  /** Returns a sentence that says what the file holds. */
  close(): string {
    this.#attempt(() => this.#output.close())
    const content = `${this.#frames} frames in ${nameOf(this.#output.path)}`
    return this.#hasFailed ? `Recorded only the first ${content}: a failed write cut it short.` : `Recorded ${content}.`
  }

  #attempt(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.#hasFailed = true
      this.#warn('record', `The recording stops here, and the car drives on. ${messageOf(error)}`)
    }
  }
}

function recordOf(event: RunEvent, time: number): RecordedEvent | undefined {
  switch (event.type) {
    case 'exchange': {
      const { frame, reply, step, fault } = event.exchange
      if (!step && !fault) return undefined
      const microseconds = step && Number(step.microseconds.toFixed(1))
      return { type: 'exchange', time, connection: event.connection, microseconds, frame, reply }
    }
    case 'incident': {
      const { kind, distance, x, y } = event.incident
      return { type: 'incident', time, kind, distance, x, y }
    }
    case 'configure':
      return { type: 'configure', time, ...event.change }
    default:
      return { type: event.type, time, connection: event.connection }
  }
}
