import { expect, test } from 'vitest'
import { GHOSTS_AN_ANSWER } from '../../ts/viewer/api.ts'
import { ghostsBetween } from '../../ts/viewer/ghost.ts'
import { Laps } from '../../ts/viewer/laps.ts'

const RADIUS = 100
const ROUND = 2 * Math.PI * RADIUS
const REACH = 10
const CYCLE = 0.125

/** Runs round a circle, each from its start. A run is stretches of [metres, speed]. The offset tells the place. */
function drive(...runs) {
  const laps = new Laps('latest')
  const ended = []
  let time = 0
  runs.forEach((stretches, run) => {
    let [along, end] = [0, 0]
    for (const [metres, speed] of stretches) {
      for (end += metres; along < end; along += speed * CYCLE, time += CYCLE) {
        const psi = along / RADIUS
        const place = { x: RADIUS * Math.sin(psi), y: RADIUS * (1 - Math.cos(psi)), psi }
        ended.push(laps.add({ time, ...place, speed, offset: Math.sin(psi) }, run + 1, REACH))
      }
    }
  })
  return { laps: laps.list, lapSeconds: ended.filter(Boolean).map(({ seconds }) => seconds) }
}

function ghostAt(time, source, { laps }, more = {}) {
  const field = { laps, changes: [], file: [], reach: REACH, ...more }
  return ghostsBetween(field, source, time - CYCLE, time)[0]
}
const metresOf = ({ x, y }) => RADIUS * Math.atan2(x, RADIUS - y)

test('laps are timed where the car crosses its start, between two samples', () => {
  const { lapSeconds } = drive([[2.5 * ROUND, 20]], [[1.5 * ROUND, 10]])
  expect(lapSeconds).toEqual([ROUND / 20, ROUND / 20, ROUND / 10].map((seconds) => expect.closeTo(seconds, 3)))
})

test("the ghost's car races by the clock, and its values are those at our place", () => {
  const run = drive([[300, 10]], [[300, 20]])
  expect(ghostAt(10, 'lap', run)).toBeUndefined()
  const { name, car, here, lead } = ghostAt(35, 'lap', run)
  expect(name).toBe('run 1, lap 1')
  expect([metresOf(car), metresOf(here), here.speed, here.offset, lead]).toEqual(
    [50, 100, 10, Math.sin(1), -5].map((value) => expect.closeTo(value, 2)),
  )
})

test('every sample after the first lap has one ghost, across the line too', () => {
  const { laps } = drive([[3.5 * ROUND, 20]])
  const between = (after, until) => ghostsBetween({ laps, changes: [], file: [], reach: REACH }, 'lap', after, until)
  const ghosts = Array.from({ length: 20 }, (_, i) => between(5 * i, 5 * i + 5)).flat()
  expect(between(40, 100).length).toBe(GHOSTS_AN_ANSWER)
  const first = Math.ceil(ROUND / 20 / CYCLE)
  expect(ghosts.map(({ time }) => time)).toEqual(Array.from({ length: 801 - first }, (_, i) => (first + i) * CYCLE))
  expect(Math.max(...ghosts.map(({ lead }) => Math.abs(lead)))).toBeLessThan(0.01)
})

test('a run that ended early leaves its car there, and has no values further on', () => {
  const { car, here } = ghostAt(20.5, 'lap', drive([[100, 10]], [[300, 10]]))
  expect([metresOf(car), here]).toEqual([expect.closeTo(98.75, 1), undefined])
})

test('after a change the ghost is the last pass before it, and sets off level at the change', () => {
  const run = drive([
    [ROUND + 200, 10],
    [3 * ROUND, 20],
  ])
  const change = Math.ceil((ROUND + 200) / 10 / CYCLE) * CYCLE
  const at = (time) => ghostAt(time, 'change', run, { changes: [change] })
  expect(at(change - 1)).toBeUndefined()
  expect(at(change + 2)).toMatchObject({ name: 'run 1, lap 1', lead: expect.closeTo(-2, 1) })
  const laterLaps = [1, 2].map((laps) => change + (laps * ROUND - 200) / 20)
  for (const line of laterLaps) {
    expect(at(line + 5)).toMatchObject({ name: 'run 1, lap 2', here: { speed: 10 } })
    expect(at(line + 15)).toMatchObject({ name: 'run 1, lap 1', here: { speed: 10 } })
  }
})

test("a recording's laps are raced one by one, and one of another road gives no values", () => {
  const run = drive([[2.5 * ROUND, 20]])
  const { laps: file } = drive([
    [ROUND, 10],
    [1.1 * ROUND, 40],
  ])
  const speeds = [5, 5 + ROUND / 20, 10 + ROUND / 10].map((time) => ghostAt(time, 'file', run, { file }).here?.speed)
  expect(speeds).toEqual([10, 40, 40])
  const elsewhere = new Laps('first')
  for (let time = 0; time < 100; time++) elsewhere.add({ time, x: 20 * time, y: -50, psi: 0, speed: 20 }, 1, REACH)
  expect(ghostAt(5, 'file', run, { file: elsewhere.list }).here).toBeUndefined()
})

test('a long run keeps only its latest laps', () => {
  const { laps, lapSeconds } = drive([[1000 * ROUND, 20]])
  expect(lapSeconds.length).toBe(999)
  expect(laps.reduce((sum, lap) => sum + lap.times.length, 0)).toBeLessThanOrEqual(200_002)
  expect(laps.at(-1).start.name).toBe('run 1, lap 1000')
})
