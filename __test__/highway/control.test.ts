// The pedal's law and the acceptance of gaps, in scenes of one other car.
import { expect, it } from 'vitest'
import { limitsOf } from '../../ts/highway/limits.ts'
import { accelerationAt, EMERGENCY } from '../../ts/highway/lookahead/control.ts'
import { follow, gapFault } from '../../ts/highway/lookahead/gaps.ts'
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

it('brakes for a faster car that is close alongside, once it will be ahead within a second', () => {
  expect(pedal({ speed: 20 }, { ahead: -2, d: 8.1, speed: 23 })).toBeLessThan(0)
  expect(pedal({ speed: 20 }, { ahead: -4, d: 8.1, speed: 23 })).toBeGreaterThan(0)
})

it('does not brake for a standing car that it has all but cleared, as its drift dies away', () => {
  const clearing = (d) => pedal({ speed: 22, drift: 0.4, lane: 2 }, { ahead: 20, d, speed: 0 })
  expect(clearing(3.85)).toBe(0)
  expect(clearing(5)).toBe(EMERGENCY)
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

it('still accepts a gap a moment into the change, if nobody has changed speed', () => {
  const following = { delay: 0.5, braking: 8, timeGap: 1, mustChange: false }
  const faultAt = (ahead, otherSpeed, since) =>
    gapFault({ span: 5, braking: 0 }, ahead + (otherSpeed - 20) * since, otherSpeed, 20, following, since)
  const accepted = [10, 15, 20, 25, 30]
    .flatMap((otherSpeed) => Array.from({ length: 101 }, (_, i) => [2 * i - 100, otherSpeed]))
    .filter((gap) => faultAt(...gap, 0) === undefined)
  expect(accepted.length).toBeGreaterThan(200)
  for (const since of [0.1, 0.5]) expect(accepted.filter((gap) => faultAt(...gap, since))).toEqual([])
})

it('counts on the braking of a car that makes room, but only when it must merge', () => {
  const faultWith = (braking, mustChange) =>
    gapFault({ span: 5, braking }, -24, 20, 20, { delay: 0.5, braking: 8, timeGap: 1, mustChange })
  expect(faultWith(3, true)).toBeUndefined()
  expect([faultWith(0, true), faultWith(3, false)]).toEqual(['is too close behind', 'is too close behind'])
})

it.each([
  [20, 11.5],
  [0, 2.5],
])('with no time gap, settles behind a car at %d m/s at %d m', (speed, gap) => {
  expect(follow(gap, speed, speed, 0, { delay: 0.5, braking: 8, timeGap: 0, mustChange: false })).toBeCloseTo(0, 9)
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
