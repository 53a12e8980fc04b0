import { describe, expect, test } from 'vitest'
import { skipsBrowser } from '../support/browser.ts'
import { get, post, VIEW, workshop } from '../support/workshop.ts'
import { enter, eventually, LAPTOP, PHONE, usePages } from './pages.ts'

const MPH = 0.44704

/** Lets the drive run on for `seconds`, pauses it, and gives the snapshots of its last second. */
async function driveOn(url, seconds) {
  const end = async () => (await get(url, 'status')).span[1]
  const until = (await end()) + seconds
  await post(url, 'pace', { isPaused: false, rate: 16 })
  await expect.poll(end, { timeout: 60_000, interval: 10 }).toBeGreaterThan(until)
  await post(url, 'pace', { isPaused: true })
  return get(url, `snapshots?after=${until - 1}&until=${until}`)
}

/** A page that was paused stays where it was while `driveOn` runs. */
async function goTo(page, time) {
  await eventually(async () => Number(await page.getAttribute('#timeline', 'max'))).toBeGreaterThan(time + 0.01)
  await page.fill('#timeline', String(Number(time.toFixed(2))))
}

/** As one who has no mouse: Tab on to the control, and press a key there. */
async function byKeys(page, label, key) {
  const isThere = () =>
    page.getByLabel(label, { exact: true }).evaluate((control) => control === document.activeElement)
  for (let presses = 0; !(await isThere()); presses++) {
    expect(presses, `Tab reaches ${label}`).toBeLessThan(60)
    await page.keyboard.press('Tab')
  }
  await page.keyboard.press(key)
}

describe.skipIf(skipsBrowser).each([
  ['a laptop, by keyboard', LAPTOP, (page, label) => byKeys(page, `${label} slider`, 'ArrowRight')],
  ['a phone', PHONE, enter],
])('the live controls on %s', (_, device, set) => {
  const open = usePages()

  test('N, dt, the latency and its compensation change the drive, and the run before is the ghost', async () => {
    const command = workshop().start('drive', 'lake', '--preset', 'classic', '--jitter', '0', '--delay', '110', ...VIEW)
    const { page, url, text, pixels } = await open(command, device)
    await driveOn(url, 4)
    await text('#horizon-length').toBe('10 steps, to 1.00 s ahead')
    await set(page, 'speed in mph', '50')
    await set(page, 'steps N', '11')
    await set(page, 'step dt in s', '0.105')
    await set(page, 'latency in ms', '120')
    await set(page, 'compensate in ms', '110')
    if (device === PHONE) await page.selectOption('#compensation', 'substep')
    else await byKeys(page, 'compensate by', 'ArrowDown')
    await eventually(async () => (await get(url, 'status')).lane.compensation).toBe('substep')
    expect((await get(url, 'status')).delay).toBe(0.12)
    await text('#marks').toMatch(/50 mph.*11.*0\.105.*latency 120 ms.*110 ms.*substep/s)

    const [last] = await driveOn(url, 1)
    expect(last).toMatchObject({ latency: 0.11, targetSpeed: expect.closeTo(50 * MPH), horizon: { dt: 0.105 } })
    await goTo(page, last.time + 0.01)
    await text('#horizon-length').toBe('11 steps, to 1.16 s ahead')
    await enter(page, 'latency in ms', '300')
    await text('#marks').toContain('latency 300 ms')
    const [one, next] = await driveOn(url, 2)
    expect(next.time - one.time).toBeCloseTo(0.31, 1)

    await post(url, 'pace', { rate: 1 })
    await page.click('#restart')
    // The throttle is at its limit only while the car moves off, so the page is held there.
    await text('#marks').toContain('run 2')
    const { time } = (await get(url, 'marks')).find(({ text }) => text === 'run 2')
    await goTo(page, time + 0.7)
    await text('#ghost-state').toMatch(/^run 1, lap 1, /)
    await text('#binding').toMatch(/^At the limit: acceleration, steps? 0/)
    await eventually(() => pixels('plan', '#horizon canvas')).toBeGreaterThan(20)
    await text('.values .ghost').toMatch(/^ghost \d/)
  })

  test("the highway's speed and time gap change the drive", async () => {
    const { page, url, text } = await open(workshop().start('drive', 'highway', '--speed', '19', ...VIEW), device)
    await text('#state').toContain('lane')
    await set(page, 'speed cap in mph', '20')
    await set(page, 'time gap in s', '0.1')
    await eventually(async () => (await get(url, 'config')).highway).toMatchObject({ maxSpeed: 8.9408, timeGap: 0.1 })
    await text('#marks').toMatch(/20 mph.*0\.1 s/s)
    await enter(page, 'speed cap in mph', '30')
    await text('#marks').toContain('30 mph')
    const [{ speed }] = await driveOn(url, 10)
    expect(Math.abs(speed / MPH - 29.5)).toBeLessThan(1)
    await enter(page, 'time gap in s', '99')
    await text('#error').toContain('timeGap must be a number')
  })
})
