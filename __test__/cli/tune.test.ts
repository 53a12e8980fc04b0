import { spawnSync } from 'node:child_process'
import { readdirSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { hasShared, sharedPath } from '../support/shared.ts'
import { lacksSignals, SERVE, SERVE_PORT, workshop } from '../support/workshop.ts'

const CLASSIC = ['tune', '--preset', 'classic']

/** A start so shy of the throttle that any one generation improves on it. */
function sluggish(shop) {
  writeFileSync(shop.path('sluggish.json'), '{"lane":{"weights":{"acceleration":30}}}')
  return [...CLASSIC, '--config', 'sluggish.json']
}

test('classic is tuned to lap a tenth faster, which holds on the referee where there is one', async ({ skip }) => {
  const shop = workshop()
  const { code, file, before, after } = await shop.json(...CLASSIC)
  expect([code, file, after.incidents]).toEqual([0, 'tuned-classic.json', 0])
  expect(after.lapSeconds).toBeLessThan(0.9 * before.lapSeconds)
  const drive = await shop.json('drive', 'lake', '--config', file, '--seed', '99')
  expect(drive.lapSeconds[0]).toBeLessThan(0.9 * before.lapSeconds)

  skip(!hasShared, 'the referee is absent')
  const port = await shop.start(...SERVE, '--config', file).until(SERVE_PORT)
  for (const seed of ['1', '2']) {
    const { stdout } = spawnSync(process.execPath, [
      sharedPath('referee/referee.mjs'),
      'lake',
      '--port',
      port,
      '--seed',
      seed,
    ])
    expect(JSON.parse(stdout)).toMatchObject({ incidents: [], lapSeconds: { length: 3 } })
  }
})

test('a seed gives the same result on any number of threads', async () => {
  const shop = workshop()
  for (const threads of ['1', '3'])
    await shop.run(...sluggish(shop), '--generations', '2', '--threads', threads, '--out', threads)
  expect(shop.text('3')).toBe(shop.text('1'))
})

test.skipIf(lacksSignals)('Ctrl-C writes the best so far, and --speed is left as given', async () => {
  const shop = workshop()
  const command = shop.start(...sluggish(shop), '--speed', '50', '--generations', '10000', '--json')
  await command.until(/best lap/)
  expect(JSON.parse((await command.stop()).stdout)).toMatchObject({ interrupted: true, improved: true })
  expect(JSON.parse(shop.text('tuned-classic.json')).lane.targetSpeed).toBe(22.352)
})

test('where nothing holds, no file is written', async () => {
  const shop = workshop()
  const { code, stdout } = await shop.run(...CLASSIC, '--grip', '1', '--speed', '200', '--generations', '1')
  expect([code, readdirSync(shop.folder)]).toEqual([1, []])
  expect(stdout).toContain('no file is written')
})

test('a wrong call is refused before the search', async () => {
  const shop = workshop()
  writeFileSync(shop.path('tuned-classic.json'), '{}')
  const refusals = [
    [[], 'add --force'],
    [['--force', '--config', 'tuned-classic.json'], 'also an input'],
    [['--sweep', 'stepz,dt'], 'Did you mean "steps"?'],
    [['--sweep', 'dt,dt'], 'two different ones'],
  ]
  for (const [flags, message] of refusals) {
    const { code, stderr } = await shop.run(...CLASSIC, ...flags)
    expect([code, stderr.includes(message), stderr.includes('Tuning')]).toEqual([2, true, false])
  }
})

test('a sweep shows that a horizon of an eighth of a second fails where one second holds', async () => {
  const { axes, cells } = await workshop().json(...CLASSIC, '--sweep', 'steps,dt')
  const at = (steps, dt) => cells.find(({ values }) => values.steps === steps && values.dt === dt)
  expect(cells).toHaveLength(axes[0].values.length * axes[1].values.length)
  expect([at(5, 0.025).incidents, at(10, 0.1).incidents]).toEqual([4, 0])
})
