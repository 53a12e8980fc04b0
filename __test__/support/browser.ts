// Starts a real Chromium, for the viewer's tests and for scripts/pictures.
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import type { Browser } from 'playwright-core'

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
