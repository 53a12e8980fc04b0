// Follows the README and the tutorial, block by block, in a folder where `roadhold` can be imported.
import { spawnSync } from 'node:child_process'
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import manifest from '../../package.json' with { type: 'json' }
import { start } from '../support/command.ts'
import { scratchFolder } from '../support/files.ts'
import { PAGE_URL } from '../support/process.ts'
import { get, lacksSignals, SERVE_PORT } from '../support/workshop.ts'
import { ROOT, readPage, stepsOf } from './markdown.ts'

const NUMBER = /-?\d+(?:\.\d+)?/g
/** These install, build and test, which is what CI is doing. A script that they name must exist. */
const LEFT_TO_CI = ['npm', 'git', 'cd', 'mkdir']

/** The same words, and numbers that agree to 2% or to their last digit, as processors round differently. */
function agree(shown, actual) {
  const words = (line) => line.replace(NUMBER, '#').replace(/\s+/g, ' ').trim()
  const numbers = actual.match(NUMBER) ?? []
  const isNear = (number, i) => {
    const lastDigit = number.includes('.') ? 1.01 * 10 ** -number.split('.')[1].length : 0
    return Math.abs(number - numbers[i]) <= Math.max(lastDigit, 0.02 * Math.abs(number))
  }
  return words(shown) === words(actual) && (shown.match(NUMBER) ?? []).every(isNear)
}

/** The lines of `shown` that were not printed, in that order. */
function missingFrom(printed, shown) {
  const lines = printed.split('\n')
  return shown.split('\n').filter((line) => {
    const found = lines.findIndex((actual) => agree(line, actual))
    lines.splice(0, found + 1)
    return found < 0
  })
}

/** What a table of laps says under each heading. */
const COLUMNS = {
  Lap: ({ lapSeconds: [seconds], incidents: [incident] }) =>
    incident ? `${incident.kind} after ${incident.distance} m` : `${seconds} s`,
  'Largest offset': ({ maxOffset }) => `${maxOffset} m`,
  'Top speed': ({ topMph }) => `${topMph} mph`,
  'Hardest cornering': ({ maxLateral }) => `${maxLateral} m/s²`,
}

/** A command that waits is stopped once it is up. It gets a free port, and a benchmark gets no time to repeat itself. */
async function roadhold(args, folder) {
  const [hasPage, serves] = [args.includes('--view'), args[0] === 'serve']
  const added = [hasPage && '--view-port', serves && '--port', args[0] === 'bench' && '--seconds']
  const command = start([...args, ...added.flatMap((flag) => (flag ? [flag, '0'] : []))], folder)
  if (serves) await command.until(SERVE_PORT)
  else if (hasPage) {
    const url = await command.until(PAGE_URL)
    await expect.poll(async () => (await get(url, 'status')).span, { timeout: 60_000 }).not.toBeNull()
  } else return command.ended
  const ending = await command.stop()
  return lacksSignals ? { ...ending, code: 0 } : ending
}

async function run(command, folder) {
  const [program, ...args] = command.split(/\s+/)
  if (program === 'npx' && args[0] === 'roadhold') return roadhold(args.slice(1), folder)
  expect(program, 'Put <!-- not run: REASON --> before a block that cannot run.').toBe('node')
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8' })
  return { code: status, stdout, stderr }
}

async function take({ command, output, cells }, folder) {
  const [program, verb, script] = command.split(' ')
  if (LEFT_TO_CI.includes(program)) {
    if (program === 'npm' && ['run', 'start', 'test'].includes(verb))
      expect(manifest.scripts).toHaveProperty([verb === 'run' ? script : verb])
    return
  }
  const { code, stdout, stderr } = await run(cells ? `${command} --json` : command, folder)
  for (const [heading, cell] of Object.entries(cells ?? {}).filter(([, cell]) => cell)) {
    const actual = COLUMNS[heading](JSON.parse(stdout))
    expect(agree(cell, actual), `${heading} is ${actual}, not ${cell}`).toBe(true)
  }
  if (output) expect(missingFrom(stdout + stderr, output), stdout + stderr).toEqual([])
  const isMeantToFail = /off the road/.test(output ?? cells?.Lap ?? '')
  expect(code, stderr).toBe(isMeantToFail ? 1 : 0)
}

describe.each(['README.md', 'docs/tutorial.md'])('%s', (page) => {
  const { folder } = scratchFolder()
  mkdirSync(join(folder, 'node_modules'))
  symlinkSync(ROOT, join(folder, 'node_modules', 'roadhold'), 'junction')
  symlinkSync(join(ROOT, 'examples'), join(folder, 'examples'), 'junction')
  const steps = stepsOf(readPage(page))
  steps.forEach((step, i) => {
    if (!step.command) return
    test(step.command, async () => {
      for (const { file, content } of steps.slice(0, i)) if (file) writeFileSync(join(folder, file), content)
      await take(step, folder)
    })
  })
})

test('printed lines are matched in order, and to 2%', () => {
  const printed = 'Laps   1 of 1\nLap times  62.58 s\nIncidents none'
  expect(missingFrom(printed, 'Lap times 62.9 s\nIncidents none')).toEqual([])
  expect(missingFrom(printed, 'Lap times 65.0 s\nLaps 0 of 1')).toHaveLength(2)
  expect(missingFrom(printed, 'Incidents none\nLaps 1 of 1')).toEqual(['Laps 1 of 1'])
})
