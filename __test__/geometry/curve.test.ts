import { describe, expect, it } from 'vitest'
import { Random } from '../../ts/common/random.ts'
import { Curve } from '../../ts/geometry/curve.ts'
import { isLoop } from '../../ts/geometry/loop.ts'

const arc = (radius, gap, turn = 2 * Math.PI, spoil = (value) => value) => {
  const count = Math.round((turn * radius) / gap)
  const angles = Array.from({ length: count }, (_, i) => (turn * i) / count)
  return { x: angles.map((a) => spoil(radius * Math.cos(a))), y: angles.map((a) => spoil(radius * Math.sin(a))) }
}
const roundedTo = (step) => (value) => Math.round(value / step) * step
const noisy =
  (size, random = new Random(1)) =>
  (value) =>
    value + size * random.normal()
const worst = (curve, error, margin = 0) =>
  Math.max(
    ...Array.from({ length: 2000 }, (_, i) =>
      Math.abs(error(curve.at(margin + (i / 2000) * (curve.length - 2 * margin)))),
    ),
  )

describe('Curve', () => {
  it.each([
    ['a highway rounded to 1 cm', 600, 1, roundedTo(0.01), 0.01, 0.05],
    ['a highway rounded to 1 mm', 600, 1, roundedTo(0.001), 0.001, 0.05],
    ['a highway rounded to 10 cm', 600, 2, roundedTo(0.1), 0.1, 0.1],
    ['a log with points 10 cm apart', 15, 0.1, roundedTo(0.01), 0.01, 0.1],
    ['a log with points closer than their rounding', 15, 0.006, roundedTo(0.01), 0.015, 0.15],
    ['a model track', 1.5, 0.05, roundedTo(0.001), 0.002, 0.1],
    ['a noisy log', 40, 0.5, noisy(0.03), 0.1, 0.2],
  ])('smooths %s', (_, radius, gap, spoil, metres, share) => {
    const curve = new Curve(arc(radius, gap, 2 * Math.PI, spoil), true)
    expect(worst(curve, ({ x, y }) => Math.hypot(x, y) - radius)).toBeLessThan(metres)
    expect(worst(curve, ({ curvature }) => curvature * radius - 1)).toBeLessThan(share)
  })

  it('smooths the rare steps of a rounded line that runs along an axis', () => {
    const x = Array.from({ length: 1000 }, (_, i) => i / 10)
    const curve = new Curve({ x, y: x.map((value) => roundedTo(0.01)(value / 500)) }, false)
    expect(worst(curve, ({ curvature }) => curvature)).toBeLessThan(0.001)
  })

  it('passes through sparse points exactly, however round their numbers', () => {
    const x = Array.from({ length: 40 }, (_, i) => 20 * i)
    const points = { x, y: x.map((_, i) => 3 * (i % 2)) }
    const curve = new Curve(points, false)
    for (const [i, s] of curve.places.entries()) expect(curve.at(s).y).toBeCloseTo(points.y[i], 9)
  })

  it('drops repeats and a short step backwards, and still gives each point a place', () => {
    const curve = new Curve({ x: [0, 0, 1, 2, 1.998, 2, 3, 4, 4], y: [0, 0, 0, 0, 0.001, 0, 0, 0, 0] }, false)
    expect([...curve.knots]).toEqual([0, 1, 2, 3, 4])
    expect([...curve.places].map(Math.round)).toEqual([0, 0, 1, 2, 2, 2, 3, 4, 4])
    expect(curve.findReversal()).toBeUndefined()
  })
})

describe('isLoop', () => {
  const angles = Array.from({ length: 60 }, (_, i) => (Math.PI * i) / 30)
  it.each([
    ['a square', { x: [0, 9, 9, 0], y: [0, 0, 9, 9] }, true],
    ['a square whose start is repeated', { x: [0, 9, 9, 0, 0], y: [0, 0, 9, 9, 0] }, true],
    ['a figure of eight', { x: angles.map((a) => 50 * Math.sin(a)), y: angles.map((a) => 20 * Math.sin(2 * a)) }, true],
    ['a circle', arc(30, 2), true],
    ['a circle that says it is open', { ...arc(30, 2), closed: false }, false],
    ['most of a circle', arc(30, 2, 6), false],
    ['a lap that runs on past its start', arc(30, 2, 6.4), false],
    ['a lap whose last point is missing', arc(30, 2, 6.2), true],
    ['a triangle', { x: [0, 9, 4], y: [0, 0, 9] }, false],
    ['a line with one long gap', { x: [0, 1, 2, 100], y: [0, 0, 0, 1] }, false],
  ])('judges %s', (_, path, expected) => expect(isLoop(path)).toBe(expected))
})
