// The built-in simulators against the real command, through a real socket.
import { mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { decodeControl, encodeHighwayFrame } from '../../ts/protocol/highway-simulator.ts'
import { decodeSteer, encodeLakeFrame } from '../../ts/protocol/lake.ts'
import { builtInHighway } from '../../ts/sim/highway/map.ts'
import { HighwaySimulation } from '../../ts/sim/highway/simulation.ts'
import { builtInCircuit } from '../../ts/sim/lake/circuits.ts'
import { LakeSimulation, STANDARD_LAKE } from '../../ts/sim/lake/simulation.ts'
import { roadhold, startServe } from '../support/command.ts'
import { scratchFolder } from '../support/files.ts'
import { dial, eventOf, lakeFrame } from '../support/socket.ts'
import { dial as dialPlainly, SERVE, SERVE_PORT, workshop } from '../support/workshop.ts'

const { folder, write } = scratchFolder()
const map = builtInHighway()
const mapText = (shift) => map.x.map((x, i) => `${x + shift} ${map.y[i] + shift}`).join('\n')
const highway = () => new HighwaySimulation({ map, distance: 1500 })

async function play(port, simulation, encode, decode) {
  const { ask } = await dial(port)
  while (!simulation.done) simulation.advance(decode(await ask(encode(simulation.observe()))))
  return simulation.report()
}

it('drives both scenes at once, on the map that it finds in data/', async () => {
  mkdirSync(join(folder, 'project', 'data'), { recursive: true })
  write(join('project', 'data', 'highway_map.csv'), mapText(0))
  const { port } = await startServe(['--delay', '0'], join(folder, 'project'))
  const lake = new LakeSimulation({ ...STANDARD_LAKE, track: builtInCircuit('lakeside'), laps: 2 })
  const reports = await Promise.all([
    play(port, lake, encodeLakeFrame, decodeSteer),
    play(port, highway(), encodeHighwayFrame, decodeControl),
  ])
  expect(reports).toMatchObject([
    { incidents: [], lapSeconds: { length: 2 } },
    { incidents: [], completed: true },
  ])
})

it.each([
  ['no map', [], 'The highway needs a map'],
  ['the wrong map', ['--map', write('wrong.csv', mapText(300))], 'The map does not fit'],
])('keeps the car still with %s, and says once where to get one', async (_, args, message) => {
  const { port, until, stop } = await startServe(args, folder)
  for (const { ask } of [await dial(port), await dial(port)]) {
    expect(eventOf(await ask(encodeHighwayFrame(highway().observe())))).toEqual(['control', { next_x: [], next_y: [] }])
  }
  await dial(port)
  await until(/Connection 3/)
  expect((await stop()).stderr.match(/warning.*/g)).toEqual([
    expect.stringMatching(`${message}.*CarND-Path-Planning-Project`),
  ])
})

it('sends the last path again after a broken highway frame', async () => {
  const { port } = await startServe(['--map', write('map.csv', mapText(0))])
  const { ask } = await dial(port)
  const frame = encodeHighwayFrame(highway().observe())
  const { path } = decodeControl(await ask(frame))
  expect(decodeControl(await ask(frame.slice(0, 80))).path.x.slice(0, path.x.length)).toEqual(path.x)
})

it('exits with 2 if its port is in use', async () => {
  const { port } = await startServe()
  expect(roadhold(['serve', '--port', String(port)])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is in use'),
  })
})

it.skipIf(process.platform === 'win32')('prints its summary at Ctrl-C, even during a held reply', async () => {
  const { port, stop } = await startServe(['--delay', '2000', '--json'])
  const { socket, ask } = await dial(port)
  socket.send(lakeFrame())
  await ask('2')
  const { code, stdout } = await stop()
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { connections: 1, frames: 1, faults: 0 }])
})

it('drives the highway on an open map, whose recording keeps it open', async () => {
  const shop = workshop()
  const rows = Array.from({ length: 30 }, (_, i) => `${200 + 30 * i} 400 ${30 * i} 0 -1`)
  writeFileSync(shop.path('open.csv'), rows.join('\n'))
  const command = shop.start(...SERVE, '--map', 'open.csv', '--record', 'run.jsonl')
  const { ask } = await dialPlainly(await command.until(SERVE_PORT))
  const car = { x: 1060, y: 394, s: 860, d: 6, yaw: 0, speed: 45, end_path_s: 0, end_path_d: 0 }
  const frame = { ...car, previous_path_x: [], previous_path_y: [], sensor_fusion: [] }
  const [, path] = JSON.parse((await ask(`42${JSON.stringify(['telemetry', frame])}`)).slice(2))
  // It runs straight on past the last point, at 1070, where a loop would turn back.
  expect([path.next_x.at(-1) > 1070, path.next_y.at(-1)]).toEqual([true, expect.closeTo(394, 1)])
  expect((await command.stop()).stderr).toContain('taken for an open path')
  expect(await shop.json('replay', 'run.jsonl')).toMatchObject({ compared: 1, differing: 0 })
})
