// Bundles programs that use the installed tarball, for Node and for a page, and runs them.
import { cpSync, readdirSync, readFileSync, renameSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { runInNewContext } from 'node:vm'
import * as esbuild from 'esbuild'
import { describe, expect, it, onTestFinished } from 'vitest'
import webpack from 'webpack'
import { scratchFolder } from '../support/files.ts'
import { installedTarball, nodeIn, SOLVE } from './support.ts'

const { folder, write, installed } = installedTarball()
const REPORT = `${SOLVE}\nconsole.log(mpc.solver, status)`
const PROGRAMS = {
  import: `import { Mpc, polyfit } from 'roadhold'\n${REPORT}`,
  require: `const { Mpc, polyfit } = require('roadhold')\n${REPORT}`,
}
const NATIVE = { status: 0, stderr: '', stdout: 'auto optimal\n' }

const BUNDLERS = {
  async esbuild(entry, name, { forPage = false }) {
    const outfile = join(folder, 'out', name)
    const format = forPage ? 'iife' : name.endsWith('.mjs') ? 'esm' : 'cjs'
    const platform = forPage ? 'browser' : 'node'
    const options = { entryPoints: [entry], outfile, bundle: true, minify: true, format, platform, logLevel: 'silent' }
    expect((await esbuild.build(options)).warnings).toEqual([])
    return outfile
  },
  async webpack(entry, filename, { forPage = false }) {
    const module = filename.endsWith('.mjs')
    const stats = await promisify(webpack)({
      ...{ entry, context: folder, mode: 'production', target: forPage ? 'web' : 'node20' },
      ...{ output: { path: join(folder, 'out'), filename, module }, experiments: { outputModule: module } },
      // Its minifier is slow, and it takes no part in finding modules.
      ...{ optimization: { minimize: false }, performance: false },
    })
    expect(stats.toJson({ all: false, errors: true, warnings: true })).toMatchObject({ errors: [], warnings: [] })
    return join(folder, 'out', filename)
  },
}

describe.each(Object.entries(BUNDLERS))('%s', (bundler, bundle) => {
  const entryFor = (way) => write(`${bundler}-${way}.js`, PROGRAMS[way])
  const elsewhere = scratchFolder().folder

  it.each([
    ['import', 'cjs'],
    ['import', 'mjs'],
    ['require', 'cjs'],
    ['require', 'mjs'],
  ])('makes a program that uses %s into a .%s that solves natively, with no warning', async (way, ending) => {
    const file = await bundle(entryFor(way), `${bundler}-${way}.${ending}`, {})
    expect(nodeIn(elsewhere, [file])).toMatchObject(NATIVE)
  })

  it("makes a bundle that finds readPath's parsers", async () => {
    const path = write('path.csv', 'x,y\n0,0\n10,0\n20,1\n30,3\n40,6\n')
    const entry = write(
      `${bundler}-read.js`,
      "import { readPath } from 'roadhold'\nconsole.log(...readPath(process.argv[2]).y)",
    )
    const file = await bundle(entry, `${bundler}-read.cjs`, {})
    expect(nodeIn(elsewhere, [file, path])).toMatchObject({ stderr: '', stdout: '0 0 1 3 6\n' })
  })

  it('makes a bundle that solves natively on another machine, with only the binary beside it', async () => {
    const binary = readdirSync(installed).find((name) => name.endsWith('.node'))
    cpSync(await bundle(entryFor('import'), `${bundler}.cjs`, {}), join(elsewhere, 'app.cjs'))
    const hidden = `${installed}-hidden`
    renameSync(installed, hidden)
    onTestFinished(() => renameSync(hidden, installed))
    const without = { stdout: 'js optimal\n', stderr: expect.stringContaining('no binary for') }
    expect(nodeIn(elsewhere, ['app.cjs'])).toMatchObject(without)
    cpSync(join(hidden, binary), join(elsewhere, binary))
    expect(nodeIn(elsewhere, ['app.cjs'])).toMatchObject(NATIVE)
  })

  it.each(['import', 'require'])('makes a program that uses %s into one that needs nothing of Node', async (way) => {
    const file = await bundle(entryFor(way), `${bundler}-page.js`, { forPage: true })
    const printed = []
    const console = { log: (...words) => printed.push(words.join(' ')) }
    runInNewContext(readFileSync(file, 'utf8'), { console, performance, structuredClone })
    expect(printed).toEqual(['js optimal'])
  })
})
