import { expect, it } from 'vitest'
import { Navigator, speedForGoal } from '../../ts/highway/itinerary.ts'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { gentleRoad, openRoad } from './support.ts'

/** The closures as a car at s, on the map's line, sees them. */
function closuresFrom(road, s, closures) {
  const { settings } = createHighwayPlanner(road, { closures })
  const course = { road, settings, limits: { cruise: 20 } }
  return new Navigator().update({ s, d: 0, speed: 20 }, 0, [], course).closures
}
const at = (from, to) => ({ lane: 1, from: expect.closeTo(from, 0), to: expect.closeTo(to, 0) })

it.each([
  ['ahead', openRoad, 300, [at(200, 400)]],
  ['around it', openRoad, 600, [at(-100, 100)]],
  ['behind', openRoad, 720, []],
  ['past the seam of a loop', gentleRoad, gentleRoad.length - 100, [at(600, 800)]],
  ['out of sight', gentleRoad, 2000, []],
])('measures a closure that is %s from the car', (_, road, s, seen) => {
  expect(closuresFrom(road, s, [{ lane: 1, from: 500, to: 700 }])).toEqual(seen)
})

it.each([
  ['both are empty', [], 8],
  ['one is full', [1], 17],
  ['both are full', [1, 2], 26],
  ['only its own is full', [0], 8],
])('keeps time in hand for the two lanes before a goal, when %s', (_, fullLanes, seconds) => {
  const { settings } = createHighwayPlanner(openRoad, { timeGap: 1, goal: { lane: 2, s: 500 } })
  const cars = Array.from({ length: 11 }, (_, i) => 30 * i - 150).flatMap((ahead) =>
    fullLanes.map((lane) => ({ ahead, d: 4 * lane + 2, length: 5, speed: 20 })),
  )
  const course = { road: openRoad, settings, limits: { cruise: 20 } }
  const itinerary = new Navigator().update({ s: 100, d: 2, speed: 20 }, 0, cars, course)
  expect(speedForGoal(itinerary, 0, 0)).toBeCloseTo(400 / seconds, 3)
})

it.each([
  ['within a closure of its lane', { lane: 2, from: 400 }, 'abandoned'],
  ['where its lane ends', { lane: 2, from: 600 }, 'ahead'],
  ['where its lane opens again', { lane: 2, from: 400, to: 600 }, 'ahead'],
  ['beside a closure', { lane: 1, from: 400 }, 'ahead'],
])('tells at once whether a goal can be reached %s', (_, closure, status) => {
  const { settings } = createHighwayPlanner(openRoad, { closures: [closure], goal: { lane: 2, s: 600 } })
  const navigator = new Navigator()
  navigator.update({ s: 0, d: 10, speed: 20 }, 2, [], { road: openRoad, settings, limits: { cruise: 20 } })
  expect(navigator.goalStatus).toBe(status)
})
