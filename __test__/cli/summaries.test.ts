import { expect, test } from 'vitest'
import { lapRows, presetsByLap } from '../../ts/cli/laps.ts'
import { gridText } from '../../ts/cli/sweep-grid.ts'
import { PAGE_URL } from '../support/process.ts'
import { fixture, get, lacksSignals, post, VIEW, workshop } from '../support/workshop.ts'

test('each lap is credited to the presets that drove it', () => {
  const history = [
    [0, 'long'],
    [0, 'steady'],
    [50, 'race'],
    [60, 'race'],
  ].map(([time, preset]) => ({ time, settings: { lane: { preset } } }))
  const presets = presetsByLap([40, 35, 33, 32], history)
  expect(presets).toEqual(['steady', 'steady+race', 'race', 'race'])
  expect(lapRows([40, 35, 33, 32], presets).map(([, text]) => text)).toEqual([
    '40.00 s with steady',
    '35.00 s with steady+race',
    '33.00 s, 32.00 s with race',
  ])
})

test.skipIf(lacksSignals)(
  'a summary names both presets after a live change, and the page sets the true delay',
  async () => {
    const command = workshop().start('drive', 'lake', '--preset', 'short', ...VIEW)
    const url = await command.until(PAGE_URL)
    const time = async () => (await get(url, 'status')).span?.[1] ?? 0
    await expect.poll(time, { timeout: 20_000 }).toBeGreaterThan(0)
    await post(url, 'preset', { preset: 'classic' })
    await post(url, 'delay', { delay: 0.2 })
    await expect.poll(time, { timeout: 20_000 }).toBeGreaterThan((await time()) + 0.2)
    expect((await get(url, 'status')).delay).toBe(0.2)
    expect((await command.stop()).stdout).toMatch(/Controller +short, then classic,.*Live changes +1/s)
  },
)

test('--steps and --dt reach the controller, and a replay under another preset does not claim the incidents', async () => {
  const shop = workshop()
  await shop.run('drive', 'lake', '--preset', 'classic', '--steps', '12', '--dt', '0.08', '--record', 'run.jsonl')
  expect(shop.lines('run.jsonl')[0].settings.lane).toMatchObject({ steps: 12, dt: 0.08 })
  const same = await shop.run('replay', 'run.jsonl')
  expect([same.stdout, same.stderr]).toEqual([
    expect.stringMatching(/^Incidents +none/m),
    expect.not.stringContaining('note'),
  ])
  const { stdout } = await shop.run('replay', 'run.jsonl', '--preset', 'short')
  expect(stdout).toMatch(/Driven by +classic\nReplayed by +short, .*did not drive.*\nRecorded incidents +none/s)
})

test('a replay of version 1 says which controllers have changed since', async () => {
  const { changedSince, stderr } = await workshop().json('replay', fixture('highway'))
  expect(changedSince).toEqual(['lookahead planner'])
  expect(stderr).toContain('"lookahead planner" has changed since this was recorded')
})

test('a grid that is too wide for 80 columns goes on below, and loses no cell', () => {
  const axis = (name) => ({ name, values: [0.001234, 0.01, 0.1, 1, 10, 100, 1000, 1e4] })
  const grid = axis().values.map((_, i) =>
    axis().values.map((_, k) => ({ incidents: 0, lapSeconds: 100 + 10 * i + k, maxOffset: 1 })),
  )
  const text = gridText([axis('weights.accelerationChange'), axis('dt')], grid)
  expect(Math.max(...text.split('\n').map(({ length }) => length))).toBeLessThanOrEqual(80)
  expect(new Set(text.match(/1\d\d\.0 1\.0/g)).size).toBe(64)
})
