// What the instruments' tests share: a scratch folder, commands that are stopped afterwards, and a simulator that dials.
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { onTestFinished } from 'vitest'
import { WebSocket } from 'ws'
import { decodeSteer, encodeLakeFrame } from '../../ts/protocol/lake.ts'
import { builtInCircuit } from '../../ts/sim/lake/circuits.ts'
import { LakeSimulation, STANDARD_LAKE } from '../../ts/sim/lake/simulation.ts'
import { startCommand } from './process.ts'

export const VIEW = ['--view', '--view-port', '0']
export const SERVE = ['serve', '--port', '0', '--delay', '0']
export const SERVE_PORT = /simulator on [\d.]+:(\d+)/
/** Windows has no way to send Ctrl-C to one process. */
export const lacksSignals = process.platform === 'win32'

export const fixture = (name) => fileURLToPath(new URL(`../fixtures/recording-v1-${name}.jsonl`, import.meta.url))

/** A folder of its own for one test, and commands that run in it. */
export function workshop() {
  const folder = mkdtempSync(join(tmpdir(), 'roadhold-test-'))
  const started = []
  onTestFinished(async () => {
    await Promise.all(started.map((command) => command.stop('SIGKILL')))
    rmSync(folder, { recursive: true })
  })
  const start = (...args) => {
    started.push(startCommand(args, folder))
    return started.at(-1)
  }
  const path = (name) => join(folder, name)
  const text = (name) => readFileSync(path(name), 'utf8')
  return {
    folder,
    path,
    text,
    lines: (name) =>
      text(name)
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    start,
    run: (...args) => start(...args).ended,
    json: async (...args) => {
      const { code, stdout, stderr } = await start(...args, '--json').ended
      return { code, stderr, ...JSON.parse(stdout) }
    },
  }
}

/** The built-in lake, as a client of `serve`. */
export async function dial(port) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}`)
  await once(socket, 'open')
  const simulation = new LakeSimulation({ ...STANDARD_LAKE, track: builtInCircuit('lakeside'), laps: 1000 })
  const ask = async (frame) => {
    socket.send(frame)
    return String((await once(socket, 'message'))[0])
  }
  return {
    simulation,
    ask,
    drive: async (frames) => {
      for (let i = 0; i < frames; i++) simulation.advance(decodeSteer(await ask(encodeLakeFrame(simulation.observe()))))
    },
    leave: async () => {
      socket.close()
      await once(socket, 'close')
    },
  }
}

export const get = async (url, path) => (await fetch(url + path)).json()

export async function post(url, path, body) {
  const headers = { origin: new URL(url).origin }
  return (await fetch(url + path, { method: 'POST', headers, body: JSON.stringify(body) })).json()
}
