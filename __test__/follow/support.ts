import { PathFollower } from '../../ts/follow/follower.ts'
import { Rig } from '../../ts/sim/car/rig.ts'
import { TyreCar } from '../../ts/sim/car/tyre-car.ts'

/** A path from [length, curvature at its end] pairs. A negative length is driven backwards, at `speed`. */
export function drawn(pieces, { gap = 1, size = 1, heading = 0, speed = 0 } = {}) {
  const path = { x: [0], y: [0], closed: false, speed: [] }
  let [psi, curvature] = [heading, 0]
  for (const [length, end] of pieces) {
    const count = Math.round(Math.abs(length) / gap)
    const [start, step] = [curvature, length / count]
    for (let i = 0; i < count; i++) {
      const turn = step * (start + ((end - start) * (i + 0.5)) / count)
      path.x.push(path.x.at(-1) + size * step * Math.cos(psi + turn / 2))
      path.y.push(path.y.at(-1) + size * step * Math.sin(psi + turn / 2))
      path.speed.push(Math.sign(length) * speed)
      psi += turn
    }
    curvature = end
  }
  return { ...path, speed: speed ? [...path.speed, path.speed.at(-1)] : undefined }
}

// biome-ignore format: one row is easier to read
export const WINDING = [[25, 0], [15, 0.03], [25, 0.03], [25, -0.05], [20, -0.05], [15, 0], [25, 0]]
export const straight = (length, y = 0) => ({ x: [0, length], y: [y, y] })

export function loop(count, point) {
  const points = Array.from({ length: count }, (_, i) => point((2 * Math.PI * i) / count))
  return { x: points.map(([x]) => x), y: points.map(([, y]) => y) }
}
export const ring = (radius, count = 60) => loop(count, (a) => [radius * Math.sin(a), radius * (1 - Math.cos(a))])

/**
 * Drives the car with tyres until it is done or `seconds` have passed. `sense` may spoil each observation, `act` each
 * command, and `truth` says how the real car differs from the one that the follower is told of.
 */
export function drive(path, options = {}, world = {}) {
  const { start, tyres, truth, link, seconds = 120, sense = (seen) => seen, act = (command) => command, cycle } = world
  const follower = new PathFollower(path, { latency: 0.1, ...options })
  const { car: vehicle, latency } = follower.settings
  const psi = Math.atan2(path.y[1] - path.y[0], path.x[1] - path.x[0]) + (path.speed?.[0] < 0 ? Math.PI : 0)
  const car = new TyreCar({ x: path.x[0], y: path.y[0], psi, ...start }, { ...vehicle, ...truth }, tyres)
  const rig = new Rig(car, { latency, ...link })
  const log = []
  while (rig.time < seconds && !log.at(-1)?.done) {
    const command = follower.step(sense(rig.observe(), follower))
    const { x, y, speed, lateralAcceleration } = car
    log.push({ ...command, time: rig.time, x, y, speed, lateralAcceleration })
    rig.advance(act(command, car), cycle?.())
  }
  const most = (key, from = 0) =>
    log.reduce((peak, step) => Math.max(peak, step.time < from ? 0 : Math.abs(step[key])), 0)
  const runsOf = (key) => log.map((step) => step[key]).filter((value, i, all) => value !== all[i - 1])
  const endError = log.at(-1).done ? Math.hypot(car.x - path.x.at(-1), car.y - path.y.at(-1)) : Number.POSITIVE_INFINITY
  return { follower, car, log, most, runsOf, endError, seconds: rig.time }
}

export const poseOnly = ({ steering: _steering, yawRate: _yawRate, ...pose }) => pose

export const sluggishPedal =
  (lag, push = 0) =>
  (command) => {
    push += ((command.acceleration - push) * 0.05) / (lag + 0.05)
    return { ...command, acceleration: push }
  }
