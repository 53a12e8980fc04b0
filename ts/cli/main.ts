#!/usr/bin/env node
import { Command, CommanderError } from 'commander'
import manifest from '../../package.json' with { type: 'json' }
import { InputError } from '../common/errors.ts'
import { addBench } from './bench.ts'
import { addDrive } from './drive.ts'
import { refuseSwallowedFlags } from './flags.ts'
import { addReplay } from './replay.ts'
import { addServe } from './serve.ts'
import { EXIT_WRONG_CALL, say } from './terminal.ts'
import { addTune } from './tune.ts'

const program = new Command('roadhold')
  .description('Model predictive lane keeping and highway planning. To start: roadhold drive lake')
  .version(manifest.version)
  .showHelpAfterError('Add --help for the options.')
  .exitOverride()
  .hook('preAction', (_, command) => refuseSwallowedFlags(command))
addDrive(program)
addServe(program)
addBench(program)
addReplay(program)
addTune(program)

// A reader that leaves early, as `head` does, is no reason to stop the car.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {})

try {
  await program.parseAsync()
} catch (error) {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT_WRONG_CALL
  } else if (error instanceof InputError) {
    say(`error: ${error.message}`)
    process.exitCode = EXIT_WRONG_CALL
  } else {
    throw error
  }
}
