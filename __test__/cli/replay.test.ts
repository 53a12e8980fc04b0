import { appendFileSync, copyFileSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { csvCell } from '../../ts/replay/csv.ts'
import { compareReplies } from '../../ts/replay/difference.ts'
import { Lookout } from '../../ts/replay/lookout.ts'
import { resolveSettings } from '../../ts/settings.ts'
import { builtInCircuit } from '../../ts/sim/lake/circuits.ts'
import { fixture, workshop } from '../support/workshop.ts'

const logOf = (lines) => lines.flatMap(({ frame, reply }) => (frame ? [`${frame}\r\n${reply}\r\n`] : [])).join('')

test('a recording needs no other file, and differs only when the settings do', async () => {
  const shop = workshop()
  const { x, y } = builtInCircuit('oval')
  writeFileSync(
    shop.path('track.csv'),
    `x_m,y_m,w_tr_right_m,w_tr_left_m\n${x.map((_, i) => `${x[i]},${y[i]},6,3`).join('\n')}`,
  )
  const { frames } = await shop.json(
    'drive',
    'lake',
    '--preset',
    'race',
    '--speed',
    '80',
    '--laps',
    '2',
    '--track',
    'track.csv',
    '--record',
    'run.jsonl',
  )
  writeFileSync(shop.path('track.csv'), 'gone')
  writeFileSync(shop.path('same.json'), '{"lane":{"racingLine":true}}')
  writeFileSync(shop.path('other.json'), '{"lane":{"weights":{"steeringChange":10}}}')
  const replay = (...flags) => shop.json('replay', 'run.jsonl', ...flags)
  for (const flags of [[], ['--preset', 'race', '--config', 'same.json']]) {
    expect(await replay(...flags)).toMatchObject({ code: 0, source: 'drive', frames, compared: frames, differing: 0 })
  }
  for (const flags of [
    ['--config', 'other.json'],
    ['--preset', 'classic'],
  ]) {
    expect(await replay(...flags)).toMatchObject({
      code: 1,
      differences: { 0: { text: expect.stringMatching(/was .*, is /) } },
    })
  }
})

test('the highway replays from its recording, and from a raw log once it has the map', async () => {
  const shop = workshop()
  await shop.run('drive', 'highway', '--miles', '0.1', '--record', 'run.jsonl')
  expect(await shop.json('replay', 'run.jsonl')).toMatchObject({ code: 0, differing: 0 })
  expect((await shop.json('replay', 'run.jsonl', '--speed', '30')).largestDifference.path).toBeGreaterThan(0.01)
  const lines = shop.lines('run.jsonl')
  writeFileSync(shop.path('log.txt'), logOf(lines))
  expect(await shop.run('replay', 'log.txt')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/line 1: .*--map/),
  })
  writeFileSync(shop.path('highway_map.csv'), lines[0].map.x.map((x, i) => `${x} ${lines[0].map.y[i]}`).join('\n'))
  expect(await shop.json('replay', 'log.txt')).toMatchObject({
    code: 0,
    source: 'log',
    compared: lines.length - 3,
    differing: 0,
  })
})

test('a raw log from PowerShell replays under the flags, and a cut end gets a note', async () => {
  const shop = workshop()
  const { frames, lapSeconds } = await shop.json('drive', 'lake', '--preset', 'classic', '--record', 'run.jsonl')
  writeFileSync(
    shop.path('log.txt'),
    `\ufeffConnected!!!\r\n${logOf(shop.lines('run.jsonl'))}42["telemetry",{"pt`,
    'utf16le',
  )
  const report = await shop.json('replay', 'log.txt', '--preset', 'classic')
  expect(report).toMatchObject({ code: 0, compared: frames, differing: 0, cutLine: 2 * frames + 2 })
  expect(report.stderr).toContain(`ends in the middle of line ${2 * frames + 2}`)
  expect(Math.abs(report.seconds - lapSeconds[0])).toBeLessThan(1)
  appendFileSync(shop.path('log.txt'), '\r\n', 'utf16le')
  expect(await shop.run('replay', 'log.txt')).toMatchObject({ code: 2, stdout: '' })
})

test('--csv holds the series and the incident, and replaces nothing unasked', async () => {
  const shop = workshop()
  const drive = await shop.json(
    'drive',
    'lake',
    '--preset',
    'classic',
    '--speed',
    '110',
    '--track',
    'hairpins',
    '--record',
    'run.jsonl',
  )
  expect((await shop.run('replay', 'run.jsonl', '--csv', 'run.csv')).code).toBe(1)
  const [names, ...rows] = shop
    .text('run.csv')
    .trim()
    .split('\n')
    .map((line) => line.split(','))
  const column = (name) => rows.map((row) => row[names.indexOf(name)])
  expect(rows.map((row) => row.length)).toEqual(Array(drive.frames + 1).fill(names.length))
  expect(Math.max(...column('speed_m_s')) / 0.44704 / drive.topMph).toBeCloseTo(1, 1)
  // At full throttle from rest, the car's power less a little drag.
  expect(Number(column('acceleration_m_s2')[4])).toBeCloseTo(5.3, 0)
  expect([column('incident').at(-1), Number(column('time_s').at(-1))]).toEqual([
    '"off the road"',
    drive.incidents[0].time,
  ])

  const recording = shop.text('run.jsonl')
  expect((await shop.run('replay', 'run.jsonl', '--csv', 'run.csv')).stderr).toContain('add --force')
  expect((await shop.run('replay', 'run.jsonl', '--csv', './run.jsonl', '--force')).stderr).toContain('also an input')
  expect(shop.text('run.jsonl')).toBe(recording)
})

test("a file's text stays text in the terminal and in CSV", async () => {
  const shop = workshop()
  copyFileSync(fixture('lake'), shop.path('run.jsonl'))
  writeFileSync(shop.path('run.jsonl'), shop.text('run.jsonl').replace('off the road', '=1+1\\u001b[2J'))
  expect((await shop.run('replay', 'run.jsonl', '--csv', 'run.csv')).stdout).toContain('=1+1?[2J')
  expect(shop.text('run.csv')).toContain(`,"'=1+1 [2J",`)
  expect(['-2', '\t@a', 'a;+b', 'say "x"', -2].map(csvCell)).toEqual([
    `"'-2"`,
    `"' @a"`,
    `"a;'+b"`,
    '"say ""x"""',
    '-2',
  ])
})

test.each(['missing.jsonl', '.'])('%s is refused', async (file) => {
  expect(await workshop().run('replay', file)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/no such file|is a folder/),
  })
})

test('replies differ only beyond the tolerance, and only in what moves the car', () => {
  const steer = (steering, drawn = 1) => `42["steer",{"steering_angle":${steering},"throttle":1,"mpc_x":[${drawn}]}]`
  const control = (...x) => `42["control",${JSON.stringify({ next_x: x, next_y: x.map(() => 0) })}]`
  const pairs = [
    [steer(0.5), steer(0.50009, 2), undefined],
    [steer(0.5), steer(0.5002), 'steering was 0.5000, is 0.5002'],
    [control(1, 2), control(1, 2.0009), undefined],
    [control(1, 2), control(1, 2.002), 'the paths are up to 0.002 m apart'],
    [control(1, 2), control(1), 'the path had 2 points, has 1'],
    [control(1), steer(0), 'the replies are of different kinds'],
  ]
  for (const [before, after, words] of pairs) expect(compareReplies(before, after).difference).toBe(words)
})

test("without a simulator's verdict, incidents are read off the frames, each once", () => {
  const lookout = new Lookout({ settings: resolveSettings({}) })
  const pose = { x: 0, y: 0, psi: 0 }
  const lake = (y) => ({ scene: 'lake', observation: { ...pose, y, waypoints: { x: [-5, 10, 30], y: [0, 0, 0] } } })
  const highway = (speed, d, ...cars) => ({
    scene: 'highway',
    observation: { ...pose, speed, cars },
    command: { decision: { d } },
  })
  const steps = [
    lake(2.4),
    lake(2.6),
    lake(3),
    highway(22, 6, { x: 0, y: 4 }, { x: 5, y: 0 }),
    highway(22, 6, { x: 3, y: 1 }),
    highway(23, 13),
    highway(22, 6, { x: 9, y: 0, length: 16 }),
  ]
  expect(steps.map((step) => lookout.inspect(1, { step }))).toEqual([
    [],
    ['off the road'],
    [],
    [],
    ['collision'],
    ['speeding', 'off the road'],
    ['collision'],
  ])
})
