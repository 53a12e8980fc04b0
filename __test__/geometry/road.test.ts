import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { InputError } from '../../ts/common/errors.ts'
import { Road } from '../../ts/geometry/road.ts'
import { Spline } from '../../ts/geometry/spline.ts'
import { builtInRoad, circle, reversed } from '../highway/support.ts'
import { hasShared, sharedLines } from '../support/shared.ts'

describe('Spline', () => {
  it('matches the natural spline that is worked out by hand', () => {
    const spline = Spline.natural([0, 1, 2], [0, 1, 0])
    expect([spline.value(0.5), spline.slope(1), spline.bend(0), spline.bend(1)]).toEqual([0.6875, 0, 0, -3])
  })

  it('joins up smoothly when periodic', () => {
    const spline = Spline.periodic([0, 1, 3, 3.5, 6], [2, -1, 4, 0, 2])
    expect(spline.slope(6)).toBeCloseTo(spline.slope(0), 10)
    expect(spline.bend(6)).toBeCloseTo(spline.bend(0), 10)
    expect(spline.slope(3, 1)).toBeCloseTo(spline.slope(3, 2), 10)
  })
})

describe('Road', () => {
  it('measures a circle, with d growing to the right', () => {
    const road = new Road(circle(200, 100, 0))
    expect(road.length).toBeCloseTo(2 * 100 * 200 * Math.sin(Math.PI / 100), 8)
    expect(road.toMap(0, 6).y).toBeCloseTo(-206, 6)
    expect(road.heading(road.length / 4)).toBeCloseTo(Math.PI / 2, 6)
    expect(road.curvature(77)).toBeCloseTo(1 / 200, 5)
    expect(road.stretch(77, 10)).toBeCloseTo(1.05, 3)
    expect(road.bulge(road.length / 200)).toBeCloseTo(200 * (1 - Math.cos(Math.PI / 100)), 4)
    expect(new Road(reversed(circle(200))).curvature(0)).toBeCloseTo(-1 / 200, 5)
  })

  it('converts there and back, on any lap and across the seam', () => {
    const road = builtInRoad
    const within = (min, max) => fc.double({ min, max, noNaN: true })
    const anyS = fc.oneof(
      within(-1, 1),
      fc.nat(1e6).map((n) => (n / 1e6 - 0.5) * 4 * road.length),
    )
    const roundTrip = (s, d) => {
      const { x, y } = road.toMap(s, d)
      for (const place of [road.toFrenet(x, y), road.toFrenet(x, y, s + 20)]) {
        expect(Math.abs(road.ahead(s, place.s)) + Math.abs(place.d - d)).toBeLessThan(1e-7)
        expect(place.s >= 0 && place.s < road.length).toBe(true)
      }
    }
    fc.assert(fc.property(anyS, within(-20, 20), roundTrip), { seed: 1, numRuns: 1000 })
  })

  it('measures the short way round', () => {
    expect(builtInRoad.ahead(builtInRoad.length - 3, 4)).toBeCloseTo(7)
    expect(builtInRoad.ahead(4, builtInRoad.length - 3)).toBeCloseTo(-7)
  })

  it('stays on its own level of a crossing when given a hint', () => {
    const angles = Array.from({ length: 80 }, (_, i) => (2 * Math.PI * i) / 80)
    const road = new Road({ x: angles.map((a) => 600 * Math.sin(a)), y: angles.map((a) => 300 * Math.sin(2 * a)) })
    const { x, y } = road.toMap(road.length / 2 + 1, 6)
    expect(road.toFrenet(x, y, road.length / 2).d).toBeCloseTo(6, 6)
  })

  it('takes a first point that is repeated at the end', () => {
    const { x, y } = circle(100)
    expect(new Road({ x: [...x, x[0]], y: [...y, y[0]] }).length).toBe(new Road({ x, y }).length)
  })

  it('runs straight on beyond the ends when open', () => {
    const road = new Road({ x: [0, 100, 200], y: [0, 0, 0] }, { closed: false })
    expect([road.closed, road.length, road.ahead(10, 190)]).toEqual([false, 200, 180])
    expect(road.toMap(500, 2)).toEqual({ x: 500, y: -2 })
    expect(road.toFrenet(500, -2)).toEqual({ s: 500, d: 2 })
    expect(road.toFrenet(-80, 1, 40)).toEqual({ s: -80, d: -1 })
  })

  it('finds a place among a million points', () => {
    const road = new Road(circle(100_000, 1_000_000))
    const { x, y } = road.toMap(400_000, 6)
    expect(road.toFrenet(x, y).s).toBeCloseTo(400_000, 5)
  })

  it.each([
    ['no points', undefined, 'two lists of numbers'],
    ['lists of two lengths', { x: [0, 1, 2], y: [0, 1] }, 'of one length'],
    ['two points', { x: [0, 9], y: [0, 0] }, 'at least 3 different points'],
    ['a point that is not a number', { x: [0, 9, 9], y: [0, 0, Number.NaN] }, 'point 3 needs'],
    ['one point, three times', { x: [9, 9, 9], y: [0, 0, 0] }, 'but has 1'],
    ['empty lists', { x: [], y: [] }, 'but has 0'],
    ['points on one line', { x: [0, 10, 20, 30], y: [0, 0, 0, 0] }, 'doubles back'],
    ['too many points', { x: new Array(1_000_001), y: new Array(1_000_001) }, 'at most 1000000'],
  ])('refuses %s', (_, points, message) => {
    expect(() => new Road(points)).toThrow(InputError)
    expect(() => new Road(points)).toThrow(message)
  })

  it('refuses a place that is not a number', () => {
    expect(() => builtInRoad.toMap(Number.NaN, 0)).toThrow('finite s')
    expect(() => builtInRoad.toMap(0, undefined)).toThrow('finite d')
    expect(() => builtInRoad.toFrenet(0, Number.NaN, 5)).toThrow('finite x and y')
  })

  it.skipIf(!hasShared)("agrees with the s and the length of Udacity's map", () => {
    const rows = sharedLines('data/udacity/highway_map.csv').map((line) => line.split(' ').map(Number))
    const road = new Road({ x: rows.map(([x]) => x), y: rows.map(([, y]) => y) })
    expect(road.length).toBeCloseTo(6945.554, 1)
    for (const [x, y, s] of rows) expect(Math.abs(road.ahead(s, road.toFrenet(x, y).s))).toBeLessThan(0.05)
  })
})
