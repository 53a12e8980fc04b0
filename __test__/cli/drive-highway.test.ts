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
  ['reached', { lane: 1, s: 50 }],
  ['missed', { lane: 2, s: 1 }],
  ['ahead', { lane: 1, s: 3000 }],
])('says that a goal is %s', (status, goal) => {
  const flags = ['--miles', '0.05', '--config', write('goal.json', JSON.stringify({ highway: { goal } }))]
  expect(drive(...flags).goal).toBe(status)
  expect(roadhold(['drive', 'highway', ...flags]).stdout).toMatch(
    new RegExp(`Goal +lane ${goal.lane} by ${goal.s} m: ${status}`),
  )
})

it.each([
  [
    ['--layout', 'lane-drop', '--map', write('short.csv', 'x,y\n0,0\n200,0\n400,0\n600,0'), '--open'],
    '--layout lane-drop needs a road of 2000 m or more, and this one has 600 m',
  ],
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
