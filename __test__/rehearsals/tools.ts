// Other builds of Node.js, and ways to start them.
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { npmTool } from '../../scripts/npm-tool.mjs'

/** Gives the path of a Node.js for Linux, from npm's packages of it. */
export const nodeFor = (cpu, version) => join(npmTool(`node-linux-${cpu}`, version), 'bin', 'node')

/** Writes a shell script that runs `words` with its own arguments. */
export function launcher(path, ...words) {
  const quoted = words.map((word) => `'${word.replaceAll("'", "'\\''")}'`)
  writeFileSync(path, `#!/bin/sh\nexec ${quoted.join(' ')} "$@"\n`, { mode: 0o755 })
  return path
}
