import { spawnSync } from 'node:child_process'
import { linkSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { CLI, PAGE_URL } from '../support/process.ts'
import { hasShared, sharedPath } from '../support/shared.ts'
import { dial, lacksSignals, post, SERVE, SERVE_PORT, VIEW, workshop } from '../support/workshop.ts'

test('a served run replays with no difference, with live changes, connections that overlap, and a kill', async () => {
  const shop = workshop()
  const command = shop.start(...SERVE, '--record', 'run.jsonl', ...VIEW)
  const [url, port] = [await command.until(PAGE_URL), await command.until(SERVE_PORT)]
  const first = await dial(port)
  await first.drive(50)
  await post(url, 'lane', { weights: { offset: 50 } })
  const second = await dial(port)
  await Promise.all([first.drive(50), second.drive(50)])
  await first.leave()
  await post(url, 'preset', { preset: 'classic' })
  await second.drive(50)
  await second.ask('42["telemetry",{"ptsx":"broken"}]')
  expect(await second.ask('42["telemetry",null]')).toBe('42["manual",{}]')
  await command.stop('SIGKILL')

  expect(shop.text('run.jsonl')).not.toContain('manual')
  const report = await shop.json('replay', 'run.jsonl')
  expect(report).toMatchObject({ connections: 2, changes: 2, frames: 201, compared: 201, differing: 0, faults: 1 })
  expect(report).toMatchObject({ code: 1, incidents: [{ text: expect.stringMatching(/^no plan: .*"ptsx"/) }] })
})

test.skipIf(!hasShared)('a referee run of both scenes replays with no difference and no incident', async () => {
  const shop = workshop()
  const command = shop.start(
    ...SERVE,
    '--map',
    sharedPath('data/udacity/highway_map.csv'),
    '--record',
    'run.jsonl',
    ...VIEW,
  )
  const port = await command.until(SERVE_PORT)
  const referee = (...args) =>
    spawnSync(process.execPath, [sharedPath('referee/referee.mjs'), ...args, '--port', port]).status
  expect(referee('lake', '--laps', '1')).toBe(0)
  await post(await command.until(PAGE_URL), 'preset', { preset: 'classic' })
  expect([referee('lake', '--laps', '1'), referee('highway', '--miles', '0.15')]).toEqual([0, 0])
  await command.stop()
  expect(await shop.json('replay', 'run.jsonl')).toMatchObject({ code: 0, connections: 3, changes: 1, differing: 0 })
})

test('no file is replaced unasked, and an input never', async () => {
  const shop = workshop()
  writeFileSync(shop.path('mine.json'), '{}')
  linkSync(shop.path('mine.json'), shop.path('link.json'))
  const refusals = [
    [['--record', 'mine.json'], 'add --force'],
    [['--record', 'link.json', '--force', '--config', 'mine.json'], 'also an input'],
    [['--record', 'mine.json', '--force', '--track', 'missing.csv'], 'no such file'],
    [['--record', 'nowhere/run.jsonl'], 'no such file or folder'],
    [['--record', '.', '--force'], 'is a folder'],
    [['--record', ''], 'is empty'],
  ]
  for (const [flags, message] of refusals) {
    expect(await shop.run('drive', 'lake', ...flags)).toEqual({
      code: 2,
      stdout: '',
      stderr: expect.stringContaining(message),
    })
  }
  expect(shop.text('mine.json')).toBe('{}')
  await shop.run('drive', 'lake', '--record', 'mine.json', '--force')
  expect(shop.lines('mine.json')[0]).toMatchObject({ format: 'roadhold-recording', version: 2, source: 'drive' })
})

test.skipIf(lacksSignals)('Ctrl-C closes the recording and prints the summary', async () => {
  const shop = workshop()
  const command = shop.start('drive', 'lake', '--laps', '100000', '--record', 'run.jsonl', '--json')
  await command.until(/lap 1 of/)
  const { interrupted, frames } = JSON.parse((await command.stop()).stdout)
  const lines = shop.lines('run.jsonl')
  expect([interrupted, lines.length, lines.at(-1).type]).toEqual([true, frames + 3, 'close'])
})

test.skipIf(process.platform === 'win32')('a real write error ends the recording and not the drive', async () => {
  const shop = workshop()
  const script = 'ulimit -f 100; exec "$0" "$1" drive lake --record run.jsonl --json'
  const { status, stdout, stderr } = spawnSync('sh', ['-c', script, process.execPath, CLI], {
    cwd: shop.folder,
    encoding: 'utf8',
  })
  expect([status, JSON.parse(stdout).lapSeconds.length]).toEqual([2, 1])
  const [, frames] = /error: Recorded only the first (\d+) frames.*cut it short.\n$/.exec(stderr)
  expect(await shop.json('replay', 'run.jsonl')).toMatchObject({ code: 0, frames: Number(frames), differing: 0 })
})
