// What the planner makes of the cars that it senses, on a straight road along y = 1000 with lanes of 4 m.
import { expect, it } from 'vitest'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { predict } from '../../ts/highway/prediction.ts'
import { Tracker } from '../../ts/highway/tracking.ts'
import { openRoad } from './support.ts'

const { settings } = createHighwayPlanner(openRoad)

function track(...cars) {
  const sensed = cars.map((car, id) => ({ id, x: 150, y: 994, vx: 0, vy: 0, length: 5, width: 2, ...car }))
  return new Tracker({ road: openRoad, settings }).update({ x: 100, y: 994, cars: sensed }, 100, 0.06)
}

it('turns the outline of a car that stands across its lane', () => {
  expect(track({ psi: Math.PI / 2 })).toMatchObject([{ length: expect.closeTo(2), width: expect.closeTo(5) }])
})

it.each([
  ['towards its centre to get there', 0.3, 6],
  ['away from its centre to get no nearer', -0.3, 6.5],
])('expects a car that keeps its lane and drifts %s', (_, vy, d) => {
  const [{ hypotheses }] = predict(track({ y: 993.5, vx: 20, vy }), 1, settings)
  expect(hypotheses[0]).toMatchObject({ lane: 1, d: expect.closeTo(d) })
})

it.each([
  [19, 10],
  [21, undefined],
])('judges whether a car is held up by the %d m between the bumpers', (gap, heldTo) => {
  const [follower] = predict(track({ vx: 10 }, { x: 150 + 5 + gap, vx: 10 }), 1, settings)
  expect(follower.heldTo).toBe(heldTo)
})
