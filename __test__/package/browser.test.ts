// The example page of the installed tarball, in Chromium, with and without a policy that forbids generated code.
import { once } from 'node:events'
import { existsSync, readFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { extname, join } from 'node:path'
import { expect, it, onTestFinished } from 'vitest'
import { launchBrowser, skipsBrowser } from '../support/browser.ts'
import { installedTarball } from './support.ts'

const { installed } = installedTarball()
const TYPES = { '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' }

async function openExample(headers) {
  const server = createServer((request, response) => {
    const file = join(installed, new URL(request.url, 'http://localhost').pathname)
    if (!existsSync(file)) response.writeHead(404).end()
    else response.writeHead(200, { 'content-type': TYPES[extname(file)], ...headers }).end(readFileSync(file))
  }).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const browser = await launchBrowser()
  onTestFinished(async () => {
    await browser.close()
    server.close()
  })
  const page = await browser.newPage()
  const faults = []
  page.on('pageerror', (error) => faults.push(error.message))
  page.on('console', (message) => faults.push(message.text()))
  await page.clock.install()
  await page.addInitScript(() => {
    globalThis.refusals = []
    addEventListener('securitypolicyviolation', ({ blockedURI }) => globalThis.refusals.push(blockedURI))
  })
  await page.goto(`http://127.0.0.1:${server.address().port}/examples/browser/index.html`)
  const drive = async (seconds) => {
    await page.clock.runFor(1000 * seconds)
    const [, along, offset, speed, status] = /(\d+) m along, offset (\S+) m, (\S+) m\/s: (.*)/.exec(
      await page.textContent('#reading'),
    )
    return { along: Number(along), offset: Number(offset), speed: Number(speed), status }
  }
  return { page, faults, drive }
}

it.skipIf(skipsBrowser).each([
  ['no policy', {}, []],
  ['a strict policy', { 'content-security-policy': "script-src 'self'" }, ['eval']],
])('drives, and heeds an edited cost, under %s', async (_, headers, refused) => {
  const { page, faults, drive } = await openExample(headers)
  const first = await drive(5)
  expect(first).toMatchObject({ offset: expect.closeTo(0, 0), speed: expect.closeTo(12, 0), status: 'optimal' })

  await page.getByLabel('offset').fill('(y - midle)^2')
  expect(await page.textContent('#error')).toContain('"middle"')
  expect((await drive(1)).along).toBeGreaterThan(first.along + 10)

  await page.getByLabel('offset').fill('(y - middle - 2)^2')
  expect(await page.textContent('#error')).toBe('')
  expect(await drive(5)).toMatchObject({ offset: expect.closeTo(2, 0), status: 'optimal' })

  expect(faults).toEqual([])
  const refusals = await page.evaluate(() => globalThis.refusals)
  expect([...new Set(refusals)]).toEqual(refused)
  // Zod and the solver each ask once whether code may be generated.
  expect(refusals.length).toBeLessThanOrEqual(2)
})

it.skipIf(skipsBrowser)('has the controllers too', async () => {
  const { page } = await openExample({ 'content-security-policy': "script-src 'self'" })
  const commands = await page.evaluate(`import('/dist/browser.js').then((roadhold) => {
    const angles = Array.from({ length: 100 }, (_, i) => (2 * Math.PI * i) / 100)
    const ring = { x: angles.map((a) => 300 * Math.sin(a)), y: angles.map((a) => 300 - 300 * Math.cos(a)) }
    const car = { time: 0, x: 1, y: 0, psi: 0, speed: 10, steering: 0 }
    const waypoints = { x: ring.x.slice(0, 6), y: ring.y.slice(0, 6) }
    const planner = roadhold.createHighwayPlanner(new roadhold.Road(ring))
    return [
      new roadhold.LaneKeeper().step({ ...car, throttle: 0, waypoints }).status,
      new roadhold.PathFollower(ring).step(car).status,
      planner.step({ ...car, y: -6, previousPath: { x: [], y: [] }, cars: [] }).decision.state,
    ]
  })`)
  expect(commands).toEqual(['optimal', 'ok', 'KL'])
})
