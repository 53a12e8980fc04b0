import { describe, expect, it } from 'vitest'
import { LaneKeeper } from '../../ts/index.ts'
import { builtInCircuit, CIRCUIT_NAMES } from '../../ts/sim/lake/circuits.ts'
import { LakeSimulation, STANDARD_LAKE } from '../../ts/sim/lake/simulation.ts'
import { TYRE_CAR } from '../../ts/sim/lake/tyre-car.ts'

function drive(keeper, world = {}, watch = () => {}) {
  const simulation = new LakeSimulation({ ...STANDARD_LAKE, track: builtInCircuit('lakeside'), laps: 3, ...world })
  let command = null
  while (!simulation.done) {
    const observation = simulation.observe()
    command = keeper.step(observation)
    watch(simulation, observation, command)
    simulation.advance(command)
  }
  return { ...simulation.report(), command }
}

it.each(['classic', 'smooth', 'short', 'long'])('%s laps the lakeside', (preset) => {
  expect(drive(new LaneKeeper({ preset }), { laps: 2 }).incidents).toEqual([])
})

describe.each(['steady', 'race'])('%s', (preset) => {
  it.each(CIRCUIT_NAMES)('laps %s, and faster once it knows the way', (name) => {
    const { incidents, lapSeconds, maxOffset } = drive(new LaneKeeper({ preset }), { track: builtInCircuit(name) })
    expect(incidents).toEqual([])
    expect(lapSeconds[2]).toBeLessThan(0.95 * lapSeconds[0])
    expect(maxOffset).toBeLessThan(preset === 'steady' ? 1.2 : 2)
  })

  it.each([
    ['no delay', { delay: 0, jitter: 0 }],
    ['a long, uneven delay', { delay: 0.3, jitter: 0.1 }],
    ['half the grip and twice the lag', { grip: 12, lag: 0.16 }],
    ['a weak engine', { power: 2.5 }],
    ['a strong engine', { power: 10 }],
  ])('laps the hairpins with %s', (_, world) => {
    expect(drive(new LaneKeeper({ preset }), { track: builtInCircuit('hairpins'), ...world }).incidents).toEqual([])
  })

  it('keeps under its speed cap', () => {
    const { topSpeed } = drive(new LaneKeeper({ preset, maxSpeed: 15 }), { laps: 2 })
    expect(topSpeed).toBeGreaterThan(14.5)
    expect(topSpeed).toBeLessThan(15.3)
  })
})

it.each(CIRCUIT_NAMES)('race is faster than steady on %s', (name) => {
  const lap = (preset) => drive(new LaneKeeper({ preset }), { track: builtInCircuit(name) }).lapSeconds[2]
  expect(lap('race')).toBeLessThan(0.92 * lap('steady'))
})

it.each(['oval', 'hairpins'])('joins the racing line of %s without a jump', (name) => {
  let worst = 0
  drive(new LaneKeeper({ preset: 'race' }), { track: builtInCircuit(name), laps: 2 }, ({ time }, _, { offset }) => {
    if (time > 10) worst = Math.max(worst, Math.abs(offset))
  })
  expect(worst).toBeLessThan(0.3)
})

it('goes from throttle to brake once in a braking zone, and never straight back', () => {
  const throttles = []
  drive(
    new LaneKeeper({ preset: 'race' }),
    { track: builtInCircuit('hairpins') },
    ({ lapSeconds }, _, { throttle }) => {
      if (lapSeconds.length === 2) throttles.push(throttle)
    },
  )
  const pedals = throttles.map((throttle) => (throttle < 0 ? 'B' : throttle > 0.5 ? 'T' : '-')).join('')
  expect(pedals).toMatch(/T-*B/)
  expect(pedals).not.toMatch(/B-?T|B-*T{1,2}-*B/)
})

it.each(['steady', 'race'])('%s learns a car with tyres that slide, through noisy sensors', (preset) => {
  const { incidents, lapSeconds } = drive(new LaneKeeper({ preset }), { ...TYRE_CAR, car: 'tyres', noise: 1, laps: 2 })
  expect(incidents).toEqual([])
  expect(lapSeconds[1]).toBeLessThan(Math.min(58, lapSeconds[0]))
})

it.each([0.04, 0.1, 0.24])('measures a delay of %d s from the observations, unless it is told one', (delay) => {
  const latency = (options) => drive(new LaneKeeper(options), { delay, jitter: 0, laps: 1 }).command.latency
  expect(Math.abs(latency({}) - delay)).toBeLessThan(0.008)
  expect(latency({ latency: delay + 0.01 })).toBe(delay + 0.01)
})

it('can brake within the waypoints that it sees on its first lap', () => {
  drive(new LaneKeeper(), { laps: 1 }, (simulation, { waypoints, x, y, speed }) => {
    const sight = Math.hypot(waypoints.x[5] - x, waypoints.y[5] - y)
    const stoppingDistance = (speed ** 2 - 11 ** 2) / (2 * (5.9 + 0.11 * 11))
    if (simulation.progress < 0.85) expect(stoppingDistance).toBeLessThan(sight)
  })
})

it('slows down when the car turns less than predicted', () => {
  const [dry, wet] = [24, 10].map((grip) => drive(new LaneKeeper(), { grip }))
  expect(wet.incidents).toEqual([])
  expect(wet.lapSeconds[2]).toBeGreaterThan(1.1 * dry.lapSeconds[2])
})

it('keeps to a limit on sideways acceleration', () => {
  expect(drive(new LaneKeeper({ limits: { lateralAcceleration: 8 } })).maxLateralAcceleration).toBeLessThan(8.3)
})

it("uses a wide track's widths, and keeps to a narrow one's", () => {
  const lakeside = builtInCircuit('lakeside')
  const [wide, narrow] = [7, 2.4].map((width) => {
    const track = { ...lakeside, widths: { left: lakeside.x.map(() => width), right: lakeside.x.map(() => width) } }
    return drive(new LaneKeeper({ preset: 'race' }, track), { track })
  })
  expect([wide.incidents, narrow.incidents]).toEqual([[], []])
  expect(wide.maxOffset).toBeGreaterThan(3.5)
})

it('keeps its map through a restart, and learns another track afresh', () => {
  const keeper = new LaneKeeper()
  const [first, restarted] = [drive(keeper), drive(keeper, { laps: 1 })]
  expect(restarted.lapSeconds[0]).toBeLessThan(first.lapSeconds[0] - 2)
  expect(drive(keeper, { track: builtInCircuit('hairpins') }).incidents).toEqual([])
})

it('gives the same commands after a reset', () => {
  const keeper = new LaneKeeper()
  const first = drive(keeper, { laps: 2 })
  keeper.reset()
  expect(drive(keeper, { laps: 2 })).toEqual(first)
})

it('keeps what it has learnt when its options change', () => {
  const keeper = new LaneKeeper()
  const { incidents, lapSeconds } = drive(keeper, {}, (simulation) => {
    if (simulation.time > 55 && keeper.settings.preset === 'steady') keeper.configure({ preset: 'race' })
  })
  expect(incidents).toEqual([])
  expect(lapSeconds[1]).toBeLessThan(drive(new LaneKeeper()).lapSeconds[1])
})

it('laps on the JavaScript solver as on the native one', () => {
  const [native, js] = ['auto', 'js'].map((solver) => drive(new LaneKeeper({ solver })).lapSeconds)
  expect(js).toEqual(native.map((seconds) => expect.closeTo(seconds, 0)))
})
