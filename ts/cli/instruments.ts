// The flags that watch a run, and the recorder and the viewer that they start. Both load only when asked for.
import type { Command } from 'commander'
import { InputError } from '../common/errors.ts'
import { checkOutput } from '../files/output.ts'
import type { Recorder } from '../files/recording-writer.ts'
import type { Sessions } from '../protocol/sessions.ts'
import type { LiveRun, LiveViewer } from '../viewer/live.ts'
import type { Pacer } from '../viewer/pacer.ts'
import { forceOption, wholeNumberFrom } from './flags.ts'
import { EXIT_WRONG_CALL, say, warn } from './terminal.ts'

export interface ViewFlags {
  view?: boolean
  viewPort?: number
  ghost?: string
}

/** The files that a command may read, and so may never write. */
export interface InputFlags {
  config?: string
  track?: string
  map?: string
  ghost?: string
}

export interface InstrumentFlags extends ViewFlags, InputFlags {
  record?: string
  force?: boolean
}

export interface Instruments {
  /** Holds a drive to real time, if there is a page. */
  pacer?: Pacer
  /** Call it once nothing else can refuse to start, so that a refused run leaves no file and replaces none. */
  begin(): void
  close(): Promise<void>
}

export const inputsOf = ({ config, track, map, ghost }: InputFlags): string[] =>
  [config, track, map, ghost].filter((path) => path !== undefined)

export function addViewFlags(command: Command): Command {
  return command
    .option('--view', 'show the run on a local page')
    .option('--view-port <n>', "the page's port (default: 4568, or any that is free)", wholeNumberFrom(0, 65535))
    .option('--ghost <file>', 'a recording to show beside this run')
    .hook('preAction', () => {
      const { view, viewPort, ghost } = command.opts<ViewFlags>()
      if (viewPort !== undefined && !view) throw new InputError('--view-port is the port of a page. Add --view.')
      if (ghost !== undefined && !view) throw new InputError('--ghost shows a recording on the page. Add --view.')
    })
}

export const addInstrumentFlags = (command: Command): Command =>
  addViewFlags(command).option('--record <file>', 'write the run to a file, for replay').addOption(forceOption())

export const announcePage = (url: string): void => say(`Open ${url} to watch.`)

export async function startInstruments(flags: InstrumentFlags, sessions: Sessions, run: LiveRun): Promise<Instruments> {
  const output = flags.record === undefined ? undefined : checkOutput(flags.record, flags.force, inputsOf(flags), true)
  const recording = output && (await import('../files/recording-writer.ts'))
  let recorder: Recorder | undefined
  let viewer: LiveViewer | undefined
  if (flags.view)
    viewer = await (await import('../viewer/live.ts')).viewLive(
      sessions,
      { ...run, ghost: flags.ghost },
      flags.viewPort,
    )
  return {
    pacer: viewer?.pacer,
    begin: () => {
      if (output && recording) {
        recorder = new recording.Recorder(output, run.source, sessions.setup, warn)
        sessions.listen(recorder.write)
      }
      if (viewer) announcePage(viewer.url)
    },
    close: async () => {
      if (recorder) {
        const outcome = recorder.close()
        say(recorder.hasFailed ? `error: ${outcome}` : outcome)
        if (recorder.hasFailed) process.exitCode = EXIT_WRONG_CALL
      }
      await viewer?.close()
    },
  }
}
