// Opens a command's page in Chromium, for one test.
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest'
import { launchBrowser } from '../support/browser.ts'
import { PAGE_URL } from '../support/process.ts'

export const LAPTOP = { viewport: { width: 1280, height: 720 }, colorScheme: 'dark' }
export const PHONE = { viewport: { width: 360, height: 740 }, colorScheme: 'light', hasTouch: true, isMobile: true }

export const eventually = (read) => expect.poll(read, { timeout: 30_000 })

export async function enter(page, label, value) {
  const box = page.getByLabel(label, { exact: true })
  await box.fill(value)
  await box.press('Enter')
}

/** Every test also fails on a console error, on a request to anywhere else, and on a page wider than its window. */
export function usePages() {
  let browser: Browser
  beforeAll(async () => {
    browser = await launchBrowser()
  })
  afterAll(() => browser?.close())

  return async (command, device = LAPTOP) => {
    const url = await command.until(PAGE_URL)
    const page = await browser.newPage(device)
    const faults = []
    page.on('console', (message) => faults.push(message.text()))
    page.on('pageerror', (error) => faults.push(error.message))
    page.on('request', (request) => request.url().startsWith(url) || faults.push(request.url()))
    onTestFinished(async () => {
      const width = await page.evaluate(() => document.documentElement.scrollWidth)
      await page.close()
      expect({ faults, width }).toEqual({ faults: [], width: device.viewport.width })
    })
    await page.goto(url)
    await page.waitForSelector('#mode:not(:empty)')
    return {
      url,
      page,
      text: (selector) => eventually(() => page.locator(selector).first().innerText()),
      time: async () => Number(await page.inputValue('#timeline')),
      pixels: (name, selector = '#scene') => page.locator(selector).first().evaluate(countPixels, name),
    }
  }
}

/** How many of a canvas's pixels have this colour of the theme, however faint. It runs in the page. */
function countPixels(canvas, name) {
  const hex = getComputedStyle(canvas).getPropertyValue(`--${name}`)
  const wanted = [1, 3, 5].map((at) => Number.parseInt(hex.slice(at, at + 2), 16))
  // From a copy, as Chromium warns of a canvas that is read more than once.
  const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d')
  copy.drawImage(canvas, 0, 0)
  const { data } = copy.getImageData(0, 0, canvas.width, canvas.height)
  let count = 0
  for (let i = 0; i < data.length; i += 4)
    count += Number(data[i + 3] > 0 && wanted.every((value, channel) => Math.abs(data[i + channel] - value) <= 2))
  return count
}
