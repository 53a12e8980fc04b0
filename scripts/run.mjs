// Runs the build's programs without a shell. What they print goes to stderr, which keeps stdout for results.
import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

export const root = fileURLToPath(new URL('..', import.meta.url))

/** @type {typeof import('../package.json')} */
export const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))

/** @param {string} message @returns {never} */
export function fail(message) {
  console.error(message)
  process.exit(2)
}

/** @param {string} program @param {string[]} args @param {2 | 'pipe'} stdout @returns {string} */
function spawnOrFail(program, args, stdout) {
  const result = spawnSync(program, args, { stdio: ['ignore', stdout, 2], encoding: 'utf8', maxBuffer: 2 ** 28 })
  if (result.status === 0) return result.stdout
  return fail(`This failed: ${[program, ...args].join(' ')}${result.error ? ` (${result.error.message})` : ''}`)
}

/** Ends this process if the program fails. @param {string} program @param {string[]} args @returns {void} */
export const run = (program, args) => void spawnOrFail(program, args, 2)

/** As `run`, but gives what the program printed. @param {string} program @param {string[]} args @returns {string} */
export const outputOf = (program, args) => spawnOrFail(program, args, 'pipe').trim()

/** On Windows `npm` is a batch file, which only a shell can run. @param {string[]} args @returns {[string, string[]]} */
export function npmCall(args) {
  const besideNode = join(dirname(process.execPath), 'node_modules', 'npm', 'bin', 'npm-cli.js')
  const script = [process.env.npm_execpath, besideNode].find((path) => path?.endsWith('npm-cli.js') && existsSync(path))
  return script ? [process.execPath, [script, ...args]] : ['npm', args]
}

/** @param {string[]} args @returns {void} */
export const npm = (args) => run(...npmCall(args))

/** Runs a command of an installed package. @param {string} name @param {string} command @param {string[]} args @returns {void} */
export function runBin(name, command, args) {
  const folder = join(root, 'node_modules', name)
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'))
  run(process.execPath, [join(folder, bin[command]), ...args])
}
