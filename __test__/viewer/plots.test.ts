import { describe, expect, test } from 'vitest'
import { skipsBrowser } from '../support/browser.ts'
import { get, VIEW, workshop } from '../support/workshop.ts'
import { eventually, LAPTOP, PHONE, usePages } from './pages.ts'

describe.skipIf(skipsBrowser)('the plots in Chromium', () => {
  const open = usePages()

  /** Two recorded laps, paused at 30 s with the plots on 10 to 30 s. */
  async function openLaps(device) {
    const shop = workshop()
    await shop.run('drive', 'lake', '--preset', 'classic', '--laps', '2', '--record', 'laps.jsonl')
    const opened = await open(shop.start('replay', 'laps.jsonl', ...VIEW), device)
    const { page, text, url } = opened
    await text('#progress').toContain('no difference')
    await page.fill('#timeline', '30')
    await page.locator('#timeline').blur()
    const snapshotAt = async (time) =>
      (await get(url, `snapshots?after=${time - 0.2}&until=${time}`)).findLast((one) => one.time <= time)
    const values = () => page.locator('#plots .own').allInnerTexts()
    /** The speed, the offset and the steering on the page are the run's at this time. */
    const expectValuesAt = async (time) => {
      const { speed, offset, steering } = await snapshotAt(time)
      const near = (value, digits) => expect.closeTo(value, digits - 0.01)
      await eventually(async () => (await values()).slice(0, 3).map(Number)).toEqual([
        near(speed / 0.44704, 1),
        near(offset, 2),
        near((steering * 180) / Math.PI, 1),
      ])
    }
    await expectValuesAt(30)
    const area = page.locator('#plots .u-over').nth(1)
    await area.scrollIntoViewIfNeeded()
    const { x, y, width, height } = await area.boundingBox()
    return { ...opened, expectValuesAt, point: (share) => ({ x: x + share * width, y: y + height / 2 }) }
  }
  const playheads = (page) =>
    page
      .locator('#plots .playhead')
      .evaluateAll((lines) => lines.map((line) => line.offsetLeft / (line.parentElement.clientWidth - 2)))

  test('a mouse hovers, seeks and zooms', async () => {
    const { page, text, time, pixels, point, expectValuesAt } = await openLaps(LAPTOP)
    const move = (share) => page.mouse.move(point(share).x, point(share).y)
    expect(await pixels('marker')).toBe(0)
    await move(0.4)
    await text('#notice').toMatch(/^At 0:1(7\.9|8\.[01])\./)
    const hovered =
      10 + 20 * Number(await page.locator('#plots').evaluate((plots) => plots.style.getPropertyValue('--hover')))
    await expectValuesAt(hovered + 1e-6)
    await eventually(() => pixels('marker')).toBeGreaterThan(30)
    expect(await time()).toBe(30)
    await page.mouse.move(5, 5)
    await expectValuesAt(30)
    await eventually(() => pixels('marker')).toBe(0)

    await page.mouse.click(point(0.5).x, point(0.5).y)
    await eventually(time).toBeCloseTo(20, 0)
    await expectValuesAt(await time())
    await move(0.45)
    await page.mouse.down()
    await move(0.65)
    await page.mouse.up()
    await text('#span').toBe('Plots: 4 s')
    await eventually(() => playheads(page)).toEqual(Array(6).fill(expect.closeTo(0.25, 1)))
    await page.mouse.click(point(0.75).x, point(0.75).y)
    await eventually(time).toBeCloseTo(22, 0)
    await page.click('#unzoom')
    await text('#span').toBe('Plots: 20 s')
  })

  test('a finger seeks and zooms on a phone, and picks the ghost', async () => {
    const { page, text, time, pixels, point, expectValuesAt } = await openLaps(PHONE)
    await page.touchscreen.tap(point(0.5).x, point(0.5).y)
    await eventually(time).toBeCloseTo(20, 0)
    await expectValuesAt(await time())
    const session = await page.context().newCDPSession(page)
    const touch = (type, ...shares) =>
      session.send('Input.dispatchTouchEvent', { type, touchPoints: shares.map(point) })
    await touch('touchStart', 0.3)
    for (const share of [0.5, 0.6, 0.7]) await touch('touchMove', share)
    await text('#notice').toMatch(/^At 0:2[34]\./)
    await eventually(() => pixels('marker')).toBeGreaterThan(10)
    await touch('touchEnd')
    await eventually(() => page.textContent('#span')).toBe('Plots: 8 s')

    await page.tap('#marks .lap')
    await page.selectOption('#ghost', 'lap')
    await text('#ghost-state').toMatch(/^run 1, lap 1, (level|0\.\d s behind)/)
    await text('.values .ghost').toMatch(/^ghost \d/)
  })

  test('the keyboard does the same, and shows the previous lap as a ghost', async () => {
    const { page, text, time, pixels, expectValuesAt } = await openLaps(LAPTOP)
    await page.keyboard.press('ArrowLeft')
    await eventually(time).toBeLessThan(30)
    await expectValuesAt(await time())
    for (const [key, span] of [
      ['z', 10],
      ['0', 20],
      ['x', 40],
    ]) {
      await page.keyboard.press(key)
      await text('#span').toBe(`Plots: ${span} s`)
    }

    expect(await page.locator('#ticks .lap').count()).toBe(1)
    await page.keyboard.press('n')
    await eventually(time).toBeGreaterThan(55)
    const line = await time()
    await page.keyboard.press('Shift+ArrowRight')
    await eventually(time).toBeCloseTo(line + 5)
    expect(await pixels('ghost', '#plots canvas')).toBe(0)
    await page.keyboard.press('g')
    // The first lap began from rest.
    await text('#ghost-state').toMatch(/^run 1, lap 1, [12]\.\d s behind/)
    await eventually(() => pixels('ghost', '#plots canvas')).toBeGreaterThan(20)
    await page.keyboard.press('-')
    await page.keyboard.press('-')
    await eventually(() => pixels('ghost')).toBeGreaterThan(10)
  })
})
