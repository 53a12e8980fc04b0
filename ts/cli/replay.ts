import type { Command } from 'commander'
import { addCommonFlags, addHighwayFlags, addLaneFlags, forceOption } from './flags.ts'
import { addViewFlags } from './instruments.ts'
import { addPathFlags } from './path-flags.ts'
import type { ReplayFlags } from './replay-action.ts'

export function addReplay(program: Command): void {
  const command = program
    .command('replay')
    .description('run a recording through the controllers again, and report where the commands differ')
    .argument('<file>', "made by --record, or the 42[…] lines that the course's starter prints")
    .option('--track <file>', "the lake's track, in place of the recorded one")
    .option('--map <file>', "the highway's map, in place of the recorded one")
    .option('--csv <file>', 'write the series as CSV')
    .addOption(forceOption())
  addViewFlags(addCommonFlags(addHighwayFlags(addLaneFlags(addPathFlags(command)))))
    .addHelpText(
      'after',
      '\nA setting that no flag or --config gives is the recorded one. The defaults are for raw logs.',
    )
    // Loaded here, so that it adds nothing to the start of other commands.
    .action(async (file: string, flags: ReplayFlags) => (await import('./replay-action.ts')).replayFile(file, flags))
}
