// Cuts a stream of bytes into numbered lines, whatever program saved it, and holds one line at a time.
import { LONGEST_LINE } from './recording-format.ts'
import { encodingOf, fileError, systemError } from './text.ts'

export interface Line {
  text: string
  number: number
  /** False for a last line that no line break ends. Only such a line can have been cut short. */
  isEnded: boolean
}

export type Bytes = AsyncIterable<Uint8Array> | Iterable<Uint8Array>

/** Blank lines are counted, but not given. */
export async function* linesOf(path: string, bytes: Bytes): AsyncGenerator<Line> {
  let rest = ''
  let number = 1
  let endedInReturn = false
  for await (const text of textOf(path, bytes)) {
    if (text === '') continue
    const pieces = text.slice(endedInReturn && text[0] === '\n' ? 1 : 0).split(/\r\n|\n|\r/)
    endedInReturn = text.endsWith('\r')
    for (const [i, piece] of pieces.entries()) {
      rest += piece
      if (rest.length > LONGEST_LINE) {
        throw fileError(path, number, `The line is over the limit of ${LONGEST_LINE} characters. Check the path.`)
      }
      if (i === pieces.length - 1) break
      if (!isBlank(rest)) yield { text: rest.trim(), number, isEnded: true }
      rest = ''
      number++
    }
  }
  if (!isBlank(rest)) yield { text: rest.trim(), number, isEnded: false }
}

/** Old Windows tools end a file with Ctrl-Z. */
const isBlank = (text: string): boolean => ['', '\x1a'].includes(text.trim())

async function* textOf(path: string, bytes: Bytes): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined
  let start: Uint8Array = new Uint8Array()
  try {
    for await (const piece of bytes) {
      // The encoding shows in the first two bytes, which a pipe may deliver apart.
      const unread = decoder ? piece : Buffer.concat([start, piece])
      if (decoder || unread.length >= 2) {
        decoder ??= new TextDecoder(encodingOf(unread))
        yield decoder.decode(unread, { stream: true })
      } else start = unread
    }
  } catch (error) {
    throw systemError(path, error)
  }
  yield decoder ? decoder.decode() : new TextDecoder().decode(start)
}
