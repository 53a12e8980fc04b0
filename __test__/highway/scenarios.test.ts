import { describe, expect, it } from 'vitest'
import { Road } from '../../ts/geometry/road.ts'
import { MPH } from '../../ts/geometry/units.ts'
import { expectScenario, runScenario } from './scenario.ts'
import { circle, gentleRoad, reversed, straight } from './support.ts'

const abreast = (car) => [0, 1, 2].map((lane) => ({ ...car, lane }))
const everyFewFrames = (from, to) => Array.from({ length: (to - from) / 0.7 }, (_, i) => from + 0.7 * i)
const ONE_LANE = { lane: 0, options: { lanes: 1 } }
const FLAT_OUT = [22, 50 * MPH]

// Speeds are in m/s, distances in m and times in s. The car starts in lane 1 at 22 m/s unless a scenario says otherwise.
// None may have an incident. `lanes` are those driven in turn, and `passes` are cars by their place in `cars`.
const SCENARIOS = [
  { title: 'an empty road from rest', speed: 0, seconds: 12, lanes: [1], endSpeed: FLAT_OUT },
  {
    title: 'the seam, with a slow car just beyond it',
    s: gentleRoad.length - 60,
    cars: [{ ahead: 65, lane: 1, speed: 8 }],
    seconds: 14,
    passes: [0],
  },
  {
    title: 'the seam, with a stopped car where s and d are reported as zero',
    ...ONE_LANE,
    s: gentleRoad.length - 100,
    cars: [{ ahead: 95, lane: 0, speed: 0 }],
    seconds: 16,
    endSpeed: [0, 0.1],
  },
  {
    title: 'a cut-in 15 m ahead, 6 m/s slower, with no lane to escape to',
    cars: [
      { ahead: 40, lane: 0, speed: 16, moves: { to: 1, within: 15 } },
      { ahead: 25, lane: 2, speed: 16 },
    ],
    seconds: 9,
    lowestSpeed: [8, 17],
  },
  { title: 'a stopped car', cars: [{ ahead: 120, lane: 1, speed: 0 }], seconds: 12, passes: [0], endSpeed: FLAT_OUT },
  {
    title: 'a stopped car, from a standstill behind it',
    speed: 0,
    cars: [{ ahead: 15.5, lane: 1, speed: 0 }],
    seconds: 12,
    passes: [0],
  },
  {
    title: 'all lanes blocked by slow cars',
    cars: abreast({ ahead: 60, speed: 14 }),
    seconds: 20,
    lanes: [1],
    endSpeed: [13.8, 14.2],
  },
  {
    title: 'all lanes blocked, down to a standstill and away again',
    cars: abreast({ ahead: 100, speed: 0, speedChanges: [{ at: 18, to: 20, rate: 2.5 }] }),
    seconds: 32,
    lanes: [1],
    lowestSpeed: [0, 0],
    endSpeed: [18, 22.3],
  },
  {
    title: 'moving off behind a slow car, with fast traffic in the next lane',
    speed: 0,
    lane: 0,
    options: { lanes: 2 },
    cars: [
      { ahead: 13, lane: 0, speed: 5.5 },
      { ahead: -27, lane: 1, speed: 21 },
    ],
    seconds: 1,
    states: ['KL'],
  },
  {
    title: 'a leader that stops hard as the next lane opens',
    speed: 17,
    lane: 0,
    options: { lanes: 2 },
    cars: [
      { ahead: 16, lane: 0, speed: 17, speedChanges: [{ at: 0, to: 0, rate: 6 }] },
      { ahead: 9, lane: 1, speed: 17 },
    ],
    seconds: 10,
    lanes: [0],
    endSpeed: [0, 0.1],
  },
  {
    title: 'the old leader brakes hard in the middle of a change, with a car behind in the new lane',
    speed: 15,
    lane: 0,
    options: { lanes: 2 },
    cars: [
      { ahead: 22, lane: 0, speed: 15, speedChanges: [{ at: 2, to: 0, rate: 6 }] },
      { ahead: -10, lane: 1, speed: 15 },
    ],
    seconds: 8,
    passes: [0, 1],
  },
  ...[6, 12, 17, 21].map((speed) => ({
    title: `a leader at ${speed} m/s that stops as hard as it can`,
    ...ONE_LANE,
    speed,
    cars: [{ ahead: 6 + speed, lane: 0, speed, speedChanges: [{ at: 10, to: 0, rate: 7 }] }],
    seconds: 16,
    endSpeed: [0, 0.1],
  })),
  {
    title: 'a fast car behind in the only free lane',
    speed: 15,
    lane: 0,
    options: { lanes: 2 },
    cars: [
      { ahead: 28, lane: 0, speed: 15 },
      { ahead: -55, lane: 1, speed: 30 },
    ],
    seconds: 16,
    reason: 'car 1 is closing from behind',
    lanes: [0, 1],
    passes: [0],
  },
  {
    title: 'a contested lane',
    speed: 15,
    lane: 0,
    cars: [
      { ahead: 25, lane: 0, speed: 15 },
      { ahead: 0, lane: 2, speed: 15, moves: { to: 1, at: 1 } },
      { ahead: 18, lane: 2, speed: 15 },
    ],
    seconds: 6,
    reason: 'car 1 may take the same lane',
  },
  {
    title: 'a change that turns unsafe, as another car takes the lane',
    speed: 20,
    lane: 0,
    cars: [
      { ahead: 45, lane: 0, speed: 15 },
      {
        ahead: 30,
        lane: 2,
        speed: 15,
        speedChanges: [{ at: 0.1, to: 8, rate: 6 }],
        moves: { to: 1, whenEgoChanges: true },
      },
    ],
    seconds: 3,
    state: 'PLCR|LCR',
    lanes: [0],
  },
  {
    title: 'a car pulling out of a queue',
    lane: 0,
    options: { lanes: 2 },
    cars: [
      { ahead: 130, lane: 1, speed: 4, moves: { to: 0, within: 20 } },
      { ahead: 142, lane: 1, speed: 4 },
      { ahead: 154, lane: 1, speed: 4 },
    ],
    seconds: 14,
    lowestSpeed: [2, 6],
  },
  {
    title: 'a free lane two lanes over',
    lane: 0,
    cars: [
      { ahead: 80, lane: 0, speed: 14 },
      { ahead: 90, lane: 1, speed: 14 },
    ],
    seconds: 18,
    state: 'PLCR',
    lanes: [0, 1, 2],
    passes: [0, 1],
  },
  {
    title: 'boxed in, with a free lane beyond the car alongside',
    speed: 15,
    lane: 0,
    cars: [
      { ahead: 20, lane: 0, speed: 15 },
      { ahead: 3, lane: 1, speed: 15 },
    ],
    seconds: 26,
    lanes: [0, 1, 2],
    passes: [0, 1],
  },
  { title: 'a 0.5 s stall at full speed', stalls: [3], seconds: 6, lowestSpeed: [21.8, 22.3] },
  {
    title: '0.5 s stalls while speeding up, changing lane and braking',
    speed: 10,
    stalls: everyFewFrames(0.5, 20),
    cars: [
      { ahead: 50, lane: 1, speed: 10 },
      ...abreast({ ahead: 200, speed: 12, speedChanges: [{ at: 14, to: 2, rate: 5 }] }),
    ],
    seconds: 22,
    passes: [0],
  },
  {
    title: 'a reconnection at 49 mph',
    speed: 49 * MPH,
    reconnections: [0.3, 4],
    seconds: 8,
    lowestSpeed: [21.7, 22.3],
  },
  {
    title: 'reconnections in the middle of a lane change',
    cars: [{ ahead: 60, lane: 1, speed: 12 }],
    reconnections: everyFewFrames(0.7, 7),
    seconds: 12,
    passes: [0],
  },
  {
    title: 'a person who steers across the lane and lets go',
    person: { from: 1, to: 3, drift: 0.5, acceleration: 0 },
    seconds: 8,
    peakAcceleration: [0, 4],
    endOffset: [5.9, 6.1],
  },
  {
    title: 'a person who slows down in the lane and lets go',
    person: { from: 1, to: 4, drift: 0, acceleration: -3 },
    seconds: 11,
    peakAcceleration: [0, 4.5],
    endSpeed: FLAT_OUT,
  },
  {
    title: 'a person who takes the next lane and lets go half way',
    speed: 18,
    person: { from: 0.5, to: 3, drift: -1, acceleration: 0.5 },
    seconds: 9,
    peakAcceleration: [0, 4.5],
    lanes: [1, 0],
  },
  {
    title: 'a stop and a start, with no step too short to have a direction',
    ...ONE_LANE,
    speed: 8,
    cars: [{ ahead: 30, lane: 0, speed: 0, speedChanges: [{ at: 12, to: 5, rate: 0.3 }] }],
    seconds: 17,
    lowestSpeed: [0, 0],
    shortestStep: [0.0019, 1],
    endSpeed: [0.5, 2],
  },
  {
    title: 'an open road, straight on past its end',
    road: new Road(straight(200), { closed: false }),
    seconds: 8,
    lowestSpeed: [21.8, 22.3],
  },
  {
    title: 'a lower cap and a longer time gap, set while driving',
    ...ONE_LANE,
    cars: [{ ahead: 25, lane: 0, speed: 20 }],
    changes: [
      { at: 2, options: { timeGap: 2 } },
      { at: 14, options: { maxSpeed: 15 } },
    ],
    seconds: 19,
    peakAcceleration: [0, 6.5],
    endSpeed: [14.8, 15],
    endGap: [55, 70],
  },
  { title: 'a broken frame', broken: [2, 2.06], seconds: 5, lowestSpeed: [21.8, 22.3] },
  { title: 'three seconds of broken frames', broken: [2, 5], seconds: 12, lowestSpeed: [12, 19], endSpeed: FLAT_OUT },
  {
    title: 'broken frames until the car has stopped',
    broken: [1, 12],
    seconds: 24,
    lowestSpeed: [0, 0],
    endSpeed: FLAT_OUT,
  },
  // With waypoints 60 m apart, the smooth road lies 1.5 m from the straight pieces by which the lane is judged.
  {
    title: 'the right lane in bends',
    road: new Road(circle(300, 31)),
    s: 0,
    lane: 2,
    speed: 0,
    seconds: 20,
    lanes: [2],
  },
  {
    title: 'the left lane in right-hand bends',
    road: new Road(reversed(circle(300, 31))),
    s: 0,
    lane: 0,
    speed: 0,
    seconds: 20,
    lanes: [0],
  },
  {
    title: 'a bend too tight for the limit',
    road: new Road(circle(45, 30)),
    s: 0,
    speed: 0,
    seconds: 15,
    endSpeed: [13, 16],
  },
  { title: 'a speed cap', speed: 0, options: { maxSpeed: 10 }, seconds: 9, endSpeed: [9.8, 10] },
  { title: 'a speed cap above the limit', options: { maxSpeed: 40 }, seconds: 6, endSpeed: FLAT_OUT },
  {
    title: 'five narrow lanes at 30 m/s',
    lane: 4,
    options: { lanes: 5, laneWidth: 3.5, speedLimit: 30 },
    cars: [{ ahead: 100, lane: 4, speed: 18 }],
    seconds: 16,
    lanes: [4, 3],
    endSpeed: [29.7, 30],
  },
  {
    title: 'the classic planner behind a slow car',
    options: { planner: 'classic' },
    cars: [{ ahead: 100, lane: 1, speed: 15 }],
    seconds: 20,
    lanes: [1, 0],
    passes: [0],
    endSpeed: [21.9, 22.1],
  },
  {
    title: 'the classic planner after a reconnection and a broken frame',
    options: { planner: 'classic' },
    reconnections: [2],
    broken: [4, 4.1],
    seconds: 7,
    lowestSpeed: [21.7, 22.1],
  },
]

describe('highway scenarios', () => {
  it.each(SCENARIOS.map((scenario) => [scenario.title, scenario]))('%s', (_, scenario) => expectScenario(scenario))
})

it('touches no car that it was pulling in ahead of, whenever in that change its leader stops hard', () => {
  const stoppingAt = (at, seconds) =>
    runScenario({
      speed: 18,
      lane: 0,
      options: { lanes: 2 },
      cars: [
        { ahead: 17.7, lane: 0, speed: 18, speedChanges: [{ at, to: 0, rate: 6 }] },
        { ahead: -2, lane: 1, speed: 16.5 },
      ],
      seconds,
    })
  const start = 0.06 * stoppingAt(99, 5).commands.findIndex(({ decision }) => decision.state !== 'KL')
  expect(start).toBeGreaterThan(0)
  for (let frame = 5; frame <= 20; frame++) expect(stoppingAt(start + 0.06 * frame, start + 6).incidents).toEqual([])
})
