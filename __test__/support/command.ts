import { spawnSync } from 'node:child_process'
import { onTestFinished } from 'vitest'
import { CLI, startCommand } from './process.ts'

export const roadhold = (args) => spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8' })

/** Starts the command for the length of one test. */
export function start(args, cwd) {
  const command = startCommand(args, cwd)
  onTestFinished(async () => void (await command.stop('SIGKILL')))
  return command
}

export async function startServe(args = [], cwd = undefined) {
  const command = start(['serve', '--port', '0', ...args], cwd)
  return { ...command, port: Number(await command.until(/simulator on 127\.0\.0\.1:(\d+)\./)) }
}
