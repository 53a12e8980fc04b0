import { type Command, Option } from 'commander'
import { addCommonFlags, addLaneFlags, forceOption, wholeNumberFrom } from './flags.ts'
import { addLakeWorldFlags } from './lake-world.ts'
import type { TuneFlags } from './tune-action.ts'

export function addTune(program: Command): void {
  const command = program
    .command('tune')
    .description("search a lane preset's weights, horizon and speed for faster laps that stay on the road")
    .option('--out <file>', 'where to write the result, for --config (default: tuned-PRESET.json)')
    .addOption(forceOption())
    .option('--generations <n>', 'length of the search', wholeNumberFrom(1, 10_000), 20)
    .option('--threads <n>', 'threads to use (default: one a core)', wholeNumberFrom(1, 256))
    .addOption(
      new Option('--sweep <names>', 'print a grid over one or two settings instead, as in steps,dt').conflicts([
        'out',
        'generations',
      ]),
    )
  addCommonFlags(addLaneFlags(addLakeWorldFlags(command)))
    .addHelpText(
      'after',
      '\nWithout --track, the result must also hold on tighter bends. With --speed, the speed is not searched.',
    )
    // Loaded here, as piscina would add to the start of every other command.
    .action(async (flags: TuneFlags) => {
      const isForAnyTrack = command.getOptionValueSource('track') === 'default'
      await (await import('./tune-action.ts')).tune(flags, isForAnyTrack)
    })
}
