import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { createHighwayDriver, InputError } from '../../ts/index.ts'
import { Rig } from '../../ts/sim/car/rig.ts'
import { TyreCar } from '../../ts/sim/car/tyre-car.ts'
import { gentleRoad, openRoad, sensedAt } from '../highway/support.ts'

const at = (road, s, d, more) => ({ time: 0, ...road.toMap(s, d), psi: road.heading(s), speed: 20, cars: [], ...more })

describe('the highway driver', () => {
  it('keeps 1 s unless told otherwise, scales its car, and accepts its own settings', () => {
    const { settings } = createHighwayDriver(openRoad, { car: { length: 9 } })
    expect(settings).toMatchObject({ timeGap: 1, latency: 0, car: { wheelbase: 5.4, rearAxle: 2.7, maxBraking: 6 } })
    expect(createHighwayDriver(openRoad, settings).settings).toEqual(settings)
    expect(createHighwayDriver(openRoad, { timeGap: 0 }).settings.timeGap).toBe(0)
  })

  it.each([
    [{ latency: 2 }, 'latency must be a number from 0 to 1 s'],
    [{ planner: 'classic' }, 'planner must be lookahead'],
    [{ timegap: 1 }, 'Did you mean "timeGap"?'],
    [{ goal: { lane: 0, s: 3000 } }, 'goal.s must be on the road'],
    [7, 'must be an object'],
  ])('refuses the options %j', (options, message) => {
    expect(() => createHighwayDriver(openRoad, options)).toThrow(InputError)
    expect(() => createHighwayDriver(openRoad, options)).toThrow(message)
  })

  it.each([
    [{ time: undefined }, 'observation.time must be'],
    [{ steering: Number.NaN }, 'observation.steering must be'],
    [{ cars: undefined }, 'observation.cars must be a list'],
    [{ cars: [{ id: 1, x: 0, y: 0, vx: 0, vy: 0, length: -1 }] }, 'observation.cars[0].length must be'],
  ])('names the field that is wrong (%#)', (fault, message) => {
    const step = () => createHighwayDriver(openRoad).step(at(openRoad, 100, 6, fault))
    expect(step).toThrow(InputError)
    expect(step).toThrow(message)
  })

  it('mirrors its steering when the car is mirrored', () => {
    const steeringAt = (d) => createHighwayDriver(openRoad).step(at(openRoad, 100, d)).steering
    expect(steeringAt(6)).toBeCloseTo(0, 9)
    expect(steeringAt(7)).toBeGreaterThan(0)
    expect(steeringAt(5)).toBeCloseTo(-steeringAt(7), 6)
  })

  it('repeats itself after a reset', () => {
    const driver = createHighwayDriver(gentleRoad)
    const cars = [sensedAt(gentleRoad, 1, 150, 6, 10)]
    const drive = () =>
      [0, 1, 2].map((i) => driver.step(at(gentleRoad, 100 + 2 * i, 6, { time: i / 10, cars })).steering)
    const first = drive()
    driver.reset()
    expect(drive()).toEqual(first)
  })

  it('brakes to a stop off the map, and no further', () => {
    const commandAt = (speed) => createHighwayDriver(openRoad).step(at(openRoad, 100, 60, { speed }))
    expect(commandAt(20)).toMatchObject({ offMap: true, acceleration: -3 })
    expect(commandAt(0).acceleration).toBeCloseTo(0)
  })

  it.each([
    ['a quick cycle', { cycle: 0.02, latency: 0 }],
    ['a slow cycle', { cycle: 0.25, latency: 0 }],
    ['latency and noisy sensors', { cycle: 0.05, latency: 0.2, noise: 1 }],
  ])('starts askew, passes one car and stops behind a closure, with %s', (_, link) => {
    const closures = [0, 1].map((lane) => ({ lane, from: 420 }))
    const driver = createHighwayDriver(gentleRoad, { lanes: 2, laneWidth: 3.5, latency: link.latency, closures })
    const start = { ...gentleRoad.toMap(100, 5.8), psi: gentleRoad.heading(100) + 0.05, speed: 10 }
    const rig = new Rig(new TyreCar(start, driver.settings.car), link)
    const places = []
    while (rig.time < 28) {
      rig.advance(driver.step({ ...rig.observe(), cars: [sensedAt(gentleRoad, 1, 200, 5.25, 0)] }))
      places.push(gentleRoad.toFrenet(rig.car.x, rig.car.y))
    }
    expect(Math.abs(places.find(({ s }) => s > 200).d - 1.75)).toBeLessThan(0.4)
    expect(Math.min(...places.map(({ d }) => d))).toBeGreaterThan(1.3)
    expect(places.at(-1).s).toBeGreaterThan(408)
    expect(places.at(-1).s).toBeLessThan(417)
    expect(Math.abs(rig.car.speed)).toBeLessThan(0.1)
  })

  it('answers any sound observations with finite numbers', () => {
    const number = (min, max) => fc.double({ min, max, noNaN: true })
    const outline = fc.record({ length: number(0.1, 100), width: number(0.1, 100), psi: number(-7, 7) })
    const car = fc.tuple(outline, fc.nat(3), number(50, 200), number(-3, 15), number(-60, 60), number(-9, 9))
    const own = fc.record({ time: number(0, 3), speed: number(-20, 150) })
    const frame = fc.tuple(own, number(-2, 14), number(-1, 1), fc.array(car, { maxLength: 5 }))
    const options = { closures: [{ lane: 2, from: 110 }], goal: { lane: 0, s: 300 } }
    const answersFinitely = (frames) => {
      const driver = createHighwayDriver(openRoad, options)
      for (const [state, d, psi, others] of frames) {
        const cars = others.map(([size, ...place]) => ({ ...sensedAt(openRoad, ...place), ...size }))
        const { steering, acceleration } = driver.step(at(openRoad, 100, d, { ...state, psi, cars }))
        expect(Number.isFinite(steering + acceleration)).toBe(true)
      }
    }
    fc.assert(fc.property(fc.array(frame, { maxLength: 4 }), answersFinitely), { seed: 1, numRuns: 100 })
  })
})
