import { expect, it } from 'vitest'
import { Navigator } from '../../ts/highway/itinerary.ts'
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
