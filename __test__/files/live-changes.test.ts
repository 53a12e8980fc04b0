import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { openRecording } from '../../ts/files/recording-reader.ts'
import { Recorder } from '../../ts/files/recording-writer.ts'
import { decodeControl, encodeHighwayFrame } from '../../ts/protocol/highway-simulator.ts'
import { decodePathReply, encodePathFrame } from '../../ts/protocol/path-scene.ts'
import { Sessions } from '../../ts/protocol/sessions.ts'
import { describeChange } from '../../ts/replay/changes.ts'
import { Replay } from '../../ts/replay/replay.ts'
import { resolveSettings } from '../../ts/settings.ts'
import { builtInHighway } from '../../ts/sim/highway/map.ts'
import { HighwaySimulation } from '../../ts/sim/highway/simulation.ts'
import { PathSimulation } from '../../ts/sim/path/simulation.ts'
import { root } from '../support/files.ts'

const quiet = () => {}
const settings = resolveSettings({ path: {} })

/** Drives, makes the change, drives on, and returns the recording and the last speed. */
function record(setup, simulation, encode, decode, change) {
  let text = ''
  const output = {
    path: 'run',
    write: (line) => {
      text += line
    },
    close: quiet,
  }
  const sessions = new Sessions(setup, quiet, () => simulation.time)
  sessions.listen(new Recorder(output, 'drive', setup, quiet).write)
  const connection = sessions.connect()
  for (let frame = 0; frame < 150; frame++) {
    if (frame === 20) change(sessions)
    simulation.advance(decode(connection.answer(encode(simulation.observe())).reply))
  }
  return { text, speed: simulation.observe().speed }
}

async function replay(text) {
  const { header, entries } = await openRecording('run', [Buffer.from(text)])
  const replay = new Replay(header, header.source, (same) => same, quiet)
  const marks = []
  for await (const entry of entries) marks.push(...replay.take(entry).marks.filter(({ type }) => type === 'change'))
  return { ...replay.report, header, marks: marks.map(({ text }) => text) }
}

test("a live change of the highway's settings acts, and is recorded, replayed and marked", async () => {
  const map = builtInHighway()
  const simulation = new HighwaySimulation({ map, distance: 1000 })
  const { text, speed } = record({ settings, map }, simulation, encodeHighwayFrame, decodeControl, (sessions) => {
    expect(() => sessions.configureHighway({ ...settings.highway, goal: { lane: 0, s: 1e6 } })).toThrow('goal.s')
    sessions.configureHighway({ ...settings.highway, maxSpeed: 8.94 })
  })
  expect(speed).toBeCloseTo(8.9, 0)
  expect(await replay(text)).toMatchObject({ compared: 150, differing: 0, marks: ['speed cap 20 mph'] })
})

test("so does one of the follower's", async () => {
  const path = { x: [0, 100, 200], y: [0, 10, 0], closed: false }
  const simulation = new PathSimulation({
    path,
    car: settings.path.car,
    laps: 1,
    cycle: 0.05,
    delay: 0,
    grip: 10,
    noise: 0,
    seed: 1,
  })
  const { text, speed } = record({ settings, path }, simulation, encodePathFrame, decodePathReply, (sessions) =>
    sessions.configurePath({ ...settings.path, maxSpeed: 5 }),
  )
  expect(speed).toBeCloseTo(5, 0)
  expect(await replay(text)).toMatchObject({ compared: 150, differing: 0, marks: ['speed cap 5 m/s'] })
})

test("a change of one of the user's own parameters is marked by its name", () => {
  const withComfort = (comfort) => resolveSettings({ lane: { preset: 'classic', model: { parameters: { comfort } } } })
  expect(describeChange(withComfort(1), withComfort(2))).toBe('comfort 2')
})

// The commands are not pinned: controllers may improve.
test.each([
  ['path', { path: { closed: false, speed: [5, 5, 0] } }, 'speed cap 3 m/s'],
  ['highway', { map: { closed: false } }, 'time gap 2 s'],
])('version 2 of the %s, which every release must open', async (scene, header, mark) => {
  const text = readFileSync(join(root, '__test__', 'fixtures', `recording-v2-${scene}.jsonl`))
  expect(await replay(text)).toMatchObject({ header, frames: 4, faults: 0, marks: [mark] })
})
