// A whole release, against a registry on loopback that knows no other: publish, interrupt, publish again, install, drive.
import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { join } from 'node:path'
import { afterAll, beforeAll, expect, it, vi } from 'vitest'
import { npmTool } from '../../scripts/npm-tool.mjs'
import { binaryOf, PACKAGES, PLATFORMS, tarballOf } from '../../scripts/release/platforms.mjs'
import { manifest } from '../../scripts/run.mjs'
import { nodeIn, npm, SOLVE, succeed } from '../package/support.ts'
import { root, scratchFolder } from '../support/files.ts'

const { folder, write } = scratchFolder()
const [binaries, tarballs] = [join(folder, 'binaries'), join(folder, 'tarballs')]
const own = readdirSync(root).find((name) => name.endsWith('.node'))
const script = (name) => join(root, 'scripts', 'release', `${name}.mjs`)
let registry = null
let url = ''
/** Replaces the user's own settings of npm, so that nothing can reach their registry or carry their token. */
let onLoopback = {}

const attempt = (name, ...args) =>
  spawnSync(process.execPath, [script(name), ...args], { cwd: folder, encoding: 'utf8', env: onLoopback })
/** On a new connection, as one kept open would time out while a script runs. */
const ask = async (path) => (await fetch(`${url}/${path}`, { headers: { connection: 'close' } })).json()
const versionsOf = async (name) => Object.keys((await ask(name)).versions ?? {})
const isOut = async (name) => (await versionsOf(name)).includes(manifest.version)

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1')
  await once(server, 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

beforeAll(async () => {
  const address = `127.0.0.1:${await freePort()}`
  url = `http://${address}`
  const open = { '**': { access: '$all', publish: '$all' } }
  const settings = { storage: 'storage', packages: open, uplinks: {}, web: { enable: false }, max_body_size: '20mb' }
  const flags = ['--config', write('registry.yaml', JSON.stringify(settings)), '--listen', address]
  const program = join(npmTool('verdaccio', '6.8.0'), 'bin', 'verdaccio')
  registry = spawn(process.execPath, [program, ...flags], { stdio: 'ignore' })
  await vi.waitFor(() => ask('-/ping'), { timeout: 60_000, interval: 500 })
  onLoopback = {
    ...{ PATH: process.env.PATH, npm_config_registry: url, npm_config_cache: join(folder, 'cache') },
    npm_config_userconfig: write('npmrc', `//${address}/:_authToken=anyone\nupdate-notifier=false\naudit=false\n`),
  }
  mkdirSync(binaries)
  cpSync(join(root, own), join(binaries, own))
})
afterAll(() => void registry?.kill())

it('refuses to pack without every binary', () => {
  expect(attempt('pack', binaries, tarballs, 'owner/roadhold').stderr).toContain('A release has every platform')
})

it('packs the eight packages', () => {
  // The other platforms' packages are published here, but must never be installed.
  for (const name of Object.keys(PLATFORMS).map(binaryOf)) if (name !== own) writeFileSync(join(binaries, name), name)
  expect(attempt('pack', binaries, tarballs, 'owner/roadhold')).toMatchObject({ status: 0 })
  expect(readdirSync(tarballs).sort()).toEqual(PACKAGES.map((name) => tarballOf(name, manifest.version)).sort())
})

it("reserves the names, and stops at a name that is someone else's", async () => {
  expect(attempt('reserve', 'owner/roadhold').stdout.match(/^npm trust github /gm)).toHaveLength(PACKAGES.length)
  for (const name of PACKAGES) expect(await versionsOf(name)).toEqual(['0.0.0'])
  expect(attempt('reserve', 'other/roadhold')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('another name'),
  })
})

it('has not published the root when it is cut off halfway', async () => {
  const options = { cwd: folder, env: onLoopback, stdio: 'ignore', detached: true }
  const run = spawn(process.execPath, [script('publish'), tarballs], options)
  await vi.waitUntil(() => isOut(PACKAGES[2]), { timeout: 300_000, interval: 100 })
  process.kill(-run.pid, 'SIGKILL')
  await once(run, 'close')
  expect(await isOut('roadhold')).toBe(false)
})

it('publishes the rest when it is run again', async () => {
  const { status, stderr } = attempt('publish', tarballs)
  expect(status, stderr).toBe(0)
  expect(stderr).toContain(`Skipped ${PACKAGES[2]}@`)
  expect(stderr).toContain('Published roadhold@')
  for (const name of PACKAGES) expect(await isOut(name)).toBe(true)
})

it('refuses to add to a version that came from another commit', () => {
  const other = join(folder, 'other')
  cpSync(tarballs, other, { recursive: true })
  mkdirSync(join(other, 'package'))
  writeFileSync(join(other, 'package', 'package.json'), '{ "gitHead": "another" }')
  succeed('tar', ['-czf', tarballOf(PACKAGES[0], manifest.version), 'package'], other)
  expect(attempt('publish', other)).toMatchObject({ status: 2, stderr: expect.stringContaining('Raise the version') })
})

it('installs with no compiler and no install script, and laps natively', () => {
  const [app, bin] = [join(folder, 'app'), join(folder, 'bin')]
  for (const each of [app, bin]) mkdirSync(each)
  for (const name of ['node', 'npm', 'npx', 'sh']) {
    symlinkSync(succeed('sh', ['-c', `command -v ${name}`], folder).trim(), join(bin, name))
  }
  // This registry holds only Roadhold, so its dependencies come first, from the usual one.
  writeFileSync(join(app, 'package.json'), JSON.stringify({ dependencies: manifest.dependencies }))
  npm(['install', '--ignore-scripts', '--prefer-offline'], app)
  const asUser = (program, ...args) => {
    const result = spawnSync(program, args, { cwd: app, encoding: 'utf8', env: { ...onLoopback, PATH: bin } })
    expect(result.status, result.stderr).toBe(0)
    return result.stdout
  }
  asUser('npm', 'install', 'roadhold')

  expect(readFileSync(join(app, 'package-lock.json'), 'utf8')).not.toContain('hasInstallScript')
  expect(readdirSync(join(app, 'node_modules', '@roadhold'))).toEqual([own.split('.')[1]])
  expect(existsSync(join(app, 'node_modules', 'roadhold', own))).toBe(false)
  const lap = JSON.parse(asUser('npx', '--no', '--', 'roadhold', 'drive', 'lake', '--json'))
  expect(lap).toMatchObject({ native: true, incidents: [], lapSeconds: [expect.any(Number)] })
  writeFileSync(join(app, 'solve.mjs'), `import { Mpc, polyfit } from 'roadhold'\n${SOLVE}\nconsole.log(mpc.solver)`)
  expect(nodeIn(app, ['solve.mjs'])).toMatchObject({ stdout: 'auto\n', stderr: '' })
})
