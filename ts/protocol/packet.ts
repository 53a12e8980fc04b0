// The simulator's dialect of socket.io: no handshake, `2` for a ping, and `42[name, data]` for an event.
import { isRecord } from '../common/options.ts'
import { type Fields, FrameError, localeFault } from './fields.ts'

export const DEFAULT_PORT = 4567
export const MANUAL_REPLY = '42["manual",{}]'

/** `"x":1128,"x":671`, which is valid JSON and wrong. */
const SPLIT_NUMBER = /"(\w+)":-?\d+,"\1":\d/

export const encodeEvent = (name: string, data: unknown): string => `42${JSON.stringify([name, data])}`

/** A ping's payload comes back in its pong. */
export const pongFor = (text: string): string | undefined => (text.startsWith('2') ? `3${text.slice(1)}` : undefined)

/** Any event that is not clearly another kind counts, as a frame left unanswered stops the simulator for good. */
export const isTelemetry = (text: string): boolean =>
  text.startsWith('42') && (/^42\[\s*"(\w+)"\s*[,\]]/.exec(text)?.[1] ?? 'telemetry') === 'telemetry'

/** The data of an event. It is null in a frame that has none. */
export function decodeEvent(text: string): Fields | null {
  const hasPoint = text.includes('.')
  if (!hasPoint && SPLIT_NUMBER.test(text)) throw localeFault()
  let event: unknown
  try {
    event = JSON.parse(text.slice(2))
  } catch {
    if (!hasPoint && text.endsWith('}]') && /\d,\d/.test(text)) throw localeFault()
    throw new FrameError('syntax', "A frame is not valid JSON. Check that the client is Udacity's simulator.")
  }
  const data: unknown = Array.isArray(event) ? (event[1] ?? null) : undefined
  if (data === null || isRecord(data)) return data
  throw new FrameError('shape', 'A frame is not ["telemetry", {…}]. Check that the client is Udacity\'s simulator.')
}
