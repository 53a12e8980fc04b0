// Drives a planner among scripted cars, through the simulator's frames, its rounding and its rules.
import { Road } from '../../ts/geometry/road.ts'
import { centreOf, laneAt } from '../../ts/highway/lanes.ts'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { decodeHighway, encodeControl, encodeLastPath } from '../../ts/protocol/highway.ts'
import { decodeControl, encodeHighwayFrame } from '../../ts/protocol/highway-simulator.ts'
import { EgoCar } from '../../ts/sim/highway/ego.ts'
import { Judge } from '../../ts/sim/highway/judge.ts'
import { builtInHighway } from '../../ts/sim/highway/map.ts'
import { judgedOffset, telemetryOf } from '../../ts/sim/highway/telemetry.ts'
import { touch } from '../../ts/sim/highway/vehicle.ts'

const DT = 0.02

/** Anticlockwise, so that the lanes lie outside. It starts at the bottom, heading along +x. */
export function circle(radius, count = 120, centre = 1500) {
  const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count)
  return { x: angles.map((a) => centre + radius * Math.sin(a)), y: angles.map((a) => centre - radius * Math.cos(a)) }
}

export const reversed = ({ x, y }) => ({ x: x.toReversed(), y: y.toReversed() })
export const gentleRoad = new Road(circle(1000, 200))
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
    simulation.advance(decodeControl(encodeControl(planner.step(observation).path)))
  }
  return simulation.report()
}

/**
 * A scripted car is { ahead, lane, speed }, and may have
 *   speedChanges: [{ at, to, rate }], and
 *   moves: { to, at } or { to, within } (m between centres) or { to, whenEgoChanges: true }.
 */
class ScriptedCar {
  age = 1

  constructor(id, script, road, startS, settings) {
    Object.assign(this, { id, script, road, settings, s: startS + script.ahead, speed: script.speed, moved: 0 })
    this.place()
    Object.assign(this, sensedAt(road, id, this.s, this.d, this.speed))
  }

  step(time, ego, state) {
    const { moves, speedChanges = [] } = this.script
    const change = speedChanges.findLast(({ at }) => time >= at)
    if (change) this.speed += Math.max(-change.rate * DT, Math.min(change.rate * DT, change.to - this.speed))
    const isDue =
      moves &&
      (time >= moves.at || this.road.ahead(ego.s, this.s) < moves.within || (moves.whenEgoChanges && state !== 'KL'))
    if (isDue || this.moved > 0) this.moved = Math.min(1, this.moved + DT / 2)
    const { x, y } = this
    this.s += (this.speed * DT) / this.road.stretch(this.s, this.d)
    this.place()
    Object.assign(this, { vx: (this.x - x) / DT, vy: (this.y - y) / DT })
  }

  place() {
    const { lane, moves } = this.script
    const share = (1 - Math.cos(Math.PI * this.moved)) / 2
    this.d = centreOf(lane + share * ((moves?.to ?? lane) - lane), this.settings)
    Object.assign(this, this.road.toMap(this.s, this.d), { psi: this.road.heading(this.s) })
  }
}

/** Every `stalls` time holds one reply up for 0.5 s. Frames between the two `broken` times cannot be read. */
export function runScenario(scenario) {
  const { road = gentleRoad, s = 100, lane = 1, speed = 22, seconds, options, cars = [] } = scenario
  const { stalls = [], reconnections = [], broken = [] } = scenario
  let planner = createHighwayPlanner(road, options)
  const { settings } = planner
  const ego = new EgoCar(road, s, centreOf(lane, settings))
  const lead = Array.from({ length: 40 }, (_, i) =>
    road.toMap(s + ((i + 1) * speed * DT) / road.stretch(s, ego.d), ego.d),
  )
  if (speed > 0) ego.adopt({ x: lead.map(({ x }) => x), y: lead.map(({ y }) => y) })
  ego.speed = speed
  const traffic = cars.map((script, id) => new ScriptedCar(id, script, road, s, settings))
  const judge = new Judge(settings, settings.speedLimit, speed)
  const run = { incidents: new Set(), states: new Set(), reasons: new Set(), lanes: [lane], speeds: [], commands: [] }
  const pending = { stalls: [...stalls], reconnections: [...reconnections] }
  let time = 0
  const isDue = (times) => times[0] <= time && times.shift() !== undefined
  while (time < seconds) {
    if (isDue(pending.reconnections)) planner = createHighwayPlanner(road, options)
    const isBroken = time >= broken[0] && time < broken[1]
    const frame = dataOf(encodeHighwayFrame(telemetryOf(road, ego, traffic, 0)))
    if (!isBroken) run.commands.push(planner.step(decodeHighway(frame, () => {})))
    const command = run.commands.at(-1)
    const { path } = decodeControl(isBroken ? encodeLastPath(command) : encodeControl(command.path))
    run.states.add(command.decision.state)
    for (const { rejected } of command.decision.candidates) run.reasons.add(rejected)
    for (let left = isDue(pending.stalls) ? 25 : 3; left > 0; left--) {
      if (left === 1) ego.adopt(path)
      ego.step()
      time += DT
      for (const car of traffic) car.step(time, ego, command.decision.state)
      const isTouching = traffic.some((car) => touch(car, ego))
      const evidence = { x: ego.x, y: ego.y, speed: ego.speed, d: judgedOffset(road, ego), isTouching }
      for (const kind of judge.step(evidence)) run.incidents.add(kind)
      run.speeds.push(ego.speed)
      if (laneAt(ego.d, settings) !== run.lanes.at(-1)) run.lanes.push(laneAt(ego.d, settings))
    }
  }
  const passed = traffic.filter((car) => road.ahead(car.s, ego.s) > 0).map(({ id }) => id)
  return { ...run, incidents: [...run.incidents], passed, ego, judge }
}
