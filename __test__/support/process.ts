// Starts the built command. It needs no test runner, as scripts/pictures uses it too.
import { spawn } from 'node:child_process'
import { fileURLToPath } from 'node:url'

export const CLI = fileURLToPath(new URL('../../dist/cli.mjs', import.meta.url))

export interface Ending {
  code: number | null
  stdout: string
  stderr: string
}

export interface Started {
  /** The first group of `pattern`, once stderr has matched it. Rejects if the command ends first. */
  until(pattern: RegExp): Promise<string>
  ended: Promise<Ending>
  stop(signal?: NodeJS.Signals): Promise<Ending>
}

export const PAGE_URL = /Open (http:\S+)/

export function startCommand(args: string[], cwd?: string): Started {
  const child = spawn(process.execPath, [CLI, ...args], { cwd, stdio: ['ignore', 'pipe', 'pipe'] })
  const output = { stdout: '', stderr: '' }
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text
    })
  }
  const ended = new Promise<Ending>((resolve) => child.on('close', (code) => resolve({ code, ...output })))
  return {
    ended,
    until: (pattern) =>
      new Promise((resolve, reject) => {
        const look = (): void => {
          const match = pattern.exec(output.stderr)
          if (match) resolve(match[1] ?? match[0])
        }
        child.stderr.on('data', look)
        look()
        ended.then(() => reject(new Error(`The command ended without ${pattern}:\n${output.stderr}`)))
      }),
    stop: (signal = 'SIGINT') => {
      child.kill(signal)
      return ended
    },
  }
}
