import { describe, expect, it } from 'vitest'
import { Random } from '../../ts/common/random.ts'
import { PathFollower } from '../../ts/follow/follower.ts'
import { vehicleOfSize } from '../../ts/geometry/vehicle.ts'
import { drivable, suitedWheelbase } from '../../ts/sim/path/fitting.ts'
import { PathSimulation } from '../../ts/sim/path/simulation.ts'
import { Trace } from '../../ts/sim/path/trace.ts'
import { LOOP, OPEN, trace } from '../files/paths.ts'

const pathOf = (points, scale = 1) => ({
  x: points.map(({ x }) => scale * x),
  y: points.map(({ y }) => scale * y),
  closed: points === LOOP,
})
const STRAIGHT = { x: [0, 20, 40], y: [0, 0, 0], closed: false }

function drive(path, decide, wheelbase = 2.7) {
  const simulation = new PathSimulation({
    path,
    car: vehicleOfSize(wheelbase),
    laps: 1,
    cycle: 0.05,
    delay: 0,
    grip: 10,
    noise: 0,
    seed: 1,
  })
  while (!simulation.done)
    simulation.advance({ steering: 0, acceleration: 0, done: false, ...decide(simulation.observe()) })
  return simulation.report()
}

function follow(given) {
  const wheelbase = suitedWheelbase(given)
  const { path, notes } = drivable(given, wheelbase)
  const follower = new PathFollower(path, { car: { wheelbase } })
  return { ...drive(path, (observation) => follower.step(observation), wheelbase), wheelbase, notes }
}

describe('the judge', () => {
  it.each([
    ['off the path', () => ({ steering: 0.2, acceleration: 1 })],
    ['stalled', () => ({})],
    ['missed the end', ({ x }) => ({ acceleration: 1, done: x > 30 })],
    ['missed the end', () => ({ acceleration: 1 })],
  ])('sees a car that is %s', (kind, decide) => {
    expect(drive(STRAIGHT, decide).incidents).toMatchObject([{ kind }])
  })

  it('holds a car to the width on its own side', () => {
    const path = { ...STRAIGHT, widths: { left: [4, 4, 4], right: [1.5, 1.5, 1.5] } }
    const leaves = (steering) => drive(path, ({ speed }) => ({ steering, acceleration: 1 - speed })).incidents[0].y
    expect([leaves(0.2), leaves(-0.2)]).toEqual([expect.closeTo(3.1, 1), expect.closeTo(-0.6, 1)])
  })
})

it.each([
  [1, 2.7],
  [0.1, 0.33],
  [0.01, 0.06],
])('a loop at a scale of %f gets a wheelbase of %f', (scale, wheelbase) => {
  expect(suitedWheelbase(pathOf(LOOP, scale))).toBe(wheelbase)
})

describe('a log is driven to its end', () => {
  it('with a car that stands and jitters at its start, on the way and at its end', () => {
    const random = new Random(1)
    const jitter = ({ x, y }) => ({
      x: x + 0.02 * random.normal(),
      y: y + 0.02 * random.normal(),
      speed: 0.01 * random.next(),
    })
    const points = OPEN.flatMap((point) =>
      [0, 30, 59].includes(point.i) ? Array(40).fill(point).map(jitter) : [point],
    )
    const report = follow({ ...pathOf(points), speed: points.map(({ speed }) => speed) })
    expect(report).toMatchObject({ incidents: [], wheelbase: 2.7, notes: [], endError: expect.closeTo(0, 1) })
  })

  it.each([1, 2])('with a GPS receiver that wanders by a metre while the car stands, seed %i', (seed) => {
    const random = new Random(seed)
    const points = trace({ count: 30, gap: 6, bend: (share) => 0.02 * Math.sin(4 * share) })
      .flatMap((point) => ([0, 15, 29].includes(point.i) ? Array(8).fill({ ...point, speed: 0 }) : [point]))
      .map(({ x, y, speed }) => ({ x: x + random.normal(), y: y + random.normal(), speed }))
    for (const speed of [points.map(({ speed }) => speed), undefined]) {
      expect(follow({ ...pathOf(points), speed })).toMatchObject({
        incidents: [],
        notes: [],
        endError: expect.closeTo(0, 1),
      })
    }
  })

  it('with reversing that no speed declares', () => {
    const ahead = trace({ count: 40, gap: 0.5, bend: () => 0.05 })
    const { x, y, yaw } = ahead.at(-1)
    const back = trace({ count: 30, gap: 0.5, bend: () => 0.1, start: [x, y, yaw + Math.PI] })
    const report = follow(pathOf([...ahead, ...back.slice(1)]))
    expect(report).toMatchObject({ incidents: [], wheelbase: 2.7, notes: [expect.stringMatching('doubles back once')] })
    expect(Math.min(...report.trace.points.map(({ speed }) => speed))).toBeLessThan(-1)
  })
})

it('a long trace is thinned, and keeps its largest offset', () => {
  const kept = new Trace()
  for (let along = 0; along < 50_000; along++) kept.add({ along, offset: along === 12_345 ? -2 : 0.1 })
  expect(kept.points.length).toBeLessThanOrEqual(4000)
  expect(kept.points).toContainEqual({ along: 12_345, offset: -2 })
})
