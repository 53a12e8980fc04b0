import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import WebSocket from 'ws'
import { LARGEST_MESSAGE, startServer } from '../../ts/protocol/server.ts'
import { Sessions } from '../../ts/protocol/sessions.ts'
import { resolveSettings } from '../../ts/settings.ts'
import { liveMemory } from '../support/memory.ts'
import { dial, eventOf, lakeFrame } from '../support/socket.ts'

const NULL_FRAME = '42["telemetry",null]'
const patiently = { timeout: 30_000 }

async function serve(delay = 0, port = 0) {
  const warnings = []
  const counts = { open: 0, close: 0, exchange: 0 }
  const warn = (_, message) => warnings.push(message)
  const sessions = new Sessions({ settings: resolveSettings({}) }, warn)
  sessions.listen(({ type }) => counts[type]++)
  const server = await startServer(sessions, { port, host: '127.0.0.1', delay }, warn)
  onTestFinished(() => server.close())
  return { port: server.port, warnings, counts }
}

it('says nothing first, answers pings, and passes over a goodbye', async () => {
  const { ask, socket } = await dial((await serve()).port)
  socket.send('41')
  socket.send('1')
  expect(await ask('2')).toBe('3')
  expect(await ask(NULL_FRAME)).toBe('42["manual",{}]')
})

it('answers a frame that comes in fragments', async () => {
  const { socket, next } = await dial((await serve()).port)
  socket.send(lakeFrame().slice(0, 50), { fin: false })
  socket.send(lakeFrame().slice(50), { fin: true })
  expect(eventOf(await next())[1].mpc_x).toHaveLength(12)
})

it('holds a lake reply without holding pings, null frames or other clients', async () => {
  const { port } = await serve(600_000)
  const [held, other] = [await dial(port), await dial(port)]
  expect(await held.ask(NULL_FRAME)).toBe('42["manual",{}]')
  held.socket.send(lakeFrame())
  expect(await held.ask('2')).toBe('3')
  expect(await other.ask(NULL_FRAME)).toBe('42["manual",{}]')
})

it('sends held replies in the order of their frames', async () => {
  const { socket, next } = await dial((await serve(20)).port)
  socket.send(lakeFrame())
  socket.send(NULL_FRAME)
  expect([eventOf(await next())[0], eventOf(await next())[0]]).toEqual(['steer', 'manual'])
})

it('names a port that is in use', async () => {
  const { port } = await serve()
  await expect(serve(0, port)).rejects.toThrow(`Port ${port} is in use`)
})

it.each(['https://example.com', 'http://localhost:1', 'null'])('refuses the origin %s', async (origin) => {
  const { port, warnings } = await serve()
  await expect(dial(port, { origin })).rejects.toThrow('403')
  expect(warnings).toEqual([expect.stringContaining('no page may drive')])
})

it('refuses a page whose name has been rebound to it, and takes its own address', async () => {
  const { port } = await serve()
  const rebound = { origin: `http://example.com:${port}`, headers: { host: `example.com:${port}` } }
  await expect(dial(port, rebound)).rejects.toThrow('403')
  expect(await (await dial(port, { origin: `http://127.0.0.1:${port}` })).ask('2')).toBe('3')
})

it('drops a client whose message is over 1 MiB, and no other', async () => {
  const { port, warnings } = await serve()
  const [large, other] = [await dial(port), await dial(port)]
  large.socket.send('4'.repeat(LARGEST_MESSAGE + 1))
  expect((await once(large.socket, 'close'))[0]).toBe(1009)
  expect(warnings).toEqual([expect.stringContaining('over 1 MiB')])
  expect(eventOf(await other.ask(lakeFrame()))[0]).toBe('steer')
})

describe('on a bad day', () => {
  it('gives each of 50 clients a controller of its own', async () => {
    const { port } = await serve()
    const converse = async (y) => {
      const { ask } = await dial(port)
      return [await ask(lakeFrame({ y })), await ask(lakeFrame({ x: 2.3, y })), await ask(lakeFrame({ x: 4.6, y }))]
    }
    const alone = [await converse(0), await converse(1)]
    const together = await Promise.all(Array.from({ length: 50 }, (_, i) => converse(i % 2)))
    expect(alone[0]).not.toEqual(alone[1])
    expect(together).toEqual(together.map((_, i) => alone[i % 2]))
  })

  it('keeps nothing of 1,000 clients that vanish during a held reply', async () => {
    const { port, counts } = await serve(600_000)
    const vanish = async (clients) => {
      for (let i = 0; i < clients; i++) {
        const socket = new WebSocket(`ws://127.0.0.1:${port}`)
        await once(socket, 'open')
        socket.send(lakeFrame())
        socket.send('2')
        await once(socket, 'message')
        socket.terminate()
      }
      await vi.waitFor(() => expect(counts.close).toBe(counts.open), patiently)
      return liveMemory()
    }
    const before = await vanish(200)
    expect((await vanish(1000)) - before).toBeLessThan(3)
    expect(counts.exchange).toBe(1200)
  })

  it('stops reading a client that floods and never reads, and then answers its every frame', async () => {
    const { port, counts } = await serve()
    const FLOOD = 40_000
    const flooder = new WebSocket(`ws://127.0.0.1:${port}`)
    await once(flooder, 'open')
    flooder.pause()
    for (let i = 0; i < FLOOD; i++) flooder.send(lakeFrame())
    for (let answered = -1; answered < counts.exchange; await sleep(200)) answered = counts.exchange
    expect(counts.exchange).toBeLessThan(FLOOD)
    expect(eventOf(await (await dial(port)).ask(lakeFrame()))[0]).toBe('steer')

    let replies = 0
    flooder.on('message', () => replies++)
    flooder.resume()
    await vi.waitFor(() => expect(replies).toBe(FLOOD), { timeout: 100_000 })
  })
})
