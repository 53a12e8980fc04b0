// What the rehearsals need and the project does not. It is installed under target/ on first use.
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npm } from '../package/support.ts'
import { root } from '../support/files.ts'

export const toolsFolder = join(root, 'target', 'tools')

/** Gives the package's folder. `--force` lets in a package for another processor. */
export function npmTool(name, version) {
  const home = join(toolsFolder, `${name}-${version}`)
  const folder = join(home, 'node_modules', name)
  if (existsSync(join(folder, 'package.json'))) return folder
  mkdirSync(home, { recursive: true })
  writeFileSync(join(home, 'package.json'), '{}')
  npm(['install', '--ignore-scripts', '--force', `${name}@${version}`], home)
  return folder
}

/** Gives the path of a Node.js for Linux, from npm's packages of it. */
export const nodeFor = (cpu, version) => join(npmTool(`node-linux-${cpu}`, version), 'bin', 'node')

/** Writes a shell script that runs `words` with its own arguments. */
export function launcher(path, ...words) {
  const quoted = words.map((word) => `'${word.replaceAll("'", "'\\''")}'`)
  writeFileSync(path, `#!/bin/sh\nexec ${quoted.join(' ')} "$@"\n`, { mode: 0o755 })
  return path
}
