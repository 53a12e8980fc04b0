import { spawn, spawnSync } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { root } from './files.ts'

const cli = join(root, 'dist', 'cli.mjs')

export const roadhold = (args, options = {}) =>
  spawnSync(process.execPath, [cli, ...args], { encoding: 'utf8', ...options })

/** Starts the command, and waits until its stderr matches `ready`. */
export async function startRoadhold(args, ready, options = {}) {
  const child = spawn(process.execPath, [cli, ...args], options)
  onTestFinished(() => void child.kill('SIGKILL'))
  const output = { stdout: '', stderr: '' }
  const closed = once(child, 'close')
  child.stdout.on('data', (text) => {
    output.stdout += text
  })
  const match = await new Promise((resolve, reject) => {
    child.stderr.on('data', (text) => {
      output.stderr += text
      if (ready.test(output.stderr)) resolve(ready.exec(output.stderr))
    })
    closed.then(() => reject(new Error(`It ended early: ${output.stderr}`)))
  })
  const interrupt = async () => {
    child.kill('SIGINT')
    return { status: (await closed)[0], ...output }
  }
  return { match, output, interrupt }
}

export async function startServe(args = [], options = {}) {
  const server = await startRoadhold(['serve', '--port', '0', ...args], /simulator on \S+:(\d+)\./, options)
  return { ...server, port: Number(server.match[1]) }
}
