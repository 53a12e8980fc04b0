// Made-up paths, and the ways that other programs write them.
import { expect } from 'vitest'

/** Points a `gap` apart, with all that a logger might know of each. `bend` gives the curvature at a share of the way. */
export function trace({
  count = 60,
  gap = 2,
  bend = (share) => 0.04 * Math.sin(5 * share),
  start = [120.5, -40.25, 0.6],
} = {}) {
  let [x, y, yaw] = start
  let time = 0
  return Array.from({ length: count }, (_, i) => {
    const kappa = bend(i / count)
    const speed = 6 + 2 * Math.sin(i / 9)
    const point = {
      i,
      x,
      y,
      z: 1.2 + i / 200,
      yaw,
      kappa,
      speed,
      time,
      s: i * gap,
      right: 3 + Math.sin(i / 7) / 2,
      left: 4 + Math.cos(i / 5) / 2,
    }
    x += gap * Math.cos(yaw + (kappa * gap) / 2)
    y += gap * Math.sin(yaw + (kappa * gap) / 2)
    yaw += kappa * gap
    time += gap / speed
    return point
  })
}

export const OPEN = trace()
export const LOOP = trace({ bend: (share) => (Math.PI / 60) * (1 + 0.6 * Math.cos(4 * Math.PI * share)) })

const cell = (value) => (typeof value === 'number' ? Number(value.toFixed(9)) : value)
export const table = (points, cellsOf, separator = ',') =>
  `${points.map((point) => cellsOf(point).map(cell).join(separator)).join('\n')}\n`

export const beside = ({ x, y, yaw }, left) => [x - left * Math.sin(yaw), y + left * Math.cos(yaw)]
export const quaternion = ({ yaw }) => [0, 0, Math.sin(yaw / 2), Math.cos(yaw / 2)]

/** Latitude and longitude, by the lengths of a degree in the usual series. */
export function onEarth({ x, y }, [lat, lon] = [48.1, 11.6]) {
  const cos = (times) => Math.cos((times * lat * Math.PI) / 180)
  const [north, east] = [111_132.92 - 559.82 * cos(2) + 1.175 * cos(4), 111_412.84 * cos(1) - 93.5 * cos(3)]
  return [lat + (y - OPEN[0].y) / north, lon + (x - OPEN[0].x) / east]
}

export function npy(rows, { type = '<f8', isFortran = false, shape = [rows.length, rows[0].length] } = {}) {
  const header = `{'descr': '${type}', 'fortran_order': ${isFortran ? 'True' : 'False'}, 'shape': (${shape.join(', ')}), }`
  const values = isFortran ? rows[0].flatMap((_, i) => rows.map((row) => row[i])) : rows.flat()
  const data = (type === '<f4' ? Float32Array : Float64Array).from(values)
  return Buffer.concat([
    Buffer.from(`\x93NUMPY\x01\0\x76\0${header.padEnd(117)}\n`, 'latin1'),
    Buffer.from(data.buffer),
  ])
}

/** `has` lists what must have come along: `speed`, `widths`, and `degrees` for a path that starts at 0, 0. */
export function expectPath(path, points, has = '') {
  const origin = has.includes('degrees') ? points[0] : { x: 0, y: 0 }
  const near = (valueAt) => points.map((point) => expect.closeTo(valueAt(point), 2))
  expect({ ...path, notes: undefined }).toEqual({
    x: near(({ x }) => x - origin.x),
    y: near(({ y }) => y - origin.y),
    closed: points === LOOP,
    speed: has.includes('speed') ? near(({ speed }) => speed) : undefined,
    widths: has.includes('widths') ? { left: near(({ left }) => left), right: near(({ right }) => right) } : undefined,
  })
}
