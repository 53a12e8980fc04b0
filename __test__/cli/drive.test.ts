import { describe, expect, it } from 'vitest'
import { builtInCircuit } from '../../ts/sim/lake/circuits.ts'
import { roadhold, start } from '../support/command.ts'
import { scratchFolder } from '../support/files.ts'

const { write } = scratchFolder()
const drive = (...args) => JSON.parse(roadhold(['drive', ...args, '--json']).stdout)
const { x, y } = builtInCircuit('lakeside')
const trackFile = (row) => write('track.csv', x.map((_, i) => row(x[i], y[i]).join(',')).join('\n'))

it('laps natively, with results on stdout and progress on stderr', () => {
  const { status, stdout, stderr } = roadhold(['drive', 'lake'])
  expect(status).toBe(0)
  expect(stdout).toMatch(/steady, on the native solver.*1 of 1 completed.*Incidents +none/s)
  expect(stderr).toContain('lap 1 of 1')
})

it('repeats a run with the same seed, and not with another', () => {
  const [first, again, other] = ['7', '7', '8'].map((seed) => drive('lake', '--seed', seed).rmsOffset)
  expect(again).toBe(first)
  expect(other).not.toBe(first)
})

it('exits with 1 after an incident, and says where it was', () => {
  const { status, stdout } = roadhold(['drive', 'lake', '--preset', 'classic', '--track', 'hairpins'])
  expect(status).toBe(1)
  expect(stdout).toMatch(/off the road at [\d.]+ s, after \d+ m/)
})

it("takes --speed as a cap, which never raises the road's limit", () => {
  expect(drive('lake', '--speed', '30').topMph).toBeCloseTo(30, 0)
  expect(drive('highway', '--miles', '0.5', '--speed', '30').topMph).toBeLessThan(30.1)
  expect(drive('highway', '--miles', '0.5', '--speed', '90')).toMatchObject({
    incidents: [],
    miles: expect.closeTo(0.5, 2),
  })
})

it('warns that smooth needs a high target', () => {
  expect(roadhold(['drive', 'lake', '--preset', 'smooth', '--speed', '50']).stderr).toContain('under 80 mph')
})

it('lets flags override a configuration', () => {
  const config = write('config.json', '{ "lane": { "preset": "long", "solver": "js" } }')
  expect(drive('lake', '--config', config)).toMatchObject({ preset: 'long', solver: 'js' })
  expect(drive('lake', '--config', config, '--solver', 'osqp')).toMatchObject({ preset: 'long', solver: 'osqp' })
})

it('drives a 1:10 model and a track far from the origin as their full-sized twin', () => {
  const lap = (row) => drive('lake', '--track', trackFile(row)).lapSeconds[0]
  const full = lap((x, y) => [x, y, 11, 11])
  expect(lap((x, y) => [x / 10, y / 10, 1.1, 1.1])).toBeCloseTo(full, 0)
  expect(lap((x, y) => [x + 5e5, y + 5e6, 11, 11])).toBeCloseTo(full, 0)
})

it.skipIf(process.platform === 'win32')('prints its summary at Ctrl-C', async () => {
  const { until, stop } = start(['drive', 'lake', '--laps', '100000'])
  await until(/lap 1 of/)
  expect(await stop()).toMatchObject({ code: 0, stdout: expect.stringContaining('then interrupted') })
})

describe('a wrong call exits with 2', () => {
  it.each([
    [['drive'], 'lake'],
    [['drive', 'moon'], 'unknown command'],
    [['drive', 'lake', '--laps', '0'], 'whole number from 1'],
    [['drive', 'lake', '--speed', ''], 'Give a number'],
    [['drive', 'lake', '--record', '--json'], '--record <file> needs its value before "--json"'],
    [['tune', '--out', '--force'], '--out <file> needs its value before "--force"'],
    [['drive', 'lake', '--miles', '3'], "unknown option '--miles'"],
    [['drive', 'lake', '--track', 'hairpin'], 'one of lakeside, hairpins'],
    [['drive', 'highway', '--map', 'none.csv'], 'There is no such file'],
    [['drive', 'lake', '--track', write('degrees.csv', '0,0\n0.01,0\n0.01,0.01\n0,0.01')], 'Add --scale'],
    [
      ['serve', '--config', write('typo.json', '{ "lane": { "stpes": 3 } }')],
      'typo.json: Unknown option "lane.stpes". Did you mean "steps"?',
    ],
    [
      ['serve', '--preset', 'race', '--config', write('long.json', '{ "lane": { "preset": "long" } }')],
      'Leave out --preset',
    ],
  ])('%j', (args, message) => {
    expect(roadhold(args)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) })
  })
})
