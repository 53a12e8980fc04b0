import { copyFileSync, writeFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { skipsBrowser } from '../support/browser.ts'
import { dial, fixture, get, SERVE, SERVE_PORT, VIEW, workshop } from '../support/workshop.ts'
import { enter, eventually, usePages } from './pages.ts'

describe.skipIf(skipsBrowser)('the page in Chromium', () => {
  const open = usePages()

  test('the lake shows the road, the plan, the plots and the costs, and pauses from the keyboard', async () => {
    const { page, url, text, time, pixels } = await open(workshop().start('drive', 'lake', ...VIEW))
    await page.keyboard.press(']')
    await page.keyboard.press(']')
    await eventually(async () => (await get(url, 'status')).pace.rate).toBe(4)
    await eventually(time).toBeGreaterThan(4)
    await page.keyboard.press(' ')
    await text('#play').toBe('Play')
    expect((await get(url, 'status')).pace.isPaused).toBe(true)
    for (const name of ['asphalt', 'car', 'plan']) expect(await pixels(name), name).toBeGreaterThan(50)
    const titles = await page.locator('#plots h2').allTextContents()
    expect(titles.join()).toMatch(/Speed.*Offset.*Steering.*Throttle.*Acceleration.*Control step/)
    expect(await page.locator('#plots .uplot canvas').count()).toBe(6)
    const shares = (await page.locator('.share').allTextContents()).map(Number.parseFloat)
    expect(Math.abs(shares.reduce((sum, share) => sum + share) - 100)).toBeLessThanOrEqual(4)

    const [paused, { span }] = [await time(), await get(url, 'status')]
    await page.keyboard.press('ArrowLeft')
    await eventually(time).toBeLessThan(paused)
    expect((await get(url, 'status')).span).toEqual(span)
    await page.keyboard.press('End')
    await eventually(time).toBeGreaterThan(span[1])
  })

  test('the highway shows the traffic at its size, a closed lane, the state, and why candidates were rejected', async () => {
    const flags = ['--trucks', '--layout', 'on-ramp']
    const { page, url, text, pixels } = await open(workshop().start('drive', 'highway', ...flags, ...VIEW))
    await page.selectOption('#rate', '8')
    await text('#state').toMatch(/\((KL|P?LC[LR])\), .*lane \d/)
    await text('#candidates .chosen').toContain('chosen')
    await text('#candidates tr:not(.chosen) td:last-child').toMatch(/\w+ \w+/)
    await eventually(() => pixels('traffic')).toBeGreaterThan(50)
    await eventually(() => pixels('closure')).toBeGreaterThan(20)
    const lengths = (await get(url, 'snapshots?after=0&until=60')).flatMap(({ cars }) =>
      cars.map(({ length }) => length),
    )
    expect([Math.min(...lengths) < 5, Math.max(...lengths) > 8]).toEqual([true, true])
    expect(await page.isVisible('#preset')).toBe(false)
  })

  test('a weight that is changed on the page alters the driving, and is saved for --config', async () => {
    const shop = workshop()
    const command = shop.start(...SERVE, '--preset', 'classic', ...VIEW)
    const { page, text, pixels } = await open(command)
    await text('#notice').toContain('Waiting for the simulator')
    expect(await page.isVisible('#inferred')).toBe(true)
    const car = await dial(await command.until(SERVE_PORT))
    await car.drive(120)
    const cruising = car.simulation.observe().speed
    await eventually(() => pixels('asphalt')).toBeGreaterThan(50)

    // Paused, so that nothing but the refusal makes the page draw again.
    await page.click('#play')
    await text('#play').toBe('Play')
    await enter(page, 'acceleration weight', '-1')
    await text('#error').toContain('weights.acceleration must be a number from 0')
    await eventually(() => page.getByLabel('acceleration weight', { exact: true }).inputValue()).toBe('5')
    await enter(page, 'acceleration weight', '200')
    await text('#marks').toContain('acceleration weight 200')
    expect(await page.isVisible('#error')).toBe(false)
    await car.drive(120)
    expect(car.simulation.observe().speed).toBeLessThan(cruising / 2)

    await page.selectOption('#preset', 'race')
    await enter(page, 'offset weight', '33')
    await enter(page, 'speed in mph', '50')
    await text('#marks').toContain('speed cap 50 mph')
    const save = async (name) => {
      const [download] = await Promise.all([page.waitForEvent('download'), page.click('#save')])
      await download.saveAs(shop.path(name))
      return JSON.parse(shop.text(name)).lane
    }
    expect(await save('race.json')).toMatchObject({ preset: 'race', maxSpeed: 22.352, weights: { offset: 33 } })
    const { preset, topMph } = await shop.json('drive', 'lake', '--config', 'race.json')
    expect([preset, Math.abs(topMph - 50) < 3]).toEqual(['race', true])

    await page.selectOption('#preset', 'classic')
    await text('#marks').toContain('preset classic')
    expect((await save('classic.json')).weights.acceleration).toBe(200)
  })

  test('a drive that has ended can be restarted from the page', async () => {
    const shop = workshop()
    writeFileSync(shop.path('astray.json'), '{"lane":{"preset":"classic","targetCte":-20}}')
    const { page, text } = await open(shop.start('drive', 'lake', '--config', 'astray.json', ...VIEW))
    await page.selectOption('#rate', '16')
    await text('#notice').toMatch(/off the road.*The drive is over/)
    await page.selectOption('#preset', 'steady')
    await page.click('#restart')
    await text('#marks').toMatch(/off the road.*preset steady.*run 2/s)
    await eventually(async () => Number(await page.innerText('#speed'))).toBeGreaterThan(50)
    await text('#incident-count').toBe('1 incident')
    await page.keyboard.press(' ')
    await text('#play').toBe('Play')
    expect(await page.innerText('#marks')).not.toContain('run 3')
  })

  test("a replay's timeline jumps to its incident, by the list and by the keys", async () => {
    const shop = workshop()
    const flags = ['--preset', 'classic', '--speed', '110']
    const { incidents } = await shop.json('drive', 'lake', ...flags, '--track', 'hairpins', '--record', 'crash.jsonl')
    const { page, text, time } = await open(shop.start('replay', 'crash.jsonl', ...VIEW))
    await text('#progress').toContain('no difference')
    await page.click('#marks .incident')
    await text('#notice').toBe('Incident: off the road.')
    expect(Math.abs((await time()) - incidents[0].time)).toBeLessThan(0.2)
    await eventually(async () => Number(await page.innerText('#speed'))).toBeGreaterThan(30)
    await page.keyboard.press('Home')
    await text('#speed').toBe('0')
    await page.keyboard.press('n')
    await text('#notice').toBe('Incident: off the road.')
    await page.fill('#timeline', '3')
    await text('#clock').toMatch(/^0:03\.0/)
    expect(await page.isVisible('#preset')).toBe(false)
  })

  test("a user's own term has its share, and its parameter a dial", async () => {
    const shop = workshop()
    const model = { parameters: { care: 0 }, costs: { crawl: 'care * v^2' } }
    writeFileSync(shop.path('own.json'), JSON.stringify({ lane: { preset: 'classic', model } }))
    const { page, url, text } = await open(shop.start('drive', 'lake', '--config', 'own.json', ...VIEW))
    await text('.plain').toMatch(/^crawl\s+0%$/)
    await enter(page, 'care', '1')
    await text('.plain').toMatch(/^crawl\s+[1-9]\d%$/)
    await page.selectOption('#preset', 'long')
    await eventually(async () => (await get(url, 'config')).lane).toMatchObject({ preset: 'long', model })
  })

  test("a model car's path is drawn with its reverse, is tuned live, and has a recording for a ghost", async () => {
    const shop = workshop()
    writeFileSync(shop.path('bay.csv'), 'x,y,speed\n0,0,1\n1,0,1\n2,0,1\n3,0,-0.5\n2.5,0,-0.5\n2,-0.1,-0.5\n1.5,-0.4,0')
    const drive = ['drive', 'path', '--track', 'bay.csv', '--wheelbase', '0.27']
    await shop.run(...drive, '--speed', '1', '--record', 'slow.jsonl')
    const { page, url, text, pixels } = await open(shop.start(...drive, '--ghost', 'slow.jsonl', ...VIEW))
    await enter(page, 'steps N', '12')
    await text('#horizon-length').toMatch(/^12 steps/)
    await text('#ghost-state').toMatch(/^slow\.jsonl, .* behind/)
    await page.selectOption('#rate', '16')
    await text('#notice').toContain('The drive is over')
    const { time } = (await get(url, 'snapshots?after=0&until=99')).find(({ speed }) => speed < -0.45)
    await page.fill('#timeline', String(time))
    await text('#solve').toMatch(/^reversing/)
    await text('.speed').toBe('-0.5 m/s')
    expect(await pixels('car')).toBeGreaterThan(500)
    const { legs, signs } = (await get(url, 'scenery')).sites.path
    expect([legs.map(({ isReverse }) => isReverse), signs.map(({ text }) => text)]).toEqual([
      [false, true],
      ['stop', 'end'],
    ])
  })

  test('markup in a file name or in an incident stays text', async () => {
    const shop = workshop()
    const markup = '<img src=x onerror=alert(1)>'
    // Windows allows no angle bracket in a name.
    const name = process.platform === 'win32' ? '&lt;b&gt;.jsonl' : `${markup}.jsonl`
    copyFileSync(fixture('lake'), shop.path(name))
    writeFileSync(shop.path(name), shop.text(name).replace('off the road', markup))
    const { page, text } = await open(shop.start('replay', name, ...VIEW))
    await text('#title').toBe(name)
    await text('#marks .incident span').toBe(markup)
    expect(await page.title()).toContain(name)
    expect(await page.locator('img').count()).toBe(1)
  })
})
