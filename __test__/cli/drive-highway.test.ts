import { expect, it } from 'vitest'
import { roadhold } from '../support/command.ts'
import { scratchFolder } from '../support/files.ts'

const { write } = scratchFolder()
const drive = (...args) => JSON.parse(roadhold(['drive', 'highway', ...args, '--json']).stdout)

it('steers a car with tyres off an on-ramp among trucks, and replays that drive alike', () => {
  const recording = `${write('note.txt', '')}.jsonl`
  const result = drive('--tyres', '--trucks', '--layout', 'on-ramp', '--miles', '0.3', '--record', recording)
  expect(result).toMatchObject({ tyres: true, incidents: [], miles: expect.closeTo(0.3, 2) })
  expect(result.laneChanges).toBeGreaterThan(0)
  expect(roadhold(['replay', recording]).status).toBe(0)
})

it('drives an open map to its end', () => {
  const rows = Array.from({ length: 21 }, (_, i) => `${25 * i},${(i * i) / 10}`)
  expect(drive('--map', write('open.csv', ['x,y', ...rows].join('\n')))).toMatchObject({
    incidents: [],
    miles: expect.closeTo(0.31, 1),
  })
})

it.each([
  [['--tyres', '--planner', 'classic'], 'planner must be lookahead'],
  [['--layout', 'on-ramp', '--planner', 'classic'], 'closures cannot be used with the classic planner'],
  [
    ['--layout', 'on-ramp', '--config', write('one.json', '{ "highway": { "lanes": 1 } }')],
    'a road of 2 lanes or more',
  ],
  [
    ['--config', write('far.json', '{ "highway": { "goal": { "lane": 0, "s": 9000 } } }')],
    'goal.s must be on the road',
  ],
])('refuses %j before it drives', (args, message) => {
  const result = roadhold(['drive', 'highway', ...args])
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining(message) })
})
