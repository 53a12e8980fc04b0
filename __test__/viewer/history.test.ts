import { expect, test } from 'vitest'
import { DiskStore } from '../../ts/viewer/disk-store.ts'
import { Feed } from '../../ts/viewer/feed.ts'
import { History, memoryStore } from '../../ts/viewer/history.ts'

function filled(store, count) {
  const history = new History(store)
  for (let time = 0; time < count; time++) history.add(time, JSON.stringify({ time, padding: 'é'.repeat(10_000) }))
  return history
}
const timesIn = (history, after, until) => JSON.parse(history.between(after, until)).map(({ time }) => time)

test('a live history keeps only the latest 32 MiB', () => {
  const history = filled(memoryStore, 10_000)
  const [start, end] = history.span
  expect(end).toBe(9999)
  expect(((end - start) * 10_000) / 2 ** 20).toBeCloseTo(32, -1)
  expect(timesIn(history, -1, 0)).toEqual([start])
})

test('a history on disk gives back any stretch, in answers of a bounded size', () => {
  const store = new DiskStore()
  const history = filled(store, 1000)
  expect(history.span).toEqual([0, 999])
  expect(timesIn(history, 20, 59.5)).toEqual(Array.from({ length: 40 }, (_, i) => 21 + i))
  expect(timesIn(history, 997, 2000)).toEqual([998, 999])
  expect(timesIn(history, -1, 2000).length).toBeLessThan(220)
  store.close()
})

test.each([
  ['first', 0],
  ['latest', 800],
])('of too many marks the %s are kept, and all are counted', (keeps, firstTime) => {
  const feed = new Feed({ settings: {} }, memoryStore, keeps)
  for (let time = 0; time < 1000; time++) feed.add({ marks: [{ type: 'incident', time, text: 'collision' }] })
  const routes = feed.routes(() => ({}))
  const marks = JSON.parse(routes['/marks']())
  expect([marks.length, marks[0].time]).toEqual([200, firstTime])
  expect(JSON.parse(routes['/status']()).incidentCount).toBe(1000)
})
