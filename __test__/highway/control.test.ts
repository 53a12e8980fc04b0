// The pedal's law and the acceptance of gaps, in scenes of one other car.
import { expect, it } from 'vitest'
import { limitsOf } from '../../ts/highway/limits.ts'
import { accelerationAt, EMERGENCY } from '../../ts/highway/lookahead/control.ts'
import { gapFault } from '../../ts/highway/lookahead/gaps.ts'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { aheadAfter, speedAfter } from '../../ts/highway/prediction.ts'
import { openRoad } from './support.ts'

const { settings } = createHighwayPlanner(openRoad)
const limits = limitsOf(openRoad, settings)

/** Our car is at offset 6, and makes for `lane`. */
function pedal({ speed, drift = 0, lane = 1 }, { ahead, d, speed: otherSpeed }) {
  const size = { span: 5, breadth: 2, leftmost: d, rightmost: d }
  const obstacle = {
    id: 0,
    ahead,
    d,
    ...size,
    lane: 1,
    hypotheses: [],
    speed: otherSpeed,
    freeSpeed: otherSpeed,
    braking: 0,
  }
  const scene = {
    ...{ road: openRoad, settings, limits, origin: 0, stretch: 1, margin: 0.3, aims: [2, 6, 10] },
    roadAhead: { speed: 22, curvature: 0 },
    itinerary: { lanes: 3, closures: [], cruise: 22, mergeTimes: [] },
    following: { delay: 0.5, braking: 8, timeGap: 0, mustChange: false },
    leaders: [{ obstacle, pullOutRoom: 0 }],
  }
  const motion = { s: 0, d: 6, slope: drift / speed, curvature: 0, speed, acceleration: 0 }
  return accelerationAt(motion, 0, { lane, steering: limits.laneChange }, scene)
}

it('gets past a slower car that is close alongside, and brakes for one that is in the way', () => {
  expect(pedal({ speed: 20 }, { ahead: 3, d: 8.1, speed: 10 })).toBeGreaterThan(0)
  expect(pedal({ speed: 20 }, { ahead: 3, d: 7, speed: 10 })).toBe(EMERGENCY)
})

it('brakes less for a standing car as it leaves that lane, unless it would stop before it is clear', () => {
  const leaving = (speed, ahead) => pedal({ speed, drift: 2, lane: 2 }, { ahead, d: 6, speed: 0 })
  expect(leaving(22, 44)).toBeGreaterThan(-2)
  expect(pedal({ speed: 22 }, { ahead: 44, d: 6, speed: 0 })).toBeLessThan(-6)
  expect(leaving(14, 14)).toBe(EMERGENCY)
})

it.each([
  [25, 20, undefined],
  [17, 20, 'is too close ahead'],
  [25, 12, 'is too close ahead'],
  [17, 26, undefined],
  [-30, 20, undefined],
  [-17, 20, 'is too close behind'],
  [-30, 26, 'is closing from behind'],
])('at 20 m/s and a time gap of 1 s, judges a gap of %d m to a car at %d m/s: %s', (gap, otherSpeed, fault) => {
  const following = { delay: 0.5, braking: 8, timeGap: 1, mustChange: false }
  expect(gapFault({ span: 5, braking: 0 }, gap + 5 * Math.sign(gap), otherSpeed, 20, following)).toBe(fault)
})

it('asks only for the safe distance before a slow car, where there is no time gap', () => {
  const following = { delay: 0.5, braking: 8, timeGap: 0, mustChange: false }
  const faultAt = (gap) => gapFault({ span: 5, braking: 0 }, gap + 5, 6, 22, following)
  expect([faultAt(23), faultAt(27)]).toEqual(['is too close ahead', undefined])
})

it('expects a car that brakes to come to rest, and to stay there', () => {
  const other = { ahead: 10, speed: 20, braking: 4 }
  expect([2, 5, 9].map((time) => [aheadAfter(other, time), speedAfter(other, time)])).toEqual([
    [42, 12],
    [60, 0],
    [60, 0],
  ])
})
