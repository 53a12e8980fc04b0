// Starts the built command and a real Chromium, for the instruments' tests and for scripts/screenshot.ts.
import { spawn } from 'node:child_process'
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Browser } from 'playwright-core'

export const CLI = fileURLToPath(new URL('../../dist/cli.mjs', import.meta.url))

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe']
const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)))

/** CHROMIUM names a browser that is not on the PATH. */
export const chromiumPath = process.env.CHROMIUM || onPath.find((path) => existsSync(path))

/** CI must have a browser, so there the tests run and fail. */
export const skipsBrowser = !chromiumPath && process.env.CI !== 'true'

export async function launchBrowser(): Promise<Browser> {
  if (!chromiumPath) throw new Error('No Chromium was found. Install it, or set CHROMIUM to its path.')
  const { chromium } = await import('playwright-core')
  const offline = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic']
  return chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--no-first-run', ...offline] })
}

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
