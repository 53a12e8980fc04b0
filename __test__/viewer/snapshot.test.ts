import { expect, test } from 'vitest'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { roadOf } from '../../ts/protocol/highway-scene.ts'
import { resolveSettings } from '../../ts/settings.ts'
import { sceneryOf } from '../../ts/viewer/scenery.ts'
import { snapshotOf } from '../../ts/viewer/snapshot.ts'

const map = { x: [0, 500, 1000], y: [0, 0, 0], closed: false }
const setupWith = (highway) => ({ map, settings: resolveSettings({ highway }) })

function alertsOf(highway, cars) {
  const observation = { x: 100, y: -2, psi: 0, speed: 20, previousPath: { x: [], y: [] }, cars }
  const command = createHighwayPlanner(roadOf(map), highway).step(observation)
  const step = { scene: 'highway', observation, command, microseconds: 1 }
  return snapshotOf({ step, reading: { time: 0 }, connection: 1 }, setupWith(highway)).alerts
}

test.each([
  ['a goal in reach', { goal: { lane: 2, s: 900 } }, [], []],
  ['a goal out of reach', { goal: { lane: 2, s: 120 } }, [], ['The goal is given up.']],
  ['a car that stands close ahead', { lanes: 1 }, [{ id: 1, x: 132, y: -2, vx: 0, vy: 0 }], ['Emergency: braking.']],
])('the page is told what matters about %s', (_, highway, cars, alerts) => {
  expect(alertsOf(highway, cars)).toEqual(alerts)
})

test("the goal's sign stands in the middle of its lane", () => {
  const { signs } = sceneryOf(setupWith({ goal: { lane: 2, s: 900 } })).sites.highway
  expect(signs).toEqual([{ x: expect.closeTo(900), y: expect.closeTo(-10), text: 'goal' }])
})
