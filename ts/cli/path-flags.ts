// The flags that settle how a track or map file is read, and the notes on what was guessed.
import { type Command, Option } from 'commander'
import type { ReadPathOptions } from '../files/read-path.ts'
import { nameOf } from '../files/text.ts'
import { readTrack } from '../files/track.ts'
import type { Track } from '../geometry/track.ts'
import { numberFrom } from './flags.ts'
import { say } from './terminal.ts'

export interface PathFlags {
  columns?: string
  closed?: boolean
  open?: boolean
  scale?: number
}

export const addPathFlags = (command: Command): Command =>
  command
    .option('--columns <names>', "what the file's columns hold, as in _,x,y,speed_kmh or x=east,y=3")
    .addOption(new Option('--closed', 'the file is a loop').conflicts('open'))
    .option('--open', 'the file is no loop')
    .option('--scale <factor>', "multiplies the file's positions and widths", numberFrom(1e-6, 1e6))

export const pathOptionsFrom = ({ columns, closed, open, scale }: PathFlags): ReadPathOptions => ({
  columns,
  closed: open ? false : closed,
  scale,
})

/** Prints the guesses that were made in reading `file`, and returns the rest. */
export function withNotesSaid<Read extends { notes: string[] }>(
  file: string,
  { notes, ...rest }: Read,
): Omit<Read, 'notes'> {
  for (const note of notes) say(`note: ${nameOf(file)}: ${note}`)
  return rest
}

export const loadTrack = (file: string, flags: PathFlags): Track =>
  withNotesSaid(file, readTrack(file, pathOptionsFrom(flags)))
