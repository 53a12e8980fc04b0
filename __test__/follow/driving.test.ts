import { describe, expect, it } from 'vitest'
import { Random } from '../../ts/common/random.ts'
import { drawn, drive, loop, poseOnly, ring, sluggishPedal, straight, WINDING } from './support.ts'

const winding = drawn(WINDING)

describe('an open path', () => {
  const random = new Random(3)
  it.each([
    ['a car', {}, {}, 0.05],
    ['a van with a slow rack', { car: { wheelbase: 4.2, maxSteeringRate: 0.25 } }, {}, 0.08],
    ['a car that reports its rear axle', { car: { rearAxle: 0 } }, {}, 0.06],
    ['a car that reports its front axle', { car: { rearAxle: 2.7 } }, {}, 0.05],
    ['no latency', { latency: 0 }, {}, 0.05],
    ['a slow link', { latency: 0.4 }, { link: { cycle: 0.5 } }, 0.35],
    ['a quick link', {}, { link: { cycle: 0.01 } }, 0.05],
    ['an uneven cycle', {}, { cycle: () => random.between(0.02, 0.15) }, 0.08],
    ['noisy sensors', {}, { link: { noise: 1 } }, 0.15],
    ['noisy sensors, and no steering or yaw rate', {}, { link: { noise: 1 }, sense: poseOnly }, 0.15],
    ['soft front tyres', {}, { tyres: { frontStiffness: 7 }, sense: poseOnly }, 0.15],
    ['a rack that lags', {}, { tyres: { rackLag: 0.25 }, sense: poseOnly }, 0.15],
    ['a wheelbase 20% longer than told', {}, { truth: { wheelbase: 3.24 } }, 0.12],
    ['wheels that are off centre', {}, { act: (c) => ({ ...c, steering: c.steering + 0.03 }), sense: poseOnly }, 0.15],
    ['a compass that is 2° out', {}, { sense: (seen) => ({ ...seen, psi: seen.psi + 0.035 }) }, 0.15],
    ['a slope', {}, { act: (c) => ({ ...c, acceleration: c.acceleration + 0.6 }) }, 0.05],
    ['a pedal that lags', {}, { act: sluggishPedal(0.3) }, 0.06],
  ])('is followed to its end with %s', (_, options, world, offset) => {
    const { most, endError, car, seconds } = drive(winding, options, world)
    expect(most('offset')).toBeLessThan(offset)
    expect(endError).toBeLessThan(0.1)
    expect(Math.abs(car.speed)).toBeLessThan(0.06)
    expect(seconds).toBeLessThan(27)
  })

  it.each([0.1, 1 / 43])('is followed at a scale of %f, given only the wheelbase', (size) => {
    const options = { car: { wheelbase: 2.7 * size }, latency: 0.02 }
    const { most, endError } = drive(drawn(WINDING, { size }), options, { link: { cycle: 0.02 } })
    expect(most('offset')).toBeLessThan(0.15 * size)
    expect(endError).toBeLessThan(0.1 * size)
  })

  it('is followed alike when mirrored, turned and far from the origin', () => {
    const moved = drawn(
      WINDING.map(([length, bend]) => [length, -bend]),
      { heading: Math.PI },
    )
    const far = { x: moved.x.map((x) => x + 5e5), y: moved.y.map((y) => y + 6e6) }
    const [plain, other] = [winding, far].map((path) => drive(path, {}, { seconds: 8 }).log.at(-1))
    expect([other.steering, other.along]).toEqual([expect.closeTo(-plain.steering, 4), expect.closeTo(plain.along, 2)])
  })

  it('needs no steering when it is straight', () => {
    expect(drive(straight(60)).most('steering')).toBeLessThan(1e-6)
  })

  it('is followed as smoothly when its points are dense and rounded', () => {
    const exact = drawn(WINDING, { gap: 0.1 })
    const round = (values) => values.map((value) => Math.round(100 * value) / 100)
    const rounded = drive({ x: round(exact.x), y: round(exact.y) })
    expect(rounded.seconds).toBeCloseTo(drive(exact).seconds, 0)
  })

  it('says what it is doing, and how far along it is', () => {
    const { runsOf, log } = drive(winding)
    expect(runsOf('mode')).toEqual(['following', 'stopping', 'done'])
    expect(runsOf('status')).toEqual(['ok'])
    expect(log.at(-1).along).toBeCloseTo(150, 1)
  })
})

describe('limits', () => {
  it('keeps every one', () => {
    const car = { maxSteering: 0.2, maxSteeringRate: 0.1, maxAcceleration: 1, maxBraking: 2 }
    const { log, most } = drive(winding, { car, maxSpeed: 8, maxLateralAcceleration: 2 }, { link: { noise: 1 } })
    const changes = log.slice(1).map(({ steering }, i) => Math.abs(steering - log[i].steering))
    expect(Math.max(...changes)).toBeLessThanOrEqual(0.1 * 0.05 + 1e-9)
    expect(most('steering')).toBeLessThanOrEqual(0.2)
    expect(log.every(({ acceleration, speed }) => acceleration >= -2 && (acceleration <= 1 || speed < 0.1))).toBe(true)
    expect(most('speed')).toBeCloseTo(8, 0)
    expect(most('speed')).toBeLessThan(8.15)
    expect(most('lateralAcceleration')).toBeLessThan(2.3)
  })

  it('runs wide and says so, where it comes too fast to keep the sideways limit', () => {
    const { most, log, follower } = drive(ring(30), { maxLateralAcceleration: 3 }, { start: { speed: 16 }, seconds: 1 })
    expect(most('lateralAcceleration')).toBeLessThan(3.3)
    expect(log.at(-1).offset).toBeLessThan(-0.5)
    expect(log[5]).toMatchObject({ status: 'limit-broken', brokenLimit: 'lateralAcceleration' })
    expect(follower.plan().horizon.binding.map(({ limit }) => limit)).toContain('lateralAcceleration')
  })

  it('brakes fully at once when it is over a cap, and says so', () => {
    const [first] = drive({ ...straight(200), speed: [5, 5] }, {}, { start: { speed: 20 }, seconds: 0.01 }).log
    expect(first).toMatchObject({ acceleration: -6, status: 'limit-broken', brokenLimit: 'speed' })
  })

  it('keeps under each cap from where it begins', () => {
    const speed = winding.x.map((_, i) => (i >= 60 && i <= 80 ? 3 : 12))
    const capped = drive({ ...winding, speed }).log.filter(({ along }) => along >= 60 && along <= 80)
    for (const step of capped) expect(step.speed).toBeCloseTo(3, 1)
    expect(capped.length).toBeGreaterThan(100)
  })

  it("follows a path's own hard braking with no margin", () => {
    const x = Array.from({ length: 61 }, (_, i) => 2 * i)
    const speed = x.map((at) => Math.sqrt(Math.min(400, 25 + 11 * Math.max(0, 60 - at))))
    const { log } = drive({ x, y: x.map(() => 0), speed }, {}, { start: { speed: 20 } })
    for (const step of log.filter(({ x }) => x > 32 && x < 52))
      expect(step.speed).toBeCloseTo(Math.sqrt(25 + 11 * (60 - step.x)), 0)
  })

  it.each([0, 1])('slows down on tyres that give less than it was told (noise %d)', (noise) => {
    const oval = loop(80, (a) => [90 * Math.sin(a), 45 * (1 - Math.cos(a))])
    const { most } = drive(oval, { maxLateralAcceleration: 7 }, { tyres: { grip: 4.5 }, link: { noise }, seconds: 70 })
    expect(most('offset')).toBeLessThan(2)
    expect(most('offset', 35)).toBeLessThan(0.3)
  })

  it('reports a bend that is too tight before the drive, and gets past it', () => {
    const { follower, endError, runsOf } = drive(
      drawn(
        [
          [20, 0],
          [1, 0.5],
          [2, 0.5],
          [1, 0],
          [40, 0],
        ],
        { gap: 0.25 },
      ),
    )
    expect(follower.tightBends).toMatchObject([{ along: expect.closeTo(22, -0.5), radius: expect.closeTo(2, 1) }])
    expect(follower.tightBends[0].message).toMatch(/radius of 2\.0 m, but the car turns no tighter than 4\.2 m/)
    expect(runsOf('brokenLimit')).toContain('steering')
    expect(endError).toBeLessThan(0.1)
    expect(drive(winding, {}, { seconds: 0.01 }).follower.tightBends).toEqual([])
  })
})

describe('stops and cusps', () => {
  const restsOf = (log) =>
    log
      .filter(({ speed }, i) => Math.abs(speed) < 0.03 && Math.abs(log[i - 1]?.speed) >= 0.03)
      .map(({ along }) => along)
  const near = (places) => places.map((place) => expect.closeTo(place, 1))

  it('stops once at a row of zeros, moves off from zeros at the start, and ends at the first of those at the end', () => {
    const speed = winding.x.map((_, i) => (i < 3 || (i >= 70 && i < 74) || i >= 140 ? 0 : 10))
    const { log } = drive({ ...winding, speed })
    expect(restsOf(log)).toEqual(near([70, 140]))
    expect(log.at(-1).done).toBe(true)
  })

  it('stops on each lap of a loop, and is never done', () => {
    const path = ring(12, 40)
    const { log } = drive({ ...path, speed: path.x.map((_, i) => (i === 10 ? 0 : 6)) }, {}, { seconds: 40 })
    expect(restsOf(log)).toEqual(near([18.83, 18.83, 18.83]))
  })

  it('stays where it is if every speed is zero', () => {
    const { most, log } = drive({ ...straight(20), speed: [0, 0] })
    expect([most('speed'), log.at(-1).done]).toEqual([0, true])
  })

  it.each([0, 1.35, 2.7])('reverses round two bends, with the rear axle %f m behind', (rearAxle) => {
    const path = drawn(
      [
        [-5, 0],
        [-6, 0.1],
        [-5, 0.1],
        [-10, -0.1],
        [-6, 0],
        [-4, 0],
      ],
      { gap: 0.5, speed: 2 },
    )
    const { most, endError, runsOf } = drive(path, { car: { rearAxle } })
    expect(most('offset')).toBeLessThan(0.1)
    expect(endError).toBeLessThan(0.05)
    expect(runsOf('mode')).toEqual(['reversing', 'stopping', 'done'])
  })

  it('takes the cusps of a three-point turn, and turns its wheels before it sets off', () => {
    const pieces = [
      [3, 0],
      [2, 0.17],
      [5, 0.17],
      [-0.25, -0.17],
      [-6, -0.17],
      [0.25, 0.17],
      [5, 0.17],
      [2, 0],
      [4, 0],
    ]
    const { most, endError, log } = drive(drawn(pieces, { gap: 0.25, speed: 2 }), { car: { rearAxle: 0 } })
    expect(restsOf(log)).toEqual(near([10, 16.25, 27.5]))
    expect(most('offset')).toBeLessThan(0.08)
    expect(endError).toBeLessThan(0.05)
  })

  it('shuttles for ever along a loop with cusps', () => {
    const { log } = drive(
      { x: [0, 5, 10, 5], y: [0, 0, 0, 0], speed: [2, 2, -2, -2], closed: true },
      {},
      { seconds: 23 },
    )
    expect(restsOf(log).map((along) => Math.round(along) % 20)).toEqual([10, 0, 10])
  })
})

describe('finding the path', () => {
  const long = drawn([[80, 0], ...WINDING])
  it.each([
    ['beside it', { x: 10, y: 8 }, 8.1],
    ['across it', { x: 10, psi: 1.6 }, 8],
    ['facing backwards', { x: 10, psi: 3.1 }, 12],
    ['far away', { x: -60, y: -150, psi: -2 }, 170],
    ['behind its start', { x: -30, y: 3 }, 3.1],
    ['at speed, and heading off', { x: 10, y: 2, psi: 0.9, speed: 12 }, 20],
    ['rolling backwards', { x: 10, y: 1, speed: -3 }, 1.2],
  ])('gets there from %s, within its limits', (_, start, widest) => {
    const { most, endError, runsOf } = drive(long, { maxSpeed: 12 }, { start })
    expect(runsOf('mode')).toEqual(['rejoining', 'following', 'stopping', 'done'])
    expect(most('offset')).toBeLessThan(widest)
    expect(most('speed')).toBeLessThan(12.1)
    expect(most('lateralAcceleration')).toBeLessThan(4.4)
    expect(endError).toBeLessThan(0.1)
  })

  it('goes round when it starts beside the end', () => {
    expect(drive(straight(100), {}, { start: { x: 98, y: 10 } }).endError).toBeLessThan(0.1)
  })

  it('starts at the start of a lap that runs on past it', () => {
    const { log } = drive(
      drawn([
        [1, 0.05],
        [130, 0.05],
      ]),
      {},
      { start: { x: 1, y: 0.2 }, seconds: 0.01 },
    )
    expect(log[0].along).toBeLessThan(2)
  })

  it.each([1, -1])('keeps its place where a loop crosses itself (way %d)', (way) => {
    const eight = loop(120, (a) => [50 * Math.sin(a), 18 * Math.sin(2 * a)])
    const psi = Math.atan2(36, way * 50)
    const { log, most } = drive(eight, {}, { start: { psi }, seconds: 45 })
    const jumps = log.slice(1).filter(({ along }, i) => Math.abs(along - log[i].along) > 2 && along > 2)
    expect([jumps, most('offset') < 0.1]).toEqual([[], true])
  })
})

describe('setPath', () => {
  const cruising = { start: { x: 5, speed: 25 }, seconds: 8 }
  it.each([
    ['once', (time) => Math.abs(time - 1) < 0.01],
    ['on every step', (time) => time > 1],
  ])('changes lane without a jolt when called %s', (_, isDue) => {
    const sense = (seen, follower) => {
      if (isDue(seen.time)) follower.setPath(straight(1000 + seen.time, 3.5))
      return seen
    }
    const { most, car } = drive(straight(1000), { maxSpeed: 25 }, { ...cruising, sense })
    expect(most('lateralAcceleration')).toBeLessThan(2)
    expect([car.y, car.speed]).toEqual([expect.closeTo(3.5, 1), expect.closeTo(25, 1)])
  })

  it('keeps its speed on short paths that it need not stop at the end of', () => {
    const sense = (seen, follower) => {
      const x = Array.from({ length: 20 }, (_, i) => seen.x - 1 + 2 * i)
      follower.setPath({ x, y: x.map((at) => Math.sin(at / 40)), speed: x.map(() => 25) }, { stopAtEnd: false })
      return seen
    }
    const { car, most } = drive(straight(1000), {}, { ...cruising, sense })
    expect([car.speed, most('offset', 4)]).toEqual([expect.closeTo(25, 1), expect.closeTo(0, 1)])
  })

  it('takes its cusps although it is given the same path on every step', () => {
    const path = { x: [0, 6, 2], y: [0, 0, 0], speed: [2, -2, -2] }
    const sense = (seen, follower) => follower.setPath(path) ?? seen
    expect(drive(path, {}, { sense, seconds: 15 }).endError).toBeLessThan(0.05)
  })

  it('sets off again after it was done', () => {
    const { follower, car, seconds } = drive(straight(10))
    follower.setPath(straight(50))
    const command = follower.step({ time: seconds, x: car.x, y: car.y, psi: 0, speed: 0 })
    expect([command.done, command.acceleration > 1]).toEqual([false, true])
  })
})

it('laps faster on a racing line, within the widths', () => {
  const path = loop(90, (a) => [(70 + 14 * Math.cos(3 * a)) * Math.sin(a), (70 + 14 * Math.cos(3 * a)) * Math.cos(a)])
  const track = { ...path, widths: { left: path.x.map(() => 5), right: path.x.map(() => 5) } }
  const [centre, racing] = [false, true].map((racingLine) => drive(track, { racingLine }, { seconds: 45 }).log)
  const lapTime = (log) => log.find(({ along, time }, i) => time > 10 && along < log[i - 1].along).time
  const fromCentre = ({ x, y }) => Math.min(...centre.map((step) => Math.hypot(step.x - x, step.y - y)))
  expect(lapTime(racing)).toBeLessThan(0.985 * lapTime(centre))
  expect(Math.max(...racing.map(fromCentre))).toBeCloseTo(3.7, 0)
})
