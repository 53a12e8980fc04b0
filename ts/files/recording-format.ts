// What the lines of a recording hold. docs/instruments.md describes them, and every later release must read them.
import type { Settings, Setup } from '../settings.ts'

export const RECORDING_FORMAT = 'roadhold-recording'
export const RECORDING_VERSION = 2
/** A controller's number goes up with each change that alters its commands, so that a replay can say why they differ. */
export const REVISIONS: Readonly<Record<string, number>> = {
  steady: 2,
  race: 2,
  classic: 2,
  smooth: 2,
  short: 2,
  long: 2,
  'lookahead planner': 2,
  'classic planner': 1,
  'path follower': 1,
}
/** In characters. The server's largest frame fits even if all of it needs escapes. */
export const LONGEST_LINE = 16 * 1024 * 1024

/** The command that made a recording. Only `drive` has a simulator's clock and verdicts. */
export type RecordingSource = 'drive' | 'serve'

export interface RecordingHeader extends Setup {
  source: RecordingSource
  /** The release that wrote it, and whether its solver was the native one. */
  roadhold: string
  native: boolean
  /** As they were then. Version 1 has none, and each was 1. */
  revisions?: Readonly<Record<string, number>>
}

/** `time` is in s since the run began. A raw log has no times, and may have no replies. */
export type RecordedEvent = { time?: number } & (
  | { type: 'open' | 'close'; connection: number }
  | { type: 'exchange'; connection: number; frame: string; reply?: string; microseconds?: number }
  | ({ type: 'configure' } & Partial<Settings>)
  | { type: 'incident'; kind: string; distance: number; x: number; y: number }
)

/** An event, and the number of its line in the file. */
export type Entry = RecordedEvent & { line: number }
