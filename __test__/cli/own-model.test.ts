// A configuration that changes a published preset's model, under each command.
import { writeFileSync } from 'node:fs'
import { parse } from 'csv-parse/sync'
import { expect, test } from 'vitest'
import { dial, SERVE, SERVE_PORT, workshop } from '../support/workshop.ts'

const TOP_SPEED = 12
const MODEL = {
  parameters: { comfort: 0.5 },
  let: { sideways: 'v^2 * delta / lf' },
  costs: { sideways: 'comfort * sideways^2' },
  limits: { topSpeed: `v <= ${TOP_SPEED}` },
  next: { cte: 'path - y - v * dt * sin(epsi)' },
}

function shopWith(model = MODEL, more = {}) {
  const shop = workshop()
  writeFileSync(shop.path('own.json'), JSON.stringify({ lane: { preset: 'classic', model, ...more } }))
  return shop
}

test('drive keeps the limit, and its recording replays without the file and shows the cost', async () => {
  const shop = shopWith()
  const drive = await shop.json('drive', 'lake', '--config', 'own.json', '--record', 'run.jsonl')
  expect(drive).toMatchObject({ code: 0, lapSeconds: { length: 1 } })
  expect(drive.topMph * 0.44704).toBeLessThan(TOP_SPEED + 1.5)
  expect(shop.lines('run.jsonl')[0].settings.lane.model).toEqual(MODEL)

  writeFileSync(shop.path('own.json'), 'gone')
  expect(await shop.json('replay', 'run.jsonl', '--csv', 'run.csv')).toMatchObject({ code: 0, differing: 0 })
  const costs = parse(shop.text('run.csv'), { columns: true }).map((row) => Number(row.own_cost_sideways))
  expect(Math.max(...costs)).toBeGreaterThan(1)
})

test('each kind of change alters the commands of a replay', async () => {
  const shop = workshop()
  await shop.run('drive', 'lake', '--preset', 'classic', '--record', 'run.jsonl')
  const { parameters, costs, limits, next } = MODEL
  for (const model of [{ parameters, let: MODEL.let, costs }, { limits }, { next }]) {
    writeFileSync(shop.path('own.json'), JSON.stringify({ lane: { model } }))
    expect((await shop.json('replay', 'run.jsonl', '--config', 'own.json')).differing).toBeGreaterThan(100)
  }
})

test('serve keeps the limit', async () => {
  const client = await dial(
    await shopWith()
      .start(...SERVE, '--config', 'own.json')
      .until(SERVE_PORT),
  )
  await client.drive(200)
  const { topSpeed, incidents } = client.simulation.report()
  expect([topSpeed > TOP_SPEED - 1.5, topSpeed < TOP_SPEED + 1.5, incidents]).toEqual([true, true, []])
})

test('tune drives the model in its threads, and writes it back', async () => {
  const shop = shopWith(MODEL, { weights: { acceleration: 300 } })
  const { improved, after } = await shop.json(
    'tune',
    '--config',
    'own.json',
    '--track',
    'oval',
    '--generations',
    '1',
    '--out',
    'out.json',
  )
  expect(improved).toBe(true)
  expect(JSON.parse(shop.text('out.json')).lane.model).toEqual(MODEL)
  const free = await shop.json('drive', 'lake', '--preset', 'classic', '--track', 'oval')
  expect(after.lapSeconds).toBeGreaterThan(1.2 * free.lapSeconds[0])
})

test("a term's name stays text in CSV and in the terminal", async () => {
  const name = 'a,=1+1"\x1b[2J'
  const shop = shopWith({ costs: { [name]: 'delta^2', constructor: 'a^2' } })
  const drive = await shop.run('drive', 'lake', '--config', 'own.json', '--record', 'run.jsonl')
  const replay = await shop.run('replay', 'run.jsonl', '--csv', 'run.csv')
  expect(parse(shop.text('run.csv'))[0].slice(-2)).toEqual([`own_cost_a,'=1+1" [2J`, 'own_cost_constructor'])
  const refused = await shopWith({ costs: { [name]: 'detla^2' } }).run('drive', 'lake', '--config', 'own.json')
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/own\.json: .*delta/s) })
  expect([drive, replay, refused].some(({ stdout, stderr }) => (stdout + stderr).includes('\x1b'))).toBe(false)
})
