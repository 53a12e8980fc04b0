// Runs the build's programs without a shell. What they print goes to stderr, which keeps stdout for results.
import { spawnSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** Ends this process if the program fails. @param {string} program @param {string[]} args @returns {void} */
export function run(program, args) {
  const { status, error } = spawnSync(program, args, { stdio: ['ignore', 2, 2] })
  if (status === 0) return
  console.error(`This failed: ${[program, ...args].join(' ')}${error ? ` (${error.message})` : ''}`)
  process.exit(status ?? 2)
}

/** @param {string[]} args @returns {void} */
export function npm(args) {
  // On Windows `npm` is a batch file, which only a shell can run. Its own scripts are told where the program is.
  const script = process.env.npm_execpath
  if (script?.endsWith('npm-cli.js')) run(process.execPath, [script, ...args])
  else run('npm', args)
}

/** Runs a command of an installed package. @param {string} name @param {string} command @param {string[]} args @returns {void} */
export function runBin(name, command, args) {
  const folder = join(root, 'node_modules', name)
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  run(process.execPath, [join(folder, bin[command]), ...args])
}
