import { readdirSync, writeFileSync } from 'node:fs'
import { DOMParser } from '@xmldom/xmldom'
import { expect, test } from 'vitest'
import { plotOf } from '../../ts/files/plot.ts'
import { LOOP, OPEN, table } from '../files/paths.ts'
import { workshop } from '../support/workshop.ts'

function shopWith(points, cellsOf = (p) => [p.x, p.y], header = '') {
  const shop = workshop()
  writeFileSync(shop.path('path.csv'), `${header}\n${table(points, cellsOf)}`)
  return shop
}

const DRIVE = ['drive', 'path', '--track', 'path.csv']

test('an open path is driven to its end at its speeds, and the recording replays without the file', async () => {
  const shop = shopWith(OPEN, (p) => [p.x, p.y, p.yaw, p.speed])
  const drive = await shop.json(...DRIVE, '--record', 'run.jsonl', '--plot', 'run.svg', '--noise', '0.5')
  expect(drive).toMatchObject({ code: 0, closed: false, points: 60, metres: 118, wheelbase: 2.7, incidents: [] })
  expect([drive.maxOffset < 0.2, drive.endError < 0.2, Math.round(drive.topSpeed)]).toEqual([true, true, 8])
  expect(drive.stderr).toContain("note: path.csv: Column 3 matches the path's heading.")
  expect(shop.text('run.svg').match(/class="driven"/g)).toHaveLength(4)

  writeFileSync(shop.path('path.csv'), 'gone')
  const replay = await shop.json('replay', 'run.jsonl', '--csv', 'run.csv')
  expect(replay).toMatchObject({ code: 0, compared: drive.frames, differing: 0, recordedWith: ['path follower'] })
  expect(shop.text('run.csv')).toMatch(/,path,.*,following,.*,done,/s)
  expect((await shop.json('replay', 'run.jsonl', '--speed', '5')).largestDifference.acceleration).toBeGreaterThan(1)
})

test("a model's track gets a model's car, unless the flags or the configuration give one", async () => {
  const shop = shopWith(LOOP, (p) => [p.x / 4, p.y / 4, 1.1, 1.1])
  expect(await shop.json(...DRIVE, '--laps', '2')).toMatchObject({
    code: 0,
    closed: true,
    wheelbase: 0.33,
    lapSeconds: { length: 2 },
  })
  writeFileSync(shop.path('car.json'), '{ "path": { "car": { "wheelbase": 0.5 }, "maxSpeed": 2 } }')
  expect(await shop.json(...DRIVE, '--config', 'car.json')).toMatchObject({
    wheelbase: 0.5,
    topSpeed: expect.closeTo(2, 1),
  })
  const { code, stderr, incidents } = await shop.json(...DRIVE, '--wheelbase', '4')
  expect([code, incidents[0].kind]).toEqual([1, 'off the path'])
  expect(stderr).toContain('the car turns no tighter than')
})

test('a wrong call is refused before any file is written', async () => {
  const shop = shopWith(OPEN)
  for (const [flags, message] of [
    [['--plot', 'path.csv', '--force'], 'also an input'],
    [['--plot', 'a', '--record', './a'], 'the same file'],
    [['--laps', '2', '--plot', 'a', '--record', 'b'], 'driven once'],
    [['--open', '--closed'], 'cannot be used with'],
    [['--ghost', 'b'], 'Add --view'],
  ]) {
    expect(await shop.run(...DRIVE, ...flags)).toMatchObject({ code: 2, stderr: expect.stringContaining(message) })
  }
  expect(readdirSync(shop.folder)).toEqual(['path.csv'])
})

test("a file's name stays text in the plot", () => {
  const title = '</title><script>"&\x1b'
  const picture = plotOf(title, { x: [0, 10], y: [5, 5] }, [{ x: 0, y: 5, along: 0, offset: 0, speed: 0 }])
  const document = new DOMParser().parseFromString(picture, 'image/svg+xml')
  expect(document.getElementsByTagName('title')[0].textContent).toBe('</title><script>"&?')
  expect(picture).not.toMatch(/<script|NaN|Infinity/)
})
