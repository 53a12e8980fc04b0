import { describe, expect, it } from 'vitest'
import { Curve } from '../../ts/geometry/curve.ts'
import { lineFrom } from '../../ts/lane/adaptive/line.ts'
import { MOST_REMEMBERED, TrackMemory } from '../../ts/lane/adaptive/track-memory.ts'
import { PRESETS } from '../../ts/lane/presets.ts'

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
  const curveFrom = (memory, before) => {
    const { path } = lineFrom(memory, PRESETS.steady, undefined, before)
    return new Curve(path, path.closed)
  }

  it('turns a polygon into a circle, with no seam', () => {
    const memory = new TrackMemory()
    feed(memory, [...ring(25), ...ring(25)])
    const line = curveFrom(memory)
    expect(line.closed).toBe(true)
    for (const s of line.knots) expect(1 / line.curvature(s)).toBeCloseTo(50, -1)
  })

  it('stays within its allowance across a long gap after a corner', () => {
    const memory = new TrackMemory()
    memory.see({ x: [0, 0, 3, 100, 110], y: [-20, -10, 0, 0, 5] })
    const line = curveFrom(memory)
    for (let s = 30; s < 110; s++) expect(Math.abs(line.at(s).y)).toBeLessThan(0.81)
  })

  it('does not move under the car when a corner comes into sight', () => {
    const [x, y] = [
      [0, 8, 16, 24, 32, 40, 42],
      [0, 0, 0, 0, 0, 0, 15],
    ]
    const memory = new TrackMemory()
    memory.see({ x: x.slice(0, 6), y: y.slice(0, 6) })
    const before = curveFrom(memory)
    memory.see({ x: x.slice(1), y: y.slice(1) })
    expect(Math.abs(curveFrom(memory, before).project(10, 0).offset)).toBeLessThan(0.02)
    expect(Math.abs(curveFrom(memory).project(10, 0).offset)).toBeGreaterThan(0.1)
  })
})
