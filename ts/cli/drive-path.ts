import type { Command } from 'commander'
import type { DrivePathFlags } from './drive-path-action.ts'
import { addCommonFlags, addSolveFlags, milliseconds, numberFrom, seedOption, wholeNumberFrom } from './flags.ts'
import { addInstrumentFlags } from './instruments.ts'
import { addPathFlags } from './path-flags.ts'

export function addDrivePath(drive: Command): void {
  const command = drive
    .command('path')
    .description('follow the path in a file, open or closed, in a car with tyres')
    .requiredOption('--track <file>', 'a table, or JSON, GeoJSON, GPX, KML or .npy')
  addPathFlags(command)
    .option('--plot <file>', 'draw the path, the line driven, the speed and the offset as SVG')
    .option('--laps <n>', 'laps of a loop (default: 1, or no end with --view)', wholeNumberFrom(1, 100_000))
    .option('--wheelbase <m>', "the car's size (default: one that suits the path)", numberFrom(0.02, 20))
    .option('--grip <m/s²>', "the tyres' grip", numberFrom(1, 100), 10)
    .option('--noise <n>', 'of the sensors: 1 is like corrected satellite positioning', numberFrom(0, 10), 0)
    .addOption(seedOption())
    .option('--latency <ms>', 'delay to compensate (default: 100, and less for a small car)', milliseconds)
    .option('--delay <ms>', 'time until a command acts (default: the latency)', milliseconds)
  addInstrumentFlags(addCommonFlags(addSolveFlags(command), 'a cap on the speed'))
    // Loaded here, so that it adds nothing to the start of other commands.
    .action(async (flags: DrivePathFlags) => (await import('./drive-path-action.ts')).drivePath(flags))
}
