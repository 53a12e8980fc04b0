// Packs the package and installs it for real, in an empty folder with no compiler on the PATH.
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { marked } from 'marked'
import { beforeAll, describe, expect, it } from 'vitest'
import { manifest } from '../../scripts/run.mjs'
import { root } from '../support/files.ts'
import { installedTarball, npm, SOLVE } from './support.ts'

const { folder, write, installed, tarball, node } = installedTarball()
const roadhold = (...args) => node([join(installed, 'dist', 'cli.mjs'), ...args])

it('is under 4 MB', () => {
  expect(statSync(tarball).size).toBeLessThan(4e6)
})

it('holds the manual, and every file that the manual links to', () => {
  const pages = readdirSync(installed, { recursive: true }).filter((name) => name.endsWith('.md'))
  expect(pages).toEqual(expect.arrayContaining(['README.md', join('docs', 'install.md')]))
  const dead = []
  for (const page of pages) {
    marked.walkTokens(marked.lexer(readFileSync(join(installed, page), 'utf8')), ({ href }) => {
      if (!href || /^\w+:/.test(href)) return
      if (!existsSync(join(installed, dirname(page), href.split('#')[0]))) dead.push(`${page}: ${href}`)
    })
  }
  expect(dead).toEqual([])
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

it('gives the same things to import and to require', () => {
  const program = `import * as imported from 'roadhold'
    import { createRequire } from 'node:module'
    const required = Object.entries(createRequire(import.meta.url)('roadhold'))
    console.log(required.length > 8, required.filter(([name, value]) => imported[name] !== value).map(([name]) => name))`
  expect(node([write('both.mjs', program)]).stdout, 'entry/index.mjs must name every export').toBe('true []\n')
})

it('has types that accept a right program and refuse a wrong one', () => {
  const program = `import { Mpc, polyfit } from 'roadhold'\n${SOLVE}\nexport const word: string = status
    // @ts-expect-error
    new Mpc({ weights: { colour: 1 } })`
  const files = ['typed.mts', 'typed.cts'].map((name) => write(name, program))
  const tsc = join(root, 'node_modules', 'typescript', 'bin', 'tsc')
  expect(node([tsc, '--strict', '--noEmit', '--module', 'nodenext', ...files])).toMatchObject({ status: 0, stdout: '' })
})

it.each(readdirSync(join(root, 'examples')).filter((name) => name.endsWith('.mjs')))('runs examples/%s', (name) => {
  const stdout = expect.not.stringMatching(/^$|NaN|undefined/)
  expect(node([join(installed, 'examples', name)])).toMatchObject({ status: 0, stderr: '', stdout })
})

describe('without the binary in the root package', () => {
  let platformPackage = ''
  let binary = ''
  const setVersion = (version) => writeFileSync(join(platformPackage, 'package.json'), JSON.stringify({ version }))

  beforeAll(() => {
    const name = readdirSync(installed).find((file) => file.endsWith('.node'))
    const platform = name.split('.')[1]
    platformPackage = join(dirname(installed), '@roadhold', platform)
    binary = join(platformPackage, name)
    mkdirSync(platformPackage, { recursive: true })
    setVersion(manifest.version)
    renameSync(join(installed, name), binary)
  })

  it("finds it in the platform's package, as a release lays it out", () => {
    expect(JSON.parse(roadhold('drive', 'lake', '--json').stdout).native).toBe(true)
  })

  it.each([
    ['damaged', () => writeFileSync(binary, 'not a library'), '.node'],
    ['of another release', () => setVersion('9.9.9'), 'holds 9.9.9'],
    ['deleted', () => rmSync(platformPackage, { recursive: true }), 'no binary for'],
  ])('laps in JavaScript, with one warning, when it is %s', (_, spoil, reason) => {
    spoil()
    const { stdout, stderr } = roadhold('drive', 'lake', '--preset', 'classic', '--json')
    expect(JSON.parse(stdout)).toMatchObject({ solver: 'js', incidents: [], lapSeconds: [expect.any(Number)] })
    expect(stderr.match(/did not load.*/g)).toEqual([expect.stringContaining(reason)])
    expect(roadhold('drive', 'lake', '--preset', 'classic', '--solver', 'riccati')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('is native'),
    })
  })
})

it.each([
  ['the command', () => join(installed, 'entry', 'cli.mjs')],
  ['import', () => write('unbuilt.mjs', "import { Mpc } from 'roadhold'")],
  ['require', () => write('unbuilt.cjs', "require('roadhold')")],
])('says through %s that it was never built, as after an install from git with no scripts', (_, file) => {
  rmSync(join(installed, 'dist'), { recursive: true, force: true })
  const { status, stderr } = node([file()])
  expect(stderr).toMatch(/Roadhold is not built.*install\.md/)
  expect(status).toBeGreaterThan(0)
})
