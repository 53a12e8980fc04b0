// Packs the package and installs it for real, in an empty folder with no compiler on the PATH.
import { spawnSync } from 'node:child_process'
import { cpSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { root, scratchFolder } from '../support/files.ts'

const { folder, write } = scratchFolder()
const installed = join(folder, 'node_modules', 'roadhold')
const isWindows = process.platform === 'win32'
const environment = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^npm_(package|lifecycle|config_local)/i.test(key)),
)

function npm(args, cwd) {
  const result = spawnSync('npm', args, { cwd, env: environment, encoding: 'utf8', shell: isWindows })
  expect(result.status, result.stderr).toBe(0)
  return result.stdout
}

const node = (args) =>
  spawnSync(process.execPath, args, { cwd: folder, encoding: 'utf8', env: { ...environment, PATH: '' } })
const roadhold = (...args) => node([join(installed, 'dist', 'cli.mjs'), ...args])
const SOLVE = `const mpc = new Mpc()
  const { status } = mpc.solve({ x: 0, y: 0, psi: 0, v: 20, cte: 1, epsi: 0 }, polyfit([0, 9], [1, 1], 1))`
let tarball = ''

beforeAll(() => {
  npm(['pack', '--ignore-scripts', '--pack-destination', folder], root)
  tarball = join(folder, readdirSync(folder)[0])
  write('package.json', '{}')
  npm(['install', '--ignore-scripts', '--prefer-offline', tarball], folder)
})

it('is under 3 MB', () => {
  expect(statSync(tarball).size).toBeLessThan(3e6)
})

it('drives a lap natively through npx', () => {
  const result = JSON.parse(npm(['exec', '--no', '--', 'roadhold', 'drive', 'lake', '--json'], folder))
  expect(result).toMatchObject({ native: true, incidents: [], lapSeconds: [expect.any(Number)] })
})

it.each([
  ['mjs', "import { Mpc, polyfit } from 'roadhold'\nimport { isMainThread, Worker } from 'node:worker_threads'"],
  [
    'cjs',
    "const { Mpc, polyfit } = require('roadhold')\nconst { isMainThread, Worker } = require('node:worker_threads')",
  ],
])('solves from a .%s file, in worker threads too', (ending, imports) => {
  const name = `solve.${ending}`
  write(
    name,
    `${imports}\n${SOLVE}\nconsole.log(mpc.solver, status)\nif (isMainThread) for (const _ of 'ab') new Worker('./${name}')`,
  )
  expect(node([name])).toMatchObject({ status: 0, stderr: '', stdout: 'auto optimal\n'.repeat(3) })
})

it('has types that accept a right program and refuse a wrong one', () => {
  const program = `import { Mpc, polyfit } from 'roadhold'\n${SOLVE}\nexport const word: string = status
    // @ts-expect-error
    new Mpc({ weights: { colour: 1 } })`
  const files = ['typed.mts', 'typed.cts'].map((name) => write(name, program))
  const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc')
  expect(node([tsc, '--strict', '--noEmit', '--module', 'nodenext', ...files])).toMatchObject({ status: 0, stdout: '' })
})

it.each(readdirSync(join(root, 'examples')))('runs examples/%s', (name) => {
  cpSync(join(root, 'examples', name), join(folder, name))
  expect(node([name])).toMatchObject({ status: 0, stderr: '', stdout: expect.not.stringMatching(/^$|NaN|undefined/) })
})

describe('without the binary in the root package', () => {
  let platformPackage = ''
  let binary = ''

  beforeAll(() => {
    const name = readdirSync(installed).find((file) => file.endsWith('.node'))
    const platform = name.split('.')[1]
    platformPackage = join(dirname(installed), `roadhold-${platform}`)
    binary = join(platformPackage, name)
    mkdirSync(platformPackage)
    cpSync(join(root, 'npm', platform), platformPackage, { recursive: true })
    renameSync(join(installed, name), binary)
  })

  it("finds it in the platform's package, as a release lays it out", () => {
    expect(JSON.parse(roadhold('drive', 'lake', '--json').stdout).native).toBe(true)
  })

  it.each([
    ['damaged', () => writeFileSync(binary, 'not a library'), '.node'],
    ['deleted', () => rmSync(platformPackage, { recursive: true }), 'no binary for'],
  ])('laps in JavaScript, with one warning, when it is %s', (_, spoil, reason) => {
    spoil()
    const { stdout, stderr } = roadhold('drive', 'lake', '--preset', 'classic', '--json')
    expect(JSON.parse(stdout)).toMatchObject({ solver: 'js', incidents: [], lapSeconds: [expect.any(Number)] })
    expect(stderr.match(/did not load.*/g)).toEqual([expect.stringContaining(reason)])
    expect(roadhold('drive', 'lake', '--solver', 'riccati')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is native'),
    })
  })
})
