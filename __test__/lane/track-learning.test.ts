import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { BandedQuadratic } from '../../ts/lane/adaptive/banded-qp.ts'
import { smoothLine } from '../../ts/lane/adaptive/smoothing.ts'
import { MOST_REMEMBERED, TrackMemory } from '../../ts/lane/adaptive/track-memory.ts'
import { between, holds } from '../support/seeded.ts'

const ring = (count, radius = 50) =>
  Array.from({ length: count }, (_, i) => [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * i) / count)))
const asPoints = (pairs) => ({ x: pairs.map(([x]) => x), y: pairs.map(([, y]) => y) })

function feed(memory, route, stride = 1) {
  for (let i = 0; i + 6 <= route.length; i += stride) memory.see(asPoints(route.slice(i, i + 6)))
  return memory
}

describe('the track memory', () => {
  it.each([1, 3, 5])('closes a loop that is seen %d waypoints at a time', (stride) => {
    const loop = ring(30)
    expect(feed(new TrackMemory(), [...loop, ...loop], stride)).toMatchObject({ isClosed: true, ...asPoints(loop) })
  })

  it('closes a loop that is shorter than the window', () => {
    expect(feed(new TrackMemory(), [...ring(4), ...ring(4)])).toMatchObject({ isClosed: true, ...asPoints(ring(4)) })
  })

  it('drops the way in', () => {
    const loop = ring(20)
    const memory = feed(new TrackMemory(), [[50, -40], [50, -20], ...loop, ...loop])
    expect(memory).toMatchObject({ isClosed: true, ...asPoints(loop) })
  })

  it('does not close at a crossing that shares a waypoint', () => {
    const eight = ring(40).map(([x, y]) => [x, (x * y) / 50])
    expect(eight[10][0]).toBeCloseTo(eight[30][0], 9)
    expect(feed(new TrackMemory(), eight).isClosed).toBe(false)
    expect(feed(new TrackMemory(), [...eight, ...eight]).x).toHaveLength(40)
  })

  it('finds its place after a jump, and starts again on another track', () => {
    const memory = feed(new TrackMemory(), [...ring(40), ...ring(40)])
    expect(feed(memory, ring(40).slice(17, 23))).toMatchObject({ isClosed: true, cursor: 17 })
    expect(feed(memory, ring(40, 70).slice(0, 6))).toMatchObject({
      isClosed: false,
      ...asPoints(ring(40, 70).slice(0, 6)),
    })
  })

  it('stays bounded on a road without end', () => {
    const memory = feed(
      new TrackMemory(),
      Array.from({ length: 1.2 * MOST_REMEMBERED }, (_, i) => [10 * i, 0]),
      5,
    )
    expect(memory.x.length).toBeLessThanOrEqual(MOST_REMEMBERED)
    expect(memory.x[memory.cursor + 5]).toBe(memory.x.at(-1))
  })
})

describe('the line', () => {
  const smooth = (pairs, isClosed) =>
    smoothLine(
      { ...asPoints(pairs), isClosed, rooms: pairs.map(() => ({ left: 2, right: 2 })) },
      { length: 12, allowance: () => 0.8 },
    )

  it('turns a polygon into a circle, with no seam', () => {
    for (const curvature of smooth(ring(25), true).curvatures) expect(1 / curvature).toBeCloseTo(50, -1)
  })

  it('stays within its allowance across a long gap after a corner', () => {
    const line = smooth(
      [
        [0, -20],
        [0, -10],
        [3, 0],
        [100, 0],
        [110, 5],
      ],
      false,
    )
    for (let along = 30; along < 110; along++)
      expect(Math.abs(line.stationAt(along, line.curvatures).y)).toBeLessThan(0.81)
  })
})

it('minimises a banded quadratic within its box', () => {
  const property = fc.property(fc.array(between(-4, 4), { minLength: 3, maxLength: 30 }), (pulls) => {
    const quadratic = new BandedQuadratic(pulls.length, 2)
    const gradientOf = (x) => {
      const gradient = x.map((value, i) => value - pulls[i])
      for (let i = 2; i < x.length; i++) {
        for (const [k, factor] of [1, -2, 1].entries()) gradient[i - k] += factor * (x[i] - 2 * x[i - 1] + x[i - 2])
      }
      return gradient
    }
    for (const [i, pull] of pulls.entries()) {
      quadratic.addSquare(-pull, [i], [1])
      if (i >= 2) quadratic.addSquare(0, [i - 2, i - 1, i], [1, -2, 1])
    }
    const x = quadratic.minimise(
      pulls.map(() => -1),
      pulls.map(() => 2),
      1,
    )
    for (const [i, slope] of gradientOf(x).entries())
      expect(Math.max(-1, Math.min(2, x[i] - slope))).toBeCloseTo(x[i], 2)
  })
  holds(property)
})
