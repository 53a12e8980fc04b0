import { describe, it } from 'vitest'
import { Road } from '../../ts/geometry/road.ts'
import { expectScenario } from '../highway/scenario.ts'
import { circle, openRoad } from '../highway/support.ts'

const CAR = { length: 4.6, width: 1.8 }
const TRUCK = { length: 16, width: 2.5 }
const OPTIONS = { lanes: 2, laneWidth: 3.5, speedLimit: 28, timeGap: 1, car: { ...CAR, maxBraking: 8 } }
const ONE_SECOND = [0.95, Infinity]
const COMFORTABLE = [-Infinity, 3.6]
const platoon = (lane, speed, ...places) => places.map((ahead) => ({ ahead, lane, speed }))

// Speeds are in m/s, distances in m and times in s. Unless a scenario says otherwise, the car starts at s = 100 in lane 1
// of a straight, open road with OPTIONS, at 22 m/s; the others are of its size; and there is no emergency.
// `onRails` holds what differs for Udacity's car, whose next half second is already fixed.
const SCENARIOS = [
  {
    title: 'a car that stands 0.8 m off-centre in the next lane',
    cars: [{ ahead: 120, lane: 0.8 / 3.5, speed: 0 }],
    seconds: 8,
    lanes: [1],
    lowestSpeed: [21.5, 23],
  },
  {
    title: 'a car that stands with its side in our lane, and room to get by',
    options: { lanes: 1, laneWidth: 4 },
    lane: 0,
    cars: [{ ahead: 120, lane: -1.7 / 4, speed: 0 }],
    seconds: 9,
    passes: [0],
  },
  {
    title: 'a truck that stands across both lanes',
    cars: [{ ...TRUCK, ahead: 150, lane: 0, speed: 0, yaw: 1 }],
    seconds: 18,
    endSpeed: [-0.05, 0.05],
  },
  {
    title: 'a truck ahead, and the nose of another beside our tail',
    speed: 20,
    cars: [
      { ...TRUCK, ahead: 38, lane: 1, speed: 20 },
      { ...TRUCK, ahead: -9.5, lane: 0, speed: 20, speedChanges: [{ at: 3, to: 14, rate: 1.5 }] },
    ],
    seconds: 22,
    reason: 'car 1 is alongside',
    passes: [0, 1],
    timeGapAhead: ONE_SECOND,
    timeGapBehind: ONE_SECOND,
  },
  {
    title: 'a truck in a bend, on lanes of 2.5 m',
    road: new Road(circle(500, 200)),
    options: { laneWidth: 2.5 },
    cars: [{ ...TRUCK, ahead: 70, lane: 1, speed: 15 }],
    seconds: 12,
    passes: [0],
  },
  {
    title: 'a bus of our own, which needs a longer gap',
    options: { car: { length: 12, width: 2.5, maxBraking: 6 } },
    speed: 18,
    cars: [
      { ahead: 35, lane: 1, speed: 18 },
      { ahead: -7, lane: 0, speed: 18, speedChanges: [{ at: 3, to: 12, rate: 2 }] },
    ],
    seconds: 20,
    reason: 'car 1 is alongside',
    passes: [0, 1],
    timeGapBehind: ONE_SECOND,
  },
  {
    title: 'a lane drop, with a platoon alongside',
    options: { closures: [{ lane: 1, from: 600, to: Infinity }] },
    cars: platoon(0, 22, 60, 30, 0, -30),
    seconds: 28,
    lanes: [1, 0],
    lowestSpeed: [12, 22],
    timeGapAhead: ONE_SECOND,
  },
  {
    title: 'an on-ramp, with a truck alongside',
    options: {
      closures: [
        { lane: 1, from: 0, to: 90 },
        { lane: 1, from: 350, to: Infinity },
      ],
    },
    speed: 16,
    cars: [{ ...TRUCK, ahead: -12, lane: 0, speed: 22 }],
    seconds: 16,
    lanes: [1, 0],
    lowestSpeed: [12, 22],
  },
  {
    title: "a wait at a lane's end, until the traffic has gone by",
    options: { closures: [{ lane: 1, from: 160, to: Infinity }] },
    speed: 10,
    cars: platoon(0, 15, ...Array.from({ length: 10 }, (_, i) => 20 - 22 * i)),
    seconds: 26,
    lanes: [1, 0],
    endSpeed: [8, 28],
  },
  {
    title: 'road works across the seam of a loop',
    road: new Road(circle(1000, 200)),
    s: 6000,
    options: { closures: [{ lane: 1, from: 0, to: 100 }] },
    seconds: 13,
    lanes: [1, 0],
    lowestSpeed: [21.5, 23],
  },
  {
    title: 'a closed road',
    options: { closures: [0, 1].map((lane) => ({ lane, from: 300, to: Infinity })) },
    seconds: 20,
    lanes: [1],
    endSpeed: [-0.05, 0.05],
    endS: [290, 297],
    hardestBraking: COMFORTABLE,
  },
  {
    title: 'an exit two lanes over, behind a slow platoon',
    options: { lanes: 3, goal: { lane: 2, s: 900 } },
    lane: 0,
    cars: [...platoon(1, 22, 40, 10, -20), ...platoon(2, 20, 80, 50)],
    seconds: 39.5,
    lanes: [0, 1, 2],
    goal: 'reached',
    timeGapAhead: ONE_SECOND,
  },
  {
    title: 'a near exit across empty lanes, which needs no slowing',
    options: { lanes: 3, goal: { lane: 2, s: 400 } },
    lane: 0,
    speed: 27.5,
    seconds: 12,
    lanes: [0, 1, 2],
    goal: 'reached',
    lowestSpeed: [27, 28],
  },
  {
    title: 'an exit that a truck alongside puts out of reach',
    options: { goal: { lane: 0, s: 150 } },
    cars: [{ ...TRUCK, ahead: 0, lane: 0, speed: 22 }],
    seconds: 5,
    lanes: [1],
    goal: 'abandoned',
    hardestBraking: COMFORTABLE,
  },
  {
    title: 'a car just ahead whose lane ends, which is let in',
    options: { speedLimit: 22, closures: [{ lane: 1, from: 330, to: Infinity }] },
    lane: 0,
    speed: 21.5,
    cars: [{ ahead: 12, lane: 1, speed: 21, moves: { to: 0, at: 6 } }],
    seconds: 10,
    timeGapAhead: ONE_SECOND,
    hardestBraking: [0, 2],
  },
  {
    title: 'a slow queue on a ramp, which has to give way',
    options: { lanes: 1 },
    lane: 0,
    speed: 27.5,
    cars: platoon(1, 8, 100, 112),
    seconds: 7,
    lowestSpeed: [27, 28],
  },
  {
    title: 'a faster car that moves in from alongside, which is braked for before it is ahead',
    options: { speedLimit: 22 },
    speed: 21.5,
    cars: [{ ahead: -3, lane: 0, speed: 28, moves: { to: 1, at: 0.2 } }],
    seconds: 4,
    emergencies: undefined,
    leastGap: [0.75, 2],
    onRails: { leastGap: [0.6, 2] },
  },
  {
    title: 'a car beyond the lane that we want, which may take it too',
    options: { lanes: 3, timeGap: 0 },
    lane: 0,
    speed: 20,
    cars: [...platoon(0, 20, 22), ...platoon(2, 20, 0, 22)],
    seconds: 2.5,
    reason: 'car 1 may take the same lane',
    lanes: [0],
  },
  {
    title: 'a car beyond the lane that we want, which a third shuts out of it',
    options: { lanes: 3, timeGap: 0 },
    lane: 0,
    speed: 20,
    cars: [...platoon(0, 20, 22), ...platoon(2, 20, 0, 22), ...platoon(1, 20, -15)],
    seconds: 2.5,
    lanes: [0, 1],
  },
  {
    title: 'a much faster car in the lane that we want',
    speed: 20,
    cars: [
      { ahead: 30, lane: 1, speed: 20 },
      { ahead: -90, lane: 0, speed: 36 },
    ],
    seconds: 20,
    reason: 'car 1 is closing from behind',
    passes: [0],
    timeGapBehind: ONE_SECOND,
  },
  {
    title: 'a faster car behind, which is given the lane',
    speed: 27.5,
    lane: 0,
    cars: [{ ahead: -110, lane: 0, speed: 35 }],
    seconds: 16,
    lanes: [0, 1],
    timeGapBehind: ONE_SECOND,
  },
  {
    title: 'a next lane that is hardly faster',
    cars: [
      { ahead: 28, lane: 1, speed: 22 },
      { ahead: 32, lane: 0, speed: 22.2 },
    ],
    seconds: 10,
    states: ['KL'],
    timeGapAhead: ONE_SECOND,
    endGap: [22, 24],
  },
  {
    title: 'a queue that creeps and stops',
    options: { lanes: 1 },
    lane: 0,
    speed: 0,
    cars: [
      {
        ahead: 9,
        lane: 0,
        speed: 0,
        speedChanges: [
          { at: 1, to: 5, rate: 1 },
          { at: 8, to: 0, rate: 1.5 },
        ],
      },
    ],
    seconds: 18,
    leastGap: [2, 3],
    endGap: [2, 3],
    peakAcceleration: [0, 2],
  },
  {
    title: 'a jam in every lane',
    speed: 10,
    cars: [...platoon(0, 0, 50, 57), ...platoon(1, 0, 50, 57)],
    seconds: 13,
    endGap: [2, 3],
  },
  {
    title: 'a breakdown, which is steered round once the next lane is free',
    speed: 10,
    cars: [...platoon(1, 0, 50, 57), ...platoon(0, 14, ...Array.from({ length: 9 }, (_, i) => 10 - 20 * i))],
    seconds: 24,
    passes: [0, 1],
  },
  {
    title: 'a leader 1 s ahead that stops at 8 m/s²',
    options: { lanes: 1 },
    lane: 0,
    speed: 27.5,
    cars: [{ ahead: 32.6, lane: 0, speed: 27.5, speedChanges: [{ at: 0.5, to: 0, rate: 8 }] }],
    seconds: 8,
    emergencies: undefined,
    leastGap: [1, 5],
  },
  {
    title: 'a cut-in that only full braking at once avoids, whatever maxJerk says',
    options: { lanes: 1, maxJerk: 4, maxAcceleration: 4 },
    lane: 0,
    speed: 27.5,
    cars: [{ ahead: 120, lane: 1, speed: 10, moves: { to: 0, within: 37 } }],
    seconds: 9,
    emergencies: ['braking'],
    hardestBraking: [7.5, 8.2],
  },
  {
    title: 'a stopped car too near to stop for, and a free lane',
    speed: 27.5,
    cars: [{ ahead: 39, lane: 1, speed: 0 }],
    onRails: { cars: [{ ahead: 52, lane: 1, speed: 0 }] },
    seconds: 6,
    emergencies: ['dodging'],
    passes: [0],
  },
]

describe.each([
  ['the driver, on the car with tyres', true],
  ["the planner, on Udacity's car", false],
])('%s', (_, tyres) => {
  it.each(SCENARIOS.map((scenario) => [scenario.title, scenario]))('%s', (_, given) => {
    const { options, cars = [], ...scenario } = { ...given, ...(!tyres && given.onRails) }
    const sized = cars.map((car) => ({ ...CAR, ...car }))
    expectScenario({
      road: openRoad,
      emergencies: [],
      ...scenario,
      tyres,
      options: { ...OPTIONS, ...options },
      cars: sized,
    })
  })
})
