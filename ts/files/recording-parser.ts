// Checks each line of a recording. Unknown fields are passed over, so that a later release may add some.
import { z } from 'zod'
import { InputError, messageOf, quote } from '../common/errors.ts'
import { check, isRecord, numberIn, oneOf, wholeNumberIn } from '../common/options.ts'
import { PathFollower } from '../follow/follower.ts'
import { checkTrack } from '../lane/checks.ts'
import { roadOf } from '../protocol/highway-scene.ts'
import { resolveSettings, type Settings } from '../settings.ts'
import {
  type Entry,
  RECORDING_FORMAT,
  RECORDING_VERSION,
  type RecordedEvent,
  type RecordingHeader,
} from './recording-format.ts'
import type { Line } from './recording-lines.ts'

/** As many as the server takes. Each costs a replay a pair of controllers. */
const MOST_OPEN = 256
const CURE = 'Restore the file, or cut it off before this line.'

const text = z.string({ error: 'must be text' })
const flag = z.boolean({ error: 'must be true or false' })
const word = text.max(100, { error: 'must be at most 100 characters' })
const number = numberIn(-1e12, 1e12)
const numbers = z.array(number, { error: 'must be a list of numbers' })
const object = <Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape> =>
  z.object(shape, { error: 'must be an object' })
const points = { x: numbers, y: numbers }
const widths = object({ left: numbers, right: numbers }).optional()

const headerSchema = object({
  roadhold: word,
  native: flag,
  revisions: z.record(word, wholeNumberIn(1, 1e6), { error: 'must be an object' }).optional(),
  source: oneOf(['drive', 'serve']),
  settings: object({ lane: object({}).loose(), highway: object({}).loose(), path: object({}).loose().optional() }),
  track: object({ ...points, widths }).optional(),
  path: object({ ...points, widths, closed: flag, speed: numbers.optional() }).optional(),
  map: object({ ...points, closed: flag.optional() }).optional(),
})

const eventSchema = object({
  type: oneOf(['open', 'exchange', 'close', 'configure', 'incident']),
  time: numberIn(0, 1e9, 's'),
})
const connectionSchema = object({ connection: wholeNumberIn(1, Number.MAX_SAFE_INTEGER) })
const exchangeSchema = connectionSchema.extend({ frame: text, reply: text, microseconds: numberIn(0, 1e12).optional() })
const incidentSchema = object({ kind: word, distance: number, x: number, y: number })

export function parseHeader(line: string): RecordingHeader {
  const content = parseObject(line, 'Restore the file: without its header it cannot be replayed.')
  const { format, version } = content
  if (format !== RECORDING_FORMAT) {
    throw new InputError("A recording's header is missing. Restore the first line, or name a file made by --record.")
  }
  if (version !== 1 && version !== RECORDING_VERSION) {
    const cure = typeof version === 'number' && version > RECORDING_VERSION ? 'Upgrade Roadhold' : 'Restore the file'
    throw new InputError(
      `Its version is ${quote(version)}, but this Roadhold reads 1 to ${RECORDING_VERSION}. ${cure}.`,
    )
  }
  try {
    const header = check(headerSchema, content)
    if (header.track) checkTrack(header.track)
    if (header.map) roadOf(header.map)
    const settings = resolveSettings(header.settings)
    if (header.path) new PathFollower(header.path, settings.path)
    return { ...header, settings }
  } catch (error) {
    throw new InputError(`The header is damaged, so restore the file. ${messageOf(error)}`)
  }
}

export class RecordingParser {
  readonly #open = new Set<number>()

  /** Throws an InputError if the line is damaged. */
  read({ text, number: line }: Line): Entry[] {
    const content = parseObject(text, CURE)
    if (content.format === RECORDING_FORMAT) throw new InputError('Another recording starts here. Keep one to a file.')
    try {
      return [{ ...this.#eventOf(content), line }]
    } catch (error) {
      throw new InputError(`The line is damaged: ${messageOf(error)} ${CURE}`)
    }
  }

  finish(): Entry[] {
    return []
  }

  #eventOf(content: Record<string, unknown>): RecordedEvent {
    const { type, time } = check(eventSchema, content)
    if (type === 'configure') return { type, time, ...changeIn(content) }
    if (type === 'incident') return { type, time, ...check(incidentSchema, content) }
    const { connection } = check(connectionSchema, content)
    if (this.#open.has(connection) === (type === 'open')) {
      throw new InputError(`connection ${connection} is ${type === 'open' ? 'already' : 'not'} open.`)
    }
    if (type === 'exchange') return { type, time, ...check(exchangeSchema, content) }
    if (type === 'close') this.#open.delete(connection)
    else if (this.#open.add(connection).size > MOST_OPEN)
      throw new InputError(`over ${MOST_OPEN} connections are open.`)
    return { type, time, connection }
  }
}

/** The sections of the settings that a live change gives anew. */
function changeIn({ lane, highway, path }: Record<string, unknown>): Partial<Settings> {
  if (!(lane || highway || path)) throw new InputError('it has none of lane, highway and path.')
  const resolved = resolveSettings({ lane, highway, path })
  return {
    ...(lane !== undefined && { lane: resolved.lane }),
    ...(highway !== undefined && { highway: resolved.highway }),
    ...(path !== undefined && { path: resolved.path }),
  }
}

function parseObject(line: string, cure: string): Record<string, unknown> {
  let content: unknown
  try {
    content = JSON.parse(line)
  } catch {
    content = undefined
  }
  if (isRecord(content)) return content
  throw new InputError(`The line is not a whole JSON object. ${cure}`)
}
