// Tools that a rehearsal or a measurement needs and the project does not. Each is installed on first use.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npm, root } from './run.mjs'

export const toolsFolder = join(root, 'target', 'tools')

/** @param {string} name @param {string} version @returns {string} The package's folder. */
export function npmTool(name, version) {
  const home = join(toolsFolder, `${name}-${version}`)
  const folder = join(home, 'node_modules', name)
  if (existsSync(join(folder, 'package.json'))) return folder
  mkdirSync(home, { recursive: true })
  writeFileSync(join(home, 'package.json'), '{}')
  // --force lets in a package for another processor.
  npm(['install', '--prefix', home, '--ignore-scripts', '--force', '--loglevel=error', `${name}@${version}`])
  return folder
}
