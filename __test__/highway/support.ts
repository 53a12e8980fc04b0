// Roads, observations and small helpers for the highway's tests.
import { Road } from '../../ts/geometry/road.ts'
import { decodeHighway, encodeControl } from '../../ts/protocol/highway.ts'
import { decodeControl, encodeHighwayFrame } from '../../ts/protocol/highway-simulator.ts'
import { builtInHighway } from '../../ts/sim/highway/map.ts'

export const DT = 0.02

/** Anticlockwise, so that the lanes lie outside. It starts at the bottom, heading along +x. */
export function circle(radius, count = 120, centre = 1500) {
  const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count)
  return { x: angles.map((a) => centre + radius * Math.sin(a)), y: angles.map((a) => centre - radius * Math.cos(a)) }
}

export const reversed = ({ x, y }) => ({ x: x.toReversed(), y: y.toReversed() })
export const gentleRoad = new Road(circle(1000, 200))
export const straight = (length) => ({ x: [0, length / 2, length], y: [1000, 1000, 1000], closed: false })
export const openRoad = new Road(straight(2000), { closed: false })
export const builtInRoad = new Road(builtInHighway())
export const dataOf = (frame) => JSON.parse(frame.slice(2))[1]
export const stepSpeeds = ({ x, y }) => x.slice(1).map((next, i) => Math.hypot(next - x[i], y[i + 1] - y[i]) / DT)

/** A car at a place on the road, with no path and no traffic unless they are given. */
export function observationAt(road, s, d, more = {}) {
  return { ...road.toMap(s, d), psi: road.heading(s), speed: 0, previousPath: { x: [], y: [] }, cars: [], ...more }
}

export function sensedAt(road, id, s, d, speed, drift = 0) {
  const [cos, sin] = [Math.cos(road.heading(s)), Math.sin(road.heading(s))]
  return { id, ...road.toMap(s, d), vx: speed * cos + drift * sin, vy: speed * sin - drift * cos }
}

/** Runs a simulation to its end, as `roadhold drive` does. */
export function driveOut(simulation, planner) {
  while (!simulation.done) {
    const observation = decodeHighway(dataOf(encodeHighwayFrame(simulation.observe())), () => {})
    const { path, steering, acceleration } = planner.step(observation)
    simulation.advance(
      decodeControl(encodeControl(path, steering === undefined ? undefined : { steering, acceleration })),
    )
  }
  return simulation.report()
}
