// The follower's small parts, each against figures that a formula gives.
import { describe, expect, it } from 'vitest'
import { findBrokenLimit } from '../../ts/follow/broken-limit.ts'
import { Clock } from '../../ts/follow/clock.ts'
import { Kalman } from '../../ts/follow/kalman.ts'
import { NoiseMeter } from '../../ts/follow/noise.ts'
import { Route } from '../../ts/follow/route.ts'
import { SpeedProfile } from '../../ts/follow/speed-profile.ts'
import { vehicleOfSize } from '../../ts/geometry/vehicle.ts'
import { drawn, ring, straight } from './support.ts'

const car = { ...vehicleOfSize(2.7), maxBraking: 5 }
const routeOf = (path, wheelbase = car.wheelbase) => new Route(path, wheelbase, { endSpeed: 0 })
const legOf = (path) => routeOf(path).legs[0]
const near = (value, digits = 6) => expect.closeTo(value, digits)

describe('the clock', () => {
  it('takes the cycle as the mean of the first intervals, and then follows a change', () => {
    const clock = new Clock()
    expect([0, 0.1, 0.4].map((time) => clock.tick(time, true).elapsed)).toEqual([0.01, near(0.1), near(0.3)])
    expect(clock.cycle).toBeCloseTo(0.2)
    for (let i = 1; i <= 60; i++) clock.tick(0.4 + 0.05 * i, true)
    expect(clock.cycle).toBeCloseTo(0.05, 3)
  })

  it.each([
    [0.1, false, { elapsed: 0, fault: 'time-stalled' }],
    [0.1, true, { elapsed: 0.1, fault: 'time-stalled' }],
    [0.05, true, { elapsed: 0.1, fault: 'time-jumped' }],
    [1.2, true, { elapsed: 0.1, fault: 'time-jumped' }],
  ])('makes sense of %f s after 0.1 s, if the car moved: %s', (time, hasMoved, tick) => {
    const clock = new Clock()
    for (const earlier of [0, 0.1]) clock.tick(earlier, true)
    expect(clock.tick(time, hasMoved)).toEqual({ ...tick, elapsed: near(tick.elapsed) })
  })
})

describe('the Kalman filter', () => {
  /** A place, its speed and a constant acceleration, a second on. */
  function predicted() {
    const filter = new Kalman(3, 2)
    for (const [index, value] of [1e9, 2, 3].entries()) filter.set(index, value, index + 1)
    filter.predict((state) => state.set([state[0] + state[1], state[1] + state[2]]), 1)
    return filter
  }
  const covarianceOf = (filter) => [0, 1, 2].flatMap((i) => [0, 1, 2].map((j) => filter.covariance(i, j)))
  const nearAll = (values) => values.map((value) => near(value, 5))

  it('predicts as a linear one does, far from the origin', () => {
    expect([...predicted().state]).toEqual([1e9 + 2, 5, 3])
    expect(covarianceOf(predicted())).toEqual(nearAll([5, 4, 0, 4, 13, 9, 0, 9, 9]))
  })

  it.each([
    ['free', 0, 3 + 9 / 10, 9 - 81 / 20],
    ['held', 1, 3, 9],
  ])('shares a surprise by the covariance, with the last state %s', (_, held, value, variance) => {
    const filter = predicted()
    filter.held[2] = held
    filter.correct(2, 7, 1)
    expect([...filter.state]).toEqual(nearAll([1e9 + 2.4, 6.3, value]))
    expect([filter.variance(1), filter.covariance(2, 1), filter.variance(2)]).toEqual(nearAll([4.55, 3.15, variance]))
  })

  it('takes in a sum of two states, and forgets the ties of a state that is set', () => {
    const filter = predicted()
    filter.correct(1, 3, 1, 2, 2, -1)
    expect([filter.state[1], filter.state[2]]).toEqual(nearAll([5 + 17 / 28, 3 + 9 / 28]))
    filter.set(1, 0, 3)
    expect([0, 1, 2].flatMap((i) => [filter.covariance(1, i), filter.covariance(i, 1)])).toEqual([0, 0, 9, 9, 0, 0])
  })
})

describe('the noise meter', () => {
  const measure = (errorAt) => {
    const meter = new NoiseMeter(0.05, 0.01)
    for (let i = 0; i < 2000; i++) meter.observe(errorAt(i), errorAt(i))
    return Math.sqrt(meter.variance)
  }
  // Evenly spread over a width of 1, so with a deviation of 1 / √12.
  const white = (i) => Math.abs((43758.5453 * Math.sin(12.9898 * i)) % 1)

  it('finds white noise on top of a drift', () => {
    expect(measure((i) => white(i) + 0.3 * i)).toBeCloseTo(12 ** -0.5, 1)
  })

  it('believes no less than its floor, and not one wild reading', () => {
    expect(measure((i) => (i === 1990 ? 100 : 0))).toBeCloseTo(0.0115, 3)
  })
})

it.each([
  ['at the top speed', legOf(straight(200)), 10, 20.9, 0, undefined],
  ['over the top speed', legOf(straight(200)), 10, 21.5, 0, 'speed'],
  ['over a cap', legOf({ ...straight(200), speed: [5, 5] }), 10, 5.6, 0, 'speed'],
  ['able to stop', legOf(straight(200)), 190, 10.7, 0, undefined],
  ['unable to stop', legOf(straight(200)), 190, 10.9, 0, 'speed'],
  ['at the sideways limit', legOf(ring(25)), 10, 10.4, 0.1, undefined],
  ['over the sideways limit', legOf(ring(25)), 10, 10.6, 0.1, 'lateralAcceleration'],
  ['at full lock in a bend that it can steer', legOf(ring(25)), 10, 1, car.maxSteering, undefined],
  ['short of full lock in one that it cannot', legOf(ring(2)), 1, 1, 0.9 * car.maxSteering, undefined],
  ['at full lock in that bend', legOf(ring(2)), 1, 1, 0.98 * car.maxSteering, 'steering'],
])('judges a car that is %s', (_, leg, s, speed, steering, limit) => {
  expect(findBrokenLimit(leg, s, speed, steering, { car, maxSpeed: 20, maxLateralAcceleration: 4 })).toBe(limit)
})

describe('a route', () => {
  it.each([0.1, 1, 2])('places a car on the side of a U that runs its way, at a scale of %f', (size) => {
    const bend = 1 / 2.5
    const path = drawn(
      [
        [60, 0],
        [0.1, bend],
        [Math.PI / bend - 0.1, bend],
        [0.1, 0],
        [60, 0],
      ],
      { gap: 0.1, size },
    )
    const route = routeOf(path, 2.7 * size)
    const placeOf = (y, psi) => route.find({ x: 30 * size, y: y * size, psi }).s / size
    expect([placeOf(4, 0), placeOf(1, Math.PI), placeOf(9, 0)]).toEqual([near(30, 0), near(98, 0), near(98, 0)])
  })

  it('is cut at its stops and cusps, and counts its length through them', () => {
    const route = routeOf({
      x: [0, 10, 20, 30, 25, 20],
      y: [0, 0, 0, 0, 0, 0],
      speed: [3, 0, 3, -2, -2, -2],
      closed: false,
    })
    const legs = route.legs.map((leg) => [leg.direction, route.along(leg, leg.start), route.along(leg, leg.end)])
    expect(legs).toEqual([
      [1, 0, near(10)],
      [1, near(10), near(30)],
      [-1, near(30), near(40)],
    ])
    expect(route.legs.map((leg) => leg.squaredCap(leg.end - 1, 0))).toEqual([9, 9, 4])
  })

  it('has caps that are linear in the square of the speed, with a dip within reach counting in full', () => {
    const leg = legOf({ x: [0, 10, 20, 30], y: [0, 0, 0, 0], speed: [4, 2, 6, 6], closed: false })
    expect(
      [
        [5, 0],
        [15, 0],
        [12, 1],
        [12, 3],
        [8, 3],
      ].map((place) => leg.squaredCap(...place)),
    ).toEqual([10, 20, 10.4, 4, 4].map((square) => near(square)))
  })
})

describe('the speed profile', () => {
  const pace = { topSpeed: 20, grip: 4, braking: 2, drag: 0, brakingCost: 0, steeringRate: 9, docking: 0 }
  const speedAt = (path, s, changes = {}) => {
    const profile = new SpeedProfile(car)
    profile.update(legOf(path), s, { ...pace, ...changes }, 20, 1)
    return profile.at(s)
  }

  it('is the top speed far from the end, what the grip allows in a bend, and what can be shed before the end', () => {
    expect([speedAt(straight(500), 10), speedAt(ring(25), 10), speedAt(straight(500), 475)]).toEqual(
      [20, 10, 10].map((speed) => near(speed, 1)),
    )
  })

  it('falls before a bend, and does so later with drag to help', () => {
    const path = drawn([
      [100, 0],
      [1, 0.04],
      [60, 0.04],
    ])
    expect(speedAt(path, 76)).toBeCloseTo(Math.sqrt(100 + 2 * 2 * 25), 0)
    expect(speedAt(path, 76, { drag: 0.1 })).toBeCloseTo(16.2, 0)
  })

  it('is no more than lets the rack wind on', () => {
    const spiral = drawn([
      [20, 0],
      [60, 0.06],
    ])
    expect(speedAt(spiral, 30, { steeringRate: 0.01, topSpeed: 6 })).toBeCloseTo(0.01 / (2.7 * 0.001), 0)
  })
})
