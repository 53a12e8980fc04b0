import { expect, it } from 'vitest'
import { MPH } from '../../ts/geometry/units.ts'
import { Car, STANDARD_CAR } from '../../ts/sim/lake/car.ts'
import { Circuit } from '../../ts/sim/lake/circuit.ts'
import { builtInCircuit } from '../../ts/sim/lake/circuits.ts'
import { LakeSimulation, STANDARD_LAKE } from '../../ts/sim/lake/simulation.ts'

function carAfter(seconds, pedals, speed = 0, traits = STANDARD_CAR) {
  const car = Object.assign(new Car({ x: 0, y: 0, psi: 0 }, traits), { speed })
  for (let step = 0; step < seconds / 0.02; step++) car.step({ steering: 0, ...pedals })
  return car
}

function runWith(pedals, world = {}) {
  const simulation = new LakeSimulation({ ...STANDARD_LAKE, track: builtInCircuit('lakeside'), ...world })
  while (!simulation.done) simulation.advance(pedals)
  return simulation.report()
}

it('has the measured top speed', () => {
  expect(carAfter(100, { throttle: 1 }).speed / MPH).toBeCloseTo(112, 0)
})

it('brakes fully at a touch, and reverses when slow', () => {
  expect(carAfter(1, { throttle: -0.05 }, 30).speed).toBe(carAfter(1, { throttle: -1 }, 30).speed)
  expect(carAfter(3, { throttle: -1 }, 1).speed).toBeLessThan(0)
})

it('turns no harder than its grip', () => {
  const { curvature, speed } = carAfter(1, { steering: 0.4, throttle: 0.4 }, 20, { ...STANDARD_CAR, grip: 10 })
  expect(curvature * speed ** 2).toBeCloseTo(Math.sqrt(10 ** 2 - 2.2 ** 2), 1)
})

it('ends a run where the car leaves the road, the same for one seed', () => {
  const report = runWith({ steering: 0, throttle: 1 })
  expect(report.incidents).toMatchObject([{ kind: 'off the road', y: 0 }])
  expect(report.incidents[0].x).toBeGreaterThan(280)
  expect(runWith({ steering: 0, throttle: 1 })).toEqual(report)
})

it('ends a run in which the car stands still, even with no delay', () => {
  expect(runWith({ steering: 0, throttle: 0 }, { delay: 0, jitter: 0 }).incidents).toMatchObject([{ kind: 'stalled' }])
})

it('thins a dense track, so that six waypoints show some road', () => {
  const angles = Array.from({ length: 5000 }, (_, i) => (2 * Math.PI * i) / 5000)
  const { track, length } = new Circuit({
    x: angles.map((a) => 100 * Math.cos(a)),
    y: angles.map((a) => 100 * Math.sin(a)),
  })
  expect(length / track.x.length).toBeCloseTo(8, 0)
})
