import { expect, test } from 'vitest'
import { horizonOfPath, horizonOfSteps } from '../../ts/viewer/horizon.ts'

test('a long plan is thinned to its last step, and each limit binds in stretches', () => {
  const speed = Array.from({ length: 1000 }, (_, step) => step)
  const binding = [5, 0, 1, 2].map((step) => ({ limit: 'grip', step })).concat({ limit: 'steering', step: 1 })
  const horizon = horizonOfSteps({ start: 0.1, dt: 0.01, speed, steering: speed.slice(0, -1), binding })
  expect([horizon.steps.length, horizon.steps.at(-1)]).toEqual([51, 999])
  expect([horizon.speed, horizon.steering]).toEqual([horizon.steps, horizon.steps.slice(0, -1)])
  expect(horizon.binding).toEqual([
    { limit: 'grip', first: 0, last: 2 },
    { limit: 'steering', first: 1, last: 1 },
    { limit: 'grip', first: 5, last: 5 },
  ])
})

test('points round a left bend of 100 m at 20 m/s give that speed and 4 m/s² to the left', () => {
  const angles = Array.from({ length: 50 }, (_, i) => (20 * 0.02 * i) / 100)
  const horizon = horizonOfPath({ x: angles.map((a) => 100 * Math.cos(a)), y: angles.map((a) => 100 * Math.sin(a)) })
  expect([horizon.speed, horizon.lateralAcceleration]).toEqual([Array(8).fill(20), Array(8).fill(4)])
})
