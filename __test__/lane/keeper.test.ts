import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { InputError, LaneKeeper } from '../../ts/index.ts'
import { PRESET_NAMES, PRESETS } from '../../ts/lane/presets.ts'
import { planLookahead, rollForward } from '../../ts/lane/published/compensation.ts'
import { Car, STANDARD_CAR } from '../../ts/sim/lake/car.ts'
import { between, holds, isAllFinite } from '../support/seeded.ts'

const XS = [-5, 10, 25, 40, 55, 70]
const seeing = (y, changes = {}) => ({
  waypoints: { x: XS, y },
  x: 0,
  y: 0,
  psi: 0,
  speed: 15,
  steering: 0,
  throttle: 0,
  ...changes,
})
const STRAIGHT = XS.map(() => 0)
const LEFT_BEND = XS.map((x) => 0.5 + (x * x) / 400)

describe.each(PRESET_NAMES)('%s', (preset) => {
  const step = (observation) => new LaneKeeper({ preset }).step(observation)

  it('does not steer on a straight', () => {
    expect(step(seeing(STRAIGHT)).steering).toBeCloseTo(0, 6)
  })

  it('steers left in a left bend, and the same to the right in its mirror', () => {
    const left = step(seeing(LEFT_BEND))
    expect(left.steering).toBeGreaterThan(0)
    expect(left.offset).toBeLessThan(0)
    expect(step(seeing(LEFT_BEND.map((y) => -y))).steering).toBeCloseTo(-left.steering, 6)
  })

  it('never selects reverse', () => {
    const options = preset === 'steady' || preset === 'race' ? { maxSpeed: 0 } : { targetSpeed: 0 }
    const throttle = (speed) => new LaneKeeper({ preset, ...options }).step(seeing(STRAIGHT, { speed })).throttle
    expect(throttle(20)).toBeLessThan(0)
    expect(throttle(2.5)).toBeGreaterThanOrEqual(0)
  })

  it('answers any run of observations soundly, or throws an InputError', () => {
    const coordinate = fc.oneof(between(-60, 60), fc.constantFrom(0, 10, 1e-9), between(-1e8, 1e8))
    const near = fc.oneof({ arbitrary: between(-60, 60), weight: 20 }, coordinate)
    const observation = fc.record({
      points: fc.array(fc.tuple(near, near), { minLength: 2, maxLength: 7 }),
      x: between(-3, 3),
      y: near,
      psi: between(-7, 7),
      speed: between(-5, 200),
      steering: coordinate,
      throttle: between(-2, 2),
    })
    const property = fc.property(fc.array(observation, { minLength: 2, maxLength: 4 }), (observations) => {
      const keeper = new LaneKeeper({ preset, maxIterations: 10 })
      for (const { points, ...car } of observations) {
        let command = { steering: 0, throttle: 0 }
        try {
          command = keeper.step({ ...car, waypoints: { x: points.map(([x]) => x), y: points.map(([, y]) => y) } })
        } catch (error) {
          expect(error).toBeInstanceOf(InputError)
          if (preset === 'steady' || preset === 'race') expect(error.message).toMatch(/waypoints/)
        }
        expect(isAllFinite(command) && Math.abs(command.steering) < 0.44 && Math.abs(command.throttle) <= 1).toBe(true)
      }
      expect(keeper.step(seeing(LEFT_BEND)).plan.x.every(Number.isFinite)).toBe(true)
    })
    holds(property, 60)
  })
})

describe('latency compensation', () => {
  it.each([
    ['classic', { count: 1, dt: 0.1, isInHorizon: false }],
    ['smooth', { count: 8, dt: 0.0125, isInHorizon: false }],
    ['short', { count: 2, dt: 0.05, isInHorizon: true }],
  ])('takes the steps that %s publishes', (preset, lookahead) => {
    expect(planLookahead(PRESETS[preset])).toEqual(lookahead)
    expect(planLookahead({ ...PRESETS[preset], latency: 0 }).count).toBe(0)
  })

  it('rolls the state by the published equations', () => {
    const start = { x: 0, y: 0, psi: 0, v: 20, cte: 1, epsi: -Math.atan(0.1) }
    expect(rollForward(start, { steering: 0.1, acceleration: 0.5 }, [1, 0.1], 2, { count: 1, dt: 0.1 })).toEqual({
      x: 2,
      y: 0,
      psi: 0.1,
      v: 20.05,
      cte: expect.closeTo(0.800993, 6),
      epsi: expect.closeTo(0.000331, 6),
    })
  })
})

it.each([
  [() => new LaneKeeper({ preset: 'fast' }), 'preset must be one of'],
  [() => new LaneKeeper({ weights: { cte: 3 } }), '"weights.cte" is an option of the presets classic'],
  [() => new LaneKeeper({ preset: 'long', maxSpeed: 3 }), '"maxSpeed" is an option of the presets steady and race'],
  [
    () => new LaneKeeper({}, { x: [0, 1], y: [0, 1], widths: { left: [1], right: [1, 1] } }),
    'track.widths.left must have 2',
  ],
  [() => new LaneKeeper().step(seeing(STRAIGHT, { psi: Number.NaN })), 'psi must be a number'],
  [() => new LaneKeeper().step(seeing([0, 0])), 'waypoints.y must have 6 values'],
  [() => new LaneKeeper().step(seeing([], { waypoints: { x: [1, 1], y: [2, 2] } })), 'The waypoints coincide'],
])('names the field in error %#', (call, message) => {
  expect(call).toThrow(message)
})

it('lays options over the present ones, unless they name a preset', () => {
  const keeper = new LaneKeeper({ preset: 'long', targetSpeed: 9 })
  keeper.configure({ weights: { steering: 300 } })
  expect(keeper.settings).toMatchObject({ preset: 'long', targetSpeed: 9, weights: { steering: 300, cte: 2000 } })
  expect(() => keeper.configure({ maxSpeed: 3 })).toThrow('not of long')
  keeper.configure({ preset: 'long' })
  expect(keeper.settings).toEqual(PRESETS.long)
})

describe.each(['steady', 'classic'])('%s, from a bad start', (preset) => {
  it.each([
    [0, 180, 5],
    [0, 120, 10],
    [9, 0, 15],
    [-20, -90, 3],
  ])('is back on the road from %d m and %d° at %d m/s', (y, degrees, speed) => {
    const keeper = new LaneKeeper({ preset, [preset === 'steady' ? 'maxSpeed' : 'targetSpeed']: 15 })
    const car = new Car({ x: 0, y, psi: (degrees * Math.PI) / 180 }, STANDARD_CAR)
    car.speed = speed
    let command = { steering: 0, throttle: 0 }
    for (let cycle = 0; cycle < 120; cycle++) {
      const x = XS.map((ahead) => ahead + 15 * Math.floor(car.x / 15))
      const next = keeper.step(seeing([], { ...car, waypoints: { x, y: STRAIGHT } }))
      if (preset === 'classic' && Math.cos(car.psi) < 0) expect(next.status).toBe('stalled')
      for (let i = 0; i < 5; i++) car.step(command)
      command = next
      if (preset === 'steady') expect(car.speed).toBeLessThan(15.1)
    }
    expect([car.y, Math.cos(car.psi)]).toEqual([expect.closeTo(0, 0), expect.closeTo(1, 2)])
  })
})
