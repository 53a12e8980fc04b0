// A user's project, outside the checkout.
import { spawnSync } from 'node:child_process'
import { join } from 'node:path'
import { beforeAll, expect } from 'vitest'
import { tarballOf } from '../../scripts/release/platforms.mjs'
import { manifest, npmCall } from '../../scripts/run.mjs'
import { root, scratchFolder } from '../support/files.ts'

/** Without what `npm test` tells its scripts about the checkout. */
export const environment = Object.fromEntries(
  Object.entries(process.env).filter(([key]) => !/^(npm_(package|lifecycle|config_local)|NODE_PATH)/i.test(key)),
)

export const SOLVE = `const mpc = new Mpc()
  const { status } = mpc.solve({ x: 0, y: 0, psi: 0, v: 20, cte: 1, epsi: 0 }, polyfit([0, 9], [1, 1], 1))`

/** Gives what the program printed, and fails the test if the program fails. */
export function succeed(program, args, cwd, env = {}) {
  const result = spawnSync(program, args, { cwd, env: { ...environment, ...env }, encoding: 'utf8' })
  expect(result.status, `${result.error ?? ''}${result.stdout}${result.stderr}`).toBe(0)
  return result.stdout
}

export const npm = (args, cwd, env) => succeed(...npmCall(args), cwd, env)

/** Runs Node with no compiler, nor anything else, on the PATH. */
export const nodeIn = (cwd, args) =>
  spawnSync(process.execPath, args, { cwd, encoding: 'utf8', env: { ...environment, PATH: '' } })

/** A folder in which the tarball is installed before the file's tests. */
export function installedTarball() {
  const { folder, write } = scratchFolder()
  const tarball = join(folder, tarballOf('roadhold', manifest.version))
  beforeAll(() => {
    npm(['pack', '--ignore-scripts', '--pack-destination', folder], root)
    write('package.json', '{}')
    npm(['install', '--ignore-scripts', '--prefer-offline', tarball], folder)
  })
  const installed = join(folder, 'node_modules', 'roadhold')
  return { folder, write, tarball, installed, node: (args) => nodeIn(folder, args) }
}
