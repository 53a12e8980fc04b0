// Installs the dependencies and builds whatever is out of date: the addon if the tools are there, and then dist/.
// It is plain JavaScript because it runs before anything is installed. With --native, missing tools are an error.
import { copyFileSync, existsSync, readdirSync, rmSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { npm, root, runBin } from './run.mjs'
import { BUILD_NODE, canBuildOn, missingTools } from './tools.mjs'

const ADDON_FOLDER = join('target', 'addon')

/** @param {string} path @returns {number} When the file, or the newest file in the folder, changed. */
function changedAt(path) {
  const stats = statSync(path, { throwIfNoEntry: false })
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0
  return Math.max(stats.mtimeMs, ...readdirSync(path).map((name) => changedAt(join(path, name))))
}

/** @param {string | undefined} output @param {string[]} inputs @returns {boolean} */
const isStale = (output, inputs) => !output || inputs.some((input) => changedAt(input) > changedAt(output))

/** @param {string} folder @returns {string | undefined} */
const addonIn = (folder) =>
  readdirSync(folder).find((name) => name.startsWith(`roadhold.${process.platform}-${process.arch}`))

/** @returns {void} */
function buildAddon() {
  const missing = missingTools()
  if (missing.length > 0) {
    console.error(
      `The native solver cannot be built. This machine lacks:\n${missing.map((tool) => `  ${tool}`).join('\n')}`,
    )
    if (process.argv.includes('--native')) process.exit(2)
    console.error('Going on without it. The JavaScript solver drives just as well, only slower.')
    return
  }
  console.error('Building the native solver. The first build takes a minute or two.')
  const crate = join('crates', 'node', 'Cargo.toml')
  runBin('@napi-rs/cli', 'napi', [
    'build',
    '--platform',
    '--release',
    '--no-js',
    '--manifest-path',
    crate,
    '-o',
    ADDON_FOLDER,
  ])
  const name = addonIn(ADDON_FOLDER)
  if (!name) throw new Error(`The build left no binary for this platform in ${ADDON_FOLDER}.`)
  // Written over in place, the old binary would crash a process that has it loaded.
  rmSync(name, { force: true })
  copyFileSync(join(ADDON_FOLDER, name), name)
}

process.chdir(root)
if (!canBuildOn(process.versions.node)) {
  console.error(
    `Building Roadhold needs ${BUILD_NODE}, and this is ${process.version}. Get it from https://nodejs.org.`,
  )
  process.exit(2)
}
if (!existsSync(join('node_modules', 'tsdown'))) npm(['ci', '--include=dev', '--ignore-scripts', '--loglevel=error'])
if (isStale(addonIn('.'), ['crates', 'Cargo.toml', 'Cargo.lock'])) buildAddon()
// The types come last and only from a whole build, so they show that one has finished.
if (isStale(join('dist', 'index.d.mts'), ['ts', 'package.json', 'tsdown.config.ts'])) {
  console.error('Building the package.')
  // Its command would tell every user of Node 20 to upgrade.
  const { build } = await import('tsdown')
  await build({ logLevel: 'error' })
}
