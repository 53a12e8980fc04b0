// Makes the pictures of the viewer in docs/: npm run screenshots
import { fileURLToPath } from 'node:url'
import type { Page } from 'playwright-core'
import { launchBrowser } from '../__test__/support/browser.ts'
import { PAGE_URL, startCommand } from '../__test__/support/process.ts'

const WINDOW = { width: 1440, height: 810 }
/** The plots' span, in s. It is driven at real time, as a user would see it. */
const PLOTTED = 20
/** The page needs a moment to fetch and draw after a jump, in ms. */
const SETTLE = 1000

/** `time` is the moment to show, in s. */
const PICTURES = [
  { name: 'viewer-lake', args: ['lake', '--preset', 'race'], time: 68 },
  { name: 'viewer-highway', args: ['highway', '--hostile'], time: 21.2 },
]

async function driveTo(page: Page, seconds: number, rate: number): Promise<void> {
  await page.selectOption('#rate', String(rate))
  while (Number(await page.getAttribute('#timeline', 'max')) < seconds) await page.waitForTimeout(100)
}

const browser = await launchBrowser()
for (const { name, args, time } of PICTURES) {
  const command = startCommand(['drive', ...args, '--view', '--view-port', '0'])
  try {
    const page = await browser.newPage({ viewport: WINDOW, colorScheme: 'dark' })
    await page.goto(await command.until(PAGE_URL))
    await driveTo(page, time - PLOTTED, 8)
    await driveTo(page, time + 1, 1)
    await page.fill('#timeline', String(time))
    await page.locator('#timeline').blur()
    await page.waitForTimeout(SETTLE)
    await page.screenshot({ path: fileURLToPath(new URL(`../docs/${name}.png`, import.meta.url)) })
    await page.close()
  } finally {
    await command.stop()
  }
}
await browser.close()
