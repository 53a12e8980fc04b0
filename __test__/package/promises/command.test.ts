// Uses each command, flag and result field of release 0.1.0 as a script written against it does. Take nothing out.
import { once } from 'node:events'
import { cpSync, writeFileSync } from 'node:fs'
import { expect, it } from 'vitest'
import { WebSocket } from 'ws'
import { fixture, lacksSignals, workshop } from '../../support/workshop.ts'

const words = (text) => text.trim().split(/\s+/)
const hasFields = (object, names) => expect(Object.keys(object)).toEqual(expect.arrayContaining(words(names)))

const WORLD = '--track oval --seed 2 --grip 20 --lag 0.09 --power 5 --delay 90 --jitter 20'
const LANE = '--preset classic --solver js --latency 90 --speed 40 --config settings.json'
const VIEW = '--view --view-port 0'

/** A folder with a configuration, a track, a map, and outputs that are in the way. */
function prepared() {
  const shop = workshop()
  const ring = (radius, rest) =>
    Array.from({ length: 100 }, (_, i) => (2 * Math.PI * i) / 100)
      .map((angle) => `${(radius * Math.cos(angle)).toFixed(3)},${(radius * Math.sin(angle)).toFixed(3)}${rest}\n`)
      .join('')
  const files = {
    'settings.json': '{ "version": 1, "lane": { "steps": 11 }, "highway": { "maxJerk": 9 } }',
    'track.csv': ring(150, ',4,4'),
    'map.csv': ring(800, ''),
    'run.jsonl': 'old',
    'out.csv': 'old',
    'out.json': 'old',
  }
  for (const [name, content] of Object.entries(files)) writeFileSync(shop.path(name), content)
  return { ...shop, result: (line) => shop.json(...words(line)) }
}

const LANE_SETTINGS = { preset: 'classic', solver: 'js', latency: 0.09, steps: 11, targetSpeed: expect.closeTo(17.88) }

it('prints its version and its help', async () => {
  const { run } = workshop()
  for (const flag of ['-V', '--version']) expect((await run(flag)).stdout).toMatch(/^\d+\.\d+\.\d+/)
  for (const line of ['-h', 'help serve', 'drive lake --help']) {
    expect(await run(...words(line))).toMatchObject({ code: 0, stdout: expect.stringContaining('Usage') })
  }
})

it('drives the lake, records and replays', async () => {
  const { result, lines, text } = prepared()
  const drive = await result(`drive lake --laps 2 ${WORLD} ${LANE} --record run.jsonl --force`)
  expect(drive).toMatchObject({ code: 0, scene: 'lake', preset: 'classic', solver: 'js', incidents: [] })
  expect(drive.lapSeconds).toHaveLength(2)
  hasFields(drive, 'native interrupted topMph maxOffset rmsOffset maxLateral rmsSteerStepDeg frames')
  hasFields(drive.stepMicroseconds, 'median p99')
  expect(lines('run.jsonl')[0]).toMatchObject({ format: 'roadhold-recording', settings: { lane: LANE_SETTINGS } })

  const replay = await result(`replay run.jsonl ${LANE} --planner classic --csv out.csv --force`)
  expect(replay).toMatchObject({ code: 0, source: 'drive', frames: drive.frames, differing: 0, incidentCount: 0 })
  hasFields(
    replay,
    `interrupted cutLine seconds connections changes faults compared largestDifference tolerance
    incidents differences`,
  )
  const columns = words(`line connection time_s recorded_time_s scene x_m y_m heading_rad speed_m_s target_speed_m_s
    offset_m acceleration_m_s2 lateral_acceleration_m_s2 steering_rad throttle status state lane s_m d_m step_us
    recorded_step_us differs steering_difference throttle_difference path_difference_m incident cost_cte cost_heading
    cost_speed cost_steering cost_acceleration cost_steering_change cost_acceleration_change cost_cte_change
    cost_heading_change cost_offset cost_lateral_acceleration`)
  expect(text('out.csv').split(/\r?\n/)[0].split(',').slice(0, columns.length)).toEqual(columns)
  const other = await result('replay run.jsonl --preset short --track track.csv --map map.csv')
  expect(other.code).toBe(1)
  hasFields(other.differences[0], 'line time text')
})

it.each([
  '--preset steady --solver auto --track track.csv',
  '--preset race --solver riccati --track hairpins',
  '--preset smooth --solver osqp --track lakeside',
  '--preset short --track oval',
  '--preset long --track oval',
  '--track eight',
])('laps with %s', async (flags) => {
  const { result } = prepared()
  expect(await result(`drive lake ${flags}`)).toMatchObject({ code: 0, lapSeconds: [expect.any(Number)] })
})

it('exits with 1 after an incident, and with 2 after a wrong call', async () => {
  const { result, run } = prepared()
  const { code, incidents } = await result('drive lake --preset classic --grip 1')
  expect([code, incidents[0].kind]).toEqual([1, 'off the road'])
  hasFields(incidents[0], 'time distance x y')
  expect((await run('drive', 'lake', '--record', 'run.jsonl')).code).toBe(2)
})

it.each(['lookahead --hostile', 'classic'])('drives the highway with --planner %s', async (planner) => {
  const { result, lines } = prepared()
  const flags = '--map map.csv --miles 0.1 --seed 2 --speed 30 --config settings.json --record run.jsonl --force'
  const drive = await result(`drive highway --planner ${planner} ${flags}`)
  expect(drive).toMatchObject({ scene: 'highway', planner: words(planner)[0], miles: expect.closeTo(0.1) })
  expect(drive.topMph).toBeLessThan(31)
  hasFields(
    drive,
    `interrupted incidents seconds meanMph maxAcceleration maxJerk laneChanges cutIns hardBrakes frames
    stepMicroseconds`,
  )
  expect(lines('run.jsonl')[0].settings.highway.maxJerk).toBe(9)
})

it('tunes, and sweeps', async () => {
  const { result, text } = prepared()
  const flags = `${WORLD} ${LANE} --solver auto`
  const tuned = await result(`tune ${flags} --generations 1 --threads 1 --out out.json --force`)
  expect(tuned).toMatchObject({ code: 0, preset: 'classic', seed: 2, generations: 1, interrupted: false })
  for (const side of [tuned.before, tuned.after]) hasFields(side, 'runs incidents lapSeconds maxOffset rmsSteerStepDeg')
  expect(tuned).toMatchObject({
    improved: true,
    file: 'out.json',
    lane: { weights: JSON.parse(text('out.json')).lane.weights },
  })
  const sweep = await result(`tune ${flags} --sweep weights.cte`)
  expect(sweep.axes).toMatchObject([{ name: 'weights.cte' }])
  hasFields(sweep.cells[0], 'values runs incidents lapSeconds maxOffset rmsSteerStepDeg')
})

it('times the solvers', async () => {
  const bench = await prepared().result('bench --seed 2 --seconds 1')
  hasFields(bench, 'machine unit interrupted binding parts')
  hasFields(bench.solvers[0], 'steps start solver median p99 iterations perIteration gap timesJs')
})

it.skipIf(lacksSignals)('serves both scenes on a socket', async () => {
  const { start, lines } = prepared()
  const files = '--track track.csv --map map.csv --record run.jsonl --force'
  const serve = start(...words(`serve --port 0 --host 127.0.0.1 --delay 0 ${LANE} --planner classic ${files} --json`))
  const port = await serve.until(/127\.0\.0\.1:(\d+)/)
  const socket = new WebSocket(`ws://127.0.0.1:${port}/socket.io/?EIO=4&transport=websocket`)
  await once(socket, 'open')
  const ask = async (frame) => {
    socket.send(typeof frame === 'string' ? frame : `42${JSON.stringify(['telemetry', frame])}`)
    return String((await once(socket, 'message'))[0])
  }
  expect([await ask('2'), await ask(null)]).toEqual(['3', '42["manual",{}]'])
  const waypoints = { ptsx: [0, 20, 40, 60, 80, 100], ptsy: [0, 0, 0, 0, 0, 0] }
  const lake = await ask({
    ...waypoints,
    psi_unity: 1.57,
    psi: 0,
    x: 9.5,
    y: 0,
    steering_angle: 0,
    throttle: 0,
    speed: 0,
  })
  const [steer, command] = JSON.parse(lake.slice(2))
  expect(steer).toBe('steer')
  hasFields(command, 'steering_angle throttle mpc_x mpc_y next_x next_y')
  const path = { previous_path_x: [], previous_path_y: [], end_path_s: 0, end_path_d: 0 }
  const highway = await ask({ x: 806, y: 0, yaw: 90, speed: 0, s: 0, d: 6, ...path, sensor_fusion: [] })
  const [control, { next_x: x, next_y: y }] = JSON.parse(highway.slice(2))
  expect([control, x[0], y[0]]).toEqual(['control', expect.closeTo(806, 0), expect.closeTo(0, 0)])
  const summary = JSON.parse((await serve.stop()).stdout)
  expect(summary).toMatchObject({ connections: 1, frames: 2, faults: 0 })
  hasFields(summary.stepMicroseconds, 'median p99')
  expect(lines('run.jsonl')[0].settings).toMatchObject({ lane: LANE_SETTINGS, highway: { planner: 'classic' } })
})

it.each(['drive lake', 'drive highway', 'serve --port 0', 'replay old.jsonl'])('shows %s on a page', async (line) => {
  const { start, path } = workshop()
  cpSync(fixture('lake'), path('old.jsonl'))
  const response = await fetch(await start(...words(`${line} ${VIEW}`)).until(/Open (http:\S+)/))
  expect([response.status, await response.text()]).toEqual([200, expect.stringContaining('<html')])
})
