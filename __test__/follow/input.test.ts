import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { InputError, PathFollower } from '../../ts/index.ts'
import { between, holds, isAllFinite } from '../support/seeded.ts'
import { drawn, drive, straight, WINDING } from './support.ts'

const line = straight(100)
const seen = { time: 0, x: 0, y: 0, psi: 0, speed: 5 }

it.each([
  [() => new PathFollower(), 'path must be an object'],
  [() => new PathFollower({ x: [0], y: [0] }), 'path.x must have from 2'],
  [() => new PathFollower({ x: [0, 1], y: [0] }), 'path.y must have 2 values'],
  [() => new PathFollower({ x: [0, '1'], y: [0, 0] }), 'path.x[1] must be a number'],
  [() => new PathFollower({ x: [3, 3], y: [1, 1] }), 'at least 2 different points'],
  [() => new PathFollower({ ...line, closed: true }), 'at least 3 different points'],
  [() => new PathFollower({ ...line, closed: 'no' }), 'path.closed must be true or false'],
  [() => new PathFollower({ ...line, speed: [1, Number.NaN] }), 'path.speed[1]'],
  [() => new PathFollower({ ...line, widths: { left: [1, 1], right: [1, -1] } }), 'path.widths.right[1]'],
  [() => new PathFollower({ x: [0, 5, 9, 4], y: [0, 0, 0, 0] }), 'doubles back at path.x[2]'],
  [() => new PathFollower(line, { car: { wheelbase: 0 } }), 'car.wheelbase must be a number from 0.02'],
  [() => new PathFollower(line, { car: { maxSteering: 30 } }), 'car.maxSteering must be a number from 0.01 to 1.4 rad'],
  [() => new PathFollower(line, { car: { maxBraking: -6 } }), 'car.maxBraking'],
  [() => new PathFollower(line, { car: { wheelbase: 0.3, rearAxle: 1.4 } }), 'car.rearAxle is 1.4 m'],
  [() => new PathFollower(line, { wheelbase: 2 }), 'Did you mean "wheelbase", inside "car"?'],
  [() => new PathFollower(line, { racingLine: true }), 'Give path.widths'],
  [() => new PathFollower(line).step({ ...seen, time: undefined }), 'observation.time'],
  [() => new PathFollower(line).step({ ...seen, yawRate: Number.NaN }), 'observation.yawRate'],
  [() => new PathFollower(line).setPath(line, { stopAtEnd: 0 }), 'stopAtEnd must be true or false'],
])('names the field in error %#', (call, message) => {
  expect(call).toThrow(InputError)
  expect(call).toThrow(message)
})

describe('a fault on the way', () => {
  const from = (start, end, change) => (now) => (now.time > start && now.time < end ? { ...now, ...change(now) } : now)
  it.each([
    ['time that stands still', from(4, 6, () => ({ time: 4 })), 'time-stalled'],
    ['time that runs backwards', from(4, 6, ({ time }) => ({ time: 8 - time })), 'time-jumped'],
    ['time that jumps', from(4, 99, ({ time }) => ({ time: time + 3600 })), 'time-jumped'],
    ['one stray position', from(4.01, 4.06, ({ y }) => ({ y: y + 30 })), 'position-jumped'],
  ])('%s is reported, and does not upset the car', (_, sense, status) => {
    const { runsOf, most, endError } = drive(drawn(WINDING), {}, { sense })
    expect(runsOf('status')).toContain(status)
    expect(most('offset')).toBeLessThan(0.25)
    expect(endError).toBeLessThan(0.1)
  })

  it('a position that jumps for good is believed', () => {
    const { runsOf, car } = drive(straight(200), {}, { sense: from(4, 99, ({ y }) => ({ y: y + 5 })) })
    expect(runsOf('status')).toEqual(['ok', 'position-jumped', 'ok'])
    expect(car.y).toBeCloseTo(-5, 1)
  })

  it('headings that are whole turns apart are the same', () => {
    const sense = (now) => ({ ...now, psi: now.psi + 2 * Math.PI * (Math.round(now.time * 20) % 5) })
    const [plain, turned] = [{}, { sense }].map((world) =>
      drive(drawn(WINDING), {}, { ...world, seconds: 8 }).log.at(-1),
    )
    expect(turned.steering).toBeCloseTo(plain.steering, 5)
  })

  it('the same observation twice gives the same command', () => {
    const follower = new PathFollower(line)
    expect({ ...follower.step(seen), status: 'time-stalled' }).toEqual(follower.step(seen))
  })
})

it('answers any path and observations soundly, or throws an InputError', () => {
  const coordinate = fc.oneof(
    { arbitrary: between(-30, 30), weight: 12 },
    fc.constantFrom(0, 1e-7, 5),
    between(-1e7, 1e7),
  )
  const point = fc.tuple(coordinate, coordinate, fc.constantFrom(0, 5, 5, 5, -2, 1e-9, Number.POSITIVE_INFINITY))
  const observation = fc.record({
    time: fc.oneof(between(0, 1), between(-1e9, 1e9)),
    x: coordinate,
    y: coordinate,
    psi: between(-9, 9),
    speed: fc.oneof(between(-3, 30), between(-1000, 1000), fc.constant(0)),
    steering: fc.option(between(-1.6, 1.6), { nil: undefined }),
  })
  const closed = fc.constantFrom(true, false, undefined)
  const property = fc.property(
    fc.array(point, { minLength: 2, maxLength: 7 }),
    closed,
    fc.array(observation, { minLength: 3, maxLength: 6 }),
    (points, closed, observations) => {
      const [x, y, speed] = [0, 1, 2].map((k) => points.map((values) => values[k]))
      let follower = null
      try {
        follower = new PathFollower({ x, y, speed, closed }, { maxIterations: 10, latency: 0.1 })
      } catch (error) {
        expect(error).toBeInstanceOf(InputError)
        return
      }
      for (const now of observations) {
        const command = follower.step(now)
        expect(isAllFinite([command, follower.plan(), follower.tightBends])).toBe(true)
        expect(Math.abs(command.steering) <= 0.6 && Math.abs(command.acceleration) <= 6).toBe(true)
      }
    },
  )
  holds(property, 100)
})

it('gives the same commands after a reset', () => {
  const follower = new PathFollower(drawn(WINDING))
  const run = () => [0, 1, 2, 3].map((k) => follower.step({ ...seen, time: k / 10, x: k / 2, y: 0.1 }))
  const first = run()
  follower.reset()
  expect(follower.plan()).toBeUndefined()
  expect(run()).toEqual(first)
})

it('keeps its path when a new one is refused, or the old lists are changed', () => {
  const path = straight(100)
  const follower = new PathFollower(path)
  path.y[1] = 50
  expect(() => follower.setPath({ x: [1, 1], y: [1, 1] })).toThrow(InputError)
  expect(follower.step(seen)).toMatchObject({ mode: 'following', steering: expect.closeTo(0, 9) })
})

it('lays new options over the old, and draws its plan at even times', () => {
  const follower = new PathFollower(line, { car: { wheelbase: 3 }, maxSpeed: 5 })
  follower.step(seen)
  follower.configure({ steps: 8, latency: 0.2 })
  expect(follower.plan().x).toHaveLength(16)
  follower.step({ ...seen, time: 0.1, x: 0.5 })
  const { x, horizon } = follower.plan()
  expect(follower.settings).toMatchObject({ car: { wheelbase: 3 }, maxSpeed: 5, steps: 8 })
  expect([x.length, horizon.speed.length, horizon.steering.length, horizon.start]).toEqual([8, 8, 7, 0.2])
  expect([x[0], x[7]]).toEqual([expect.closeTo(1.5, 1), expect.closeTo(1.5 + 5 * 7 * horizon.dt, 1)])
})
