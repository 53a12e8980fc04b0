// Opens a recording or a raw log as one stream of events.
import { createReadStream } from 'node:fs'
import { InputError } from '../common/errors.ts'
import type { Entry, RecordingHeader } from './recording-format.ts'
import { type Bytes, type Line, linesOf } from './recording-lines.ts'
import { LogParser } from './recording-log.ts'
import { parseHeader, RecordingParser } from './recording-parser.ts'
import { fileError } from './text.ts'

export interface Recording {
  /** A raw log has none. */
  header?: RecordingHeader
  /** Throws an InputError at a damaged line. */
  entries: AsyncGenerator<Entry>
  /** The number of a last line that was cut short and passed over. It is known once `entries` has ended. */
  cutLine?: number
}

const isRecordingLine = (text: string): boolean => text.startsWith('{') && /"(?:format|type|settings)"\s*:/.test(text)

/** `bytes` stands in for the file's content, and `path` then only names it. */
export async function openRecording(path: string, bytes: Bytes = createReadStream(path)): Promise<Recording> {
  const lines = linesOf(path, bytes)
  const start = await lines.next()
  if (start.done) throw fileError(path, undefined, 'The file is empty. Name a recording, or a log of 42[…] lines.')
  const first = start.value
  const located = (error: unknown, { number }: Line): unknown =>
    error instanceof InputError ? fileError(path, number, error.message) : error

  let header: RecordingHeader | undefined
  try {
    header = isRecordingLine(first.text) ? parseHeader(first.text) : undefined
  } catch (error) {
    await lines.return(undefined)
    throw located(error, first)
  }
  const parser = header ? new RecordingParser() : new LogParser()

  function read(line: Line): Entry[] {
    try {
      return parser.read(line)
    } catch (error) {
      // A recording's line that is whole JSON was not cut, whatever else is wrong with it.
      if (line.isEnded || !(error instanceof InputError) || (header && isJson(line.text))) throw located(error, line)
      recording.cutLine = line.number
      return []
    }
  }

  async function* entries(): AsyncGenerator<Entry> {
    let count = 0
    let last = first
    try {
      for (let next = header ? await lines.next() : start; !next.done; next = await lines.next()) {
        last = next.value
        const found = read(last)
        count += found.length
        yield* found
      }
    } finally {
      await lines.return(undefined)
    }
    yield* parser.finish(last.number)
    if (header || count > 0) return
    const cure = 'Name a file made by --record, or save what the C++ starter prints as plain text.'
    throw fileError(
      path,
      undefined,
      `It does not start with a recording's header, and has no whole 42["telemetry",{…}] line. ${cure}`,
    )
  }

  const recording: Recording = { header, entries: entries() }
  return recording
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text)
    return true
  } catch {
    return false
  }
}
