// The pictures of the viewer, each from a real drive in Chromium.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import type { Page } from 'playwright-core'
import { launchBrowser } from '../../__test__/support/browser.ts'
import { PAGE_URL, startCommand } from '../../__test__/support/process.ts'
import { picturePath } from './svg.ts'
import { tutorialFile } from './tutorial.ts'

const WINDOW = { width: 1280, height: 720 }
/** The plots' span, in s. It is driven at real time, so that the control step's time is what a user would see. */
const PLOTTED = 20
/** The page needs a moment to fetch and draw after a jump, in ms. */
const SETTLE = 1000

const endOf = async (page: Page): Promise<number> => Number(await page.getAttribute('#timeline', 'max'))

async function driveTo(page: Page, seconds: number, rate: number): Promise<void> {
  await page.selectOption('#rate', String(rate))
  while ((await endOf(page)) < seconds && !(await page.innerText('#notice')).includes('is over'))
    await page.waitForTimeout(100)
}

async function showMoment(page: Page, time: number): Promise<void> {
  await driveTo(page, time - PLOTTED, 8)
  await driveTo(page, time + 3, 1)
  await page.fill('#timeline', String(Number(time.toFixed(2))))
  await page.locator('#timeline').blur()
}

interface Shot {
  args: string[]
  colorScheme: 'dark' | 'light'
  files?: Record<string, string>
  act(page: Page): Promise<void>
}

async function shoot(name: string, { args, colorScheme, files = {}, act }: Shot): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'roadhold-'))
  for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content)
  const browser = await launchBrowser()
  const command = startCommand(['drive', ...args, '--view', '--view-port', '0'], folder)
  try {
    const page = await browser.newPage({ viewport: WINDOW, colorScheme })
    await page.goto(await command.until(PAGE_URL))
    await page.waitForSelector('#mode:not(:empty)')
    await act(page)
    await page.mouse.move(0, 0)
    await page.waitForTimeout(SETTLE)
    await page.screenshot({ path: picturePath(name) })
  } finally {
    await command.stop()
    await browser.close()
    rmSync(folder, { recursive: true })
  }
}

export const shootLake = (): Promise<void> =>
  shoot('viewer-lake.png', {
    args: ['lake', '--preset', 'classic'],
    colorScheme: 'dark',
    act: (page) => showMoment(page, 25.3),
  })

/** A run with a horizon that is too short, and then the mended run beside its ghost. */
export const shootGhost = (): Promise<void> =>
  shoot('viewer-ghost.png', {
    args: ['lake', '--preset', 'classic', '--steps', '5'],
    colorScheme: 'light',
    act: async (page) => {
      await driveTo(page, Number.POSITIVE_INFINITY, 8)
      const restart = await endOf(page)
      await page.selectOption('#rate', '1')
      await page.getByLabel('steps N', { exact: true }).fill('10')
      await page.click('#restart')
      await page.getByText('run 2', { exact: true }).waitFor()
      await showMoment(page, restart + 18.2)
      for (const key of '---') await page.keyboard.press(key)
    },
  })

export const shootPath = (): Promise<void> =>
  shoot('viewer-path.png', {
    args: ['path', '--track', 'park.csv'],
    colorScheme: 'light',
    files: { 'park.csv': tutorialFile('park.csv') },
    act: (page) => showMoment(page, 19),
  })

export const shootHighway = (): Promise<void> =>
  shoot('viewer-highway.png', {
    args: ['highway', '--tyres', '--trucks', '--layout', 'on-ramp', '--seed', '6'],
    colorScheme: 'dark',
    act: (page) => showMoment(page, 40.4),
  })
