// Installs the last commit from git, by the commands in docs/install.md. It needs Linux on x64.
import { mkdirSync, mkdtempSync, writeFileSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { beforeAll, expect, it } from 'vitest'
import { npmTool } from '../../scripts/npm-tool.mjs'
import { nodeIn, succeed } from '../package/support.ts'
import { root, scratchFolder } from '../support/files.ts'
import { launcher, nodeFor } from './tools.ts'

const { folder } = scratchFolder()
const bin = join(folder, 'bin')
let source = ''

beforeAll(() => {
  mkdirSync(bin)
  const node = launcher(join(bin, 'node'), nodeFor('x64', '24'))
  launcher(join(bin, 'npm'), node, join(npmTool('npm', '12'), 'bin', 'npm-cli.js'))
  launcher(join(bin, 'pnpm'), join(npmTool('@pnpm/exe.linux-x64', '12'), 'pnpm'))
  succeed('git', ['clone', '--quiet', '--bare', root, 'roadhold.git'], folder)
  source = `git+${pathToFileURL(join(folder, 'roadhold.git'))}#${succeed('git', ['rev-parse', 'HEAD'], root).trim()}`
})

function install(program, ...args) {
  const app = mkdtempSync(join(folder, 'app-'))
  writeFileSync(join(app, 'package.json'), '{}')
  // What is tried is whether the build script runs. With no CMake it skips the minutes that Rust takes.
  const env = { PATH: bin + delimiter + process.env.PATH, CMAKE: 'none' }
  succeed(join(bin, program), [...args, source], app, env)
  return (...words) => nodeIn(app, words)
}

const COMMAND = join('node_modules', 'roadhold', 'entry', 'cli.mjs')

it.each([
  ['npm 12', () => install('npm', 'install', '--allow-git=root')],
  ['pnpm 12', () => install('pnpm', 'add', `--allow-build=roadhold@${source}`)],
])('builds under %s, and laps', (_, installed) => {
  expect(JSON.parse(installed()(COMMAND, 'drive', 'lake', '--json').stdout)).toMatchObject({
    lapSeconds: [expect.any(Number)],
    incidents: [],
  })
})

it('says what is wrong where scripts are switched off', () => {
  const node = install('npm', 'install', '--allow-git=root', '--ignore-scripts')
  expect(node(COMMAND)).toMatchObject({ status: 2, stderr: expect.stringContaining('not allowed to run') })
})
