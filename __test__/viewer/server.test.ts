import { once } from 'node:events'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { request } from 'node:http'
import { connect } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { PAGE_URL } from '../support/process.ts'
import { dial, fixture, get, lacksSignals, post, SERVE, SERVE_PORT, VIEW, workshop } from '../support/workshop.ts'

async function ask(url, { body, ...options }) {
  const [response] = await once(request(url, options).end(body), 'response')
  response.resume()
  return response
}

test('only the page itself may read or change anything', async () => {
  const url = await workshop()
    .start(...SERVE, ...VIEW)
    .until(PAGE_URL)
  const { origin, port, hostname } = new URL(url)
  expect(hostname).toBe('127.0.0.1')
  const code = async (path, options) => (await ask(url + path, options)).statusCode
  const change = (headers, body = '{"preset":"race"}') => code('preset', { method: 'POST', headers, body })
  const rebound = `rebound.example:${port}`
  expect(await code('status', { headers: { host: rebound } })).toBe(403)
  expect(await code('status', { headers: { origin: 'http://other.example' } })).toBe(403)
  for (const headers of [
    {},
    { origin: 'null' },
    { origin: 'http://127.0.0.1:1' },
    { host: rebound, origin: `http://${rebound}` },
  ]) {
    expect(await change(headers)).toBe(403)
  }
  expect(await change({ origin }, `{"preset":"race"}${' '.repeat(17_000)}`)).toBe(413)
  expect(await change({ origin }, '{"preset":')).toBe(400)
  expect(await code('', { path: '/../cli.mjs' })).toBe(404)
  expect(await code('pace', { method: 'POST', headers: { origin }, body: '{}' })).toBe(404)
  expect((await get(url, 'status')).lane.preset).toBe('steady')
  expect(await change({ origin })).toBe(200)
  expect((await get(url, 'status')).lane.preset).toBe('race')
  expect((await ask(url, {})).headers['content-security-policy']).toMatch(/^default-src 'none'; script-src 'self';/)
})

test('a bad change is refused with its reason, and changes nothing', async () => {
  const url = await workshop()
    .start('drive', 'lake', '--solver', 'js', '--latency', '80', ...VIEW)
    .until(PAGE_URL)
  const before = await get(url, 'config')
  expect((await post(url, 'lane', { weights: { cte: 1 } })).error).toContain('option of the presets classic')
  expect((await post(url, 'lane', { maxSpeed: null })).error).toContain('maxSpeed must be a number')
  expect((await post(url, 'lane', [])).error).toContain('must be an object')
  expect((await post(url, 'preset', { preset: 'fast' })).error).toContain('must be one of steady')
  expect((await post(url, 'highway', { lanes: 2 })).error).toContain('Unknown option "lanes"')
  expect((await post(url, 'delay', { delay: -1 })).error).toContain('delay must be a number from 0 to 2 s')
  expect((await post(url, 'pace', { rate: 0 })).error).toContain('rate must be one of')
  expect(await get(url, 'config')).toEqual(before)

  await post(url, 'lane', { maxSpeed: 10 })
  await post(url, 'reset', {})
  expect(await get(url, 'config')).toEqual(before)
  await post(url, 'preset', { preset: 'long' })
  expect((await get(url, 'config')).lane).toMatchObject({ preset: 'long', solver: 'js', latency: 0.08 })
})

test('the simulator is answered while a page asks and never reads, or has gone', async () => {
  const command = workshop().start(...SERVE, ...VIEW)
  const url = await command.until(PAGE_URL)
  const car = await dial(await command.until(SERVE_PORT))
  await car.drive(500)
  const { host, port } = new URL(url)
  for (const count of [1, 200]) {
    const stuck = connect(Number(port), '127.0.0.1')
      .on('error', () => {})
      .pause()
    onTestFinished(() => void stuck.destroy())
    stuck.write(`GET /snapshots?after=-1&until=1e9 HTTP/1.1\r\nHost: ${host}\r\n\r\n`.repeat(count))
  }
  const gone = connect(Number(port), '127.0.0.1').on('error', () => {})
  gone.write(`GET /ghosts?of=lap&after=-1&until=1e9 HTTP/1.1\r\nHost: ${host}\r\n\r\n`, () => gone.destroy())
  await car.drive(500)
  expect(car.simulation.incidents).toEqual([])
  // No frame carries a time, so this also checks the clock that is worked out from distance and speed.
  const { span, incidentCount } = await get(url, 'status')
  expect(Math.abs(span[1] / car.simulation.time - 1)).toBeLessThan(0.02)
  expect(incidentCount).toBe(0)
})

test('a ghost that holds no drive is refused before any file is made', async () => {
  const shop = workshop()
  writeFileSync(shop.path('empty.jsonl'), `${readFileSync(fixture('lake'), 'utf8').split('\n')[0]}\n`)
  for (const [ghost, words] of [
    ['empty.jsonl', 'it has no ghost'],
    ['missing.jsonl', 'no such file'],
  ]) {
    const ending = await shop.run('drive', 'lake', '--ghost', ghost, '--record', 'run.jsonl', ...VIEW)
    expect(ending).toMatchObject({ code: 2, stderr: expect.stringMatching(new RegExp(`${ghost}.*${words}`)) })
  }
  expect(existsSync(shop.path('run.jsonl'))).toBe(false)
})

test('a port that is taken is refused before any file is made', async () => {
  const shop = workshop()
  const { port } = new URL(await shop.start(...SERVE, ...VIEW).until(PAGE_URL))
  const page = await shop.run('drive', 'lake', '--view', '--view-port', port, '--record', 'run.jsonl')
  expect(page).toMatchObject({ code: 2, stderr: expect.stringContaining('Choose another --view-port') })
  const socket = await shop.run('serve', '--port', port, ...VIEW, '--record', 'run.jsonl')
  expect(socket).toMatchObject({ code: 2, stderr: expect.stringContaining('another --port') })
  expect(existsSync(shop.path('run.jsonl'))).toBe(false)
  expect((await shop.run('drive', 'lake', '--view-port', '0')).stderr).toContain('Add --view')
})

test.skipIf(lacksSignals)('Ctrl-C ends a paused drive with its summary', async () => {
  const command = workshop().start('drive', 'lake', '--json', ...VIEW)
  await post(await command.until(PAGE_URL), 'pace', { isPaused: true })
  const { code, stdout } = await command.stop()
  expect([code, JSON.parse(stdout).interrupted]).toEqual([0, true])
})
