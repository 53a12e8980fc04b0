// Reads what the course's C++ starter prints: raw frames, perhaps its replies, and whatever else its author logged.
import { InputError, messageOf } from '../common/errors.ts'
import { decodeEvent } from '../protocol/packet.ts'
import type { Entry } from './recording-format.ts'
import type { Line } from './recording-lines.ts'

/** A packet's start, anywhere in a line, as people put times and labels before it. */
const PACKET = /42\[\s*"(telemetry|steer|control|manual)"/
/** The starter prints this for each connection. */
const CONNECTED = /\bConnected!!!/

export class LogParser {
  #connection = 0
  #isOpen = false
  /** The last frame, which waits in case its reply follows. */
  #waiting: (Entry & { type: 'exchange' }) | undefined

  /** The events that this line completes. Throws an InputError if it holds a damaged packet. */
  read({ text, number: line }: Line): Entry[] {
    const entries: Entry[] = []
    if (CONNECTED.test(text)) entries.push(...this.finish(line))
    // A program that prints no line breaks puts several packets on a line.
    for (const { name, packet } of packetsIn(text)) {
      if (name === 'telemetry') {
        entries.push(...this.#release())
        if (packet === undefined) continue
        if (!this.#isOpen) entries.push({ type: 'open', connection: ++this.#connection, line })
        this.#isOpen = true
        this.#waiting = { type: 'exchange', connection: this.#connection, frame: packet, line }
      } else if (name !== 'manual' && this.#waiting) {
        this.#waiting.reply = packet
        entries.push(...this.#release())
      }
    }
    return entries
  }

  finish(line: number): Entry[] {
    const entries = this.#release()
    if (this.#isOpen) entries.push({ type: 'close', connection: this.#connection, line })
    this.#isOpen = false
    return entries
  }

  #release(): Entry[] {
    const entries = this.#waiting ? [this.#waiting] : []
    this.#waiting = undefined
    return entries
  }
}

/** A null frame has no `packet`. */
function packetsIn(text: string): { name: string; packet?: string }[] {
  const pieces = text.split(/(?=42\[\s*["“”])/).filter((piece) => /^42\[\s*["“”]/.test(piece))
  if (pieces.length === 0 && isRemnant(text)) throw damaged()
  return pieces.flatMap((piece) => {
    const name = PACKET.exec(piece)?.[1]
    // Another kind of event is whole but of no use. Anything else is a packet whose name was hit.
    if (name === undefined && /^42\[\s*"\w+"\s*,\s*{\s*}]/.test(piece)) return []
    if (name === undefined) throw damaged()
    if (/^42\[\s*"\w+"\s*(?:,\s*null\s*)?]/.test(piece)) return [{ name }]
    // The starter prints its buffer, in which the end of a longer, older message may follow.
    const end = /}\s*]/.exec(piece)
    const packet = end ? piece.slice(0, end.index + end[0].length) : piece
    try {
      decodeEvent(packet)
    } catch (error) {
      throw (error as Error).cause === 'locale' ? new InputError(messageOf(error)) : damaged()
    }
    return [{ name, packet }]
  })
}

const damaged = (): InputError =>
  new InputError('This 42[…] message is not whole JSON. Join it if it was wrapped, or remove the line.')

/** A packet that has lost its name or its start. The starter's own dumps of a frame's data end otherwise. */
const isRemnant = (text: string): boolean =>
  text.startsWith('42[') ||
  (text.endsWith('}]') && !text.startsWith('["') && /"(?:throttle|sensor_fusion)":/.test(text))
