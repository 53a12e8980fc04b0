// Runs a scenario: a planner or a driver among scripted cars, who make way for nobody, under the simulator's rules.
import { expect } from 'vitest'
import { createHighwayDriver } from '../../ts/driver/driver.ts'
import { centreOf, laneAt, sizeOf } from '../../ts/highway/lanes.ts'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { decodeHighway, encodeControl, encodeLastPath } from '../../ts/protocol/highway.ts'
import { decodeControl, encodeHighwayFrame } from '../../ts/protocol/highway-simulator.ts'
import { EgoCar } from '../../ts/sim/highway/ego.ts'
import { Judge } from '../../ts/sim/highway/judge.ts'
import { isOffLanes } from '../../ts/sim/highway/layout.ts'
import { SteeredCar } from '../../ts/sim/highway/steered-car.ts'
import { judgedOffset, telemetryOf } from '../../ts/sim/highway/telemetry.ts'
import { gapBetween, touch } from '../../ts/sim/highway/vehicle.ts'
import { DT, dataOf, gentleRoad, sensedAt, stepSpeeds } from './support.ts'

/**
 * A scripted car is { ahead, lane, speed }, and may have a length, a width, a `yaw` to the road, and
 *   speedChanges: [{ at, to, rate }], and
 *   moves: { to, at } or { to, within } (m between centres) or { to, whenEgoChanges: true }.
 * Its lane need not be a whole number.
 */
class ScriptedCar {
  age = 1

  constructor(id, script, road, startS, settings) {
    Object.assign(this, { id, script, road, settings, s: startS + script.ahead, speed: script.speed, moved: 0 })
    this.place()
    Object.assign(this, sensedAt(road, id, this.s, this.d, this.speed), sizeOf(script))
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
    const { lane, moves, yaw = 0 } = this.script
    const share = (1 - Math.cos(Math.PI * this.moved)) / 2
    this.d = centreOf(lane + share * ((moves?.to ?? lane) - lane), this.settings)
    Object.assign(this, this.road.toMap(this.s, this.d), { psi: this.road.heading(this.s) + yaw })
  }
}

/** Udacity's car, already on a path at its speed. */
function carOnRails(road, s, d, car, speed) {
  const ego = new EgoCar(road, s, d, car)
  const lead = Array.from({ length: 40 }, (_, i) => road.toMap(s + ((i + 1) * speed * DT) / road.stretch(s, d), d))
  if (speed > 0) ego.adopt({ path: { x: lead.map(({ x }) => x), y: lead.map(({ y }) => y) } })
  ego.speed = speed
  return ego
}

/** The person eases into their drift over a second. */
function driveByHand(ego, { from, drift, acceleration }, time, road) {
  const sideways = drift * Math.min(1, time - from)
  ego.speed += acceleration * DT
  ego.d += sideways * DT
  ego.s += (Math.sqrt(ego.speed ** 2 - sideways ** 2) * DT) / road.stretch(ego.s, ego.d)
  Object.assign(ego, road.toMap(ego.s, ego.d), { psi: road.heading(ego.s) - Math.asin(sideways / ego.speed) })
}

/** Between bumpers, to the nearest car in line with ours that is ahead (1) or behind (−1). */
function nearest(ego, traffic, direction, road) {
  const inLine = traffic.filter(
    (car) => Math.abs(car.d - ego.d) < (car.width + ego.width) / 2 && direction * road.ahead(ego.s, car.s) > 0,
  )
  return inLine.map((car) => ({ car, gap: gapBetween(ego, car, road) })).sort((a, b) => a.gap - b.gap)[0]
}

/**
 * With `tyres` the driver steers, and otherwise the planner puts the car on its path. Every `stalls` time holds one reply
 * up for 0.5 s. Frames between the two `broken` times cannot be read. `changes` are options that are set while driving.
 */
export function runScenario(scenario) {
  const { road = gentleRoad, s = 100, lane = 1, speed = 22, seconds, options, cars = [], tyres, person } = scenario
  const { stalls = [], reconnections = [], broken = [], changes = [] } = scenario
  const create = () => (tyres ? createHighwayDriver : createHighwayPlanner)(road, options)
  let controller = create()
  const { settings } = controller
  const start = [road, s, centreOf(lane, settings), settings.car, speed]
  const ego = tyres ? new SteeredCar(...start) : carOnRails(...start)
  const traffic = cars.map((script, id) => new ScriptedCar(id, script, road, s, settings))
  const hasOutlines = cars.some(({ length, width }) => length ?? width)
  const judge = new Judge(settings, settings.speedLimit, speed, tyres)
  const run = { incidents: new Set(), lanes: [lane], speeds: [], commands: [], gaps: [], ahead: [], behind: [] }
  const pending = { stalls: [...stalls], reconnections: [...reconnections], changes: [...changes] }
  let [time, isByHand] = [0, false]
  const isDue = (times) => times[0] <= time && times.shift() !== undefined

  function answer() {
    const telemetry = telemetryOf(road, ego, traffic, 0, hasOutlines)
    if (tyres) {
      run.commands.push(controller.step({ ...telemetry, time }))
      return { drive: run.commands.at(-1) }
    }
    if (time >= broken[0] && time < broken[1]) return decodeControl(encodeLastPath(run.commands.at(-1)))
    run.commands.push(controller.step(decodeHighway(dataOf(encodeHighwayFrame(telemetry)), () => {})))
    return decodeControl(encodeControl(run.commands.at(-1).path))
  }

  function watch() {
    const isTouching = traffic.some((car) => touch(car, ego))
    const d = judgedOffset(road, ego)
    const kinds = judge.step({ x: ego.x, y: ego.y, speed: ego.speed, d, isTouching })
    for (const kind of [...kinds, isOffLanes(ego, tyres, road, settings)]) if (kind) run.incidents.add(kind)
    run.speeds.push(ego.speed)
    if (laneAt(ego.d, settings) !== run.lanes.at(-1)) run.lanes.push(laneAt(ego.d, settings))
    const [leader, follower] = [1, -1].map((direction) => nearest(ego, traffic, direction, road))
    run.gaps.push(leader?.gap ?? Infinity)
    if (leader && ego.speed > 3) run.ahead.push(leader.gap / ego.speed)
    if (follower) run.behind.push(follower.gap / follower.car.speed)
  }

  while (time < seconds) {
    if (isDue(pending.reconnections)) controller = create()
    if (pending.changes[0]?.at <= time) controller.configure(pending.changes.shift().options)
    const reply = answer()
    const steps = tyres ? 5 : isDue(pending.stalls) ? 25 : 3
    for (let step = 1; step <= steps; step++) {
      if (step === (tyres ? 1 : steps)) ego.adopt(reply)
      // A car goes back to its path only with a reply, which tells it where on the path it is.
      isByHand = time >= person?.from && (time < person.to || (isByHand && step < steps))
      if (isByHand) driveByHand(ego, person, time, road)
      else ego.step()
      time += DT
      for (const car of traffic) car.step(time, ego, run.commands.at(-1).decision.state)
      watch()
    }
  }
  const passed = traffic.filter((car) => road.ahead(car.s, ego.s) > 0).map(({ id }) => id)
  return { ...run, incidents: [...run.incidents], passed, ego, judge }
}

const least = (values) => values.reduce((a, b) => Math.min(a, b), Infinity)

/** What a scenario may state as a range [low, high]. */
const MEASURES = {
  endSpeed: ({ speeds }) => speeds.at(-1),
  lowestSpeed: ({ speeds }) => least(speeds),
  endS: ({ ego }) => ego.s,
  endOffset: ({ ego }) => ego.d,
  endGap: ({ gaps }) => gaps.at(-1),
  leastGap: ({ gaps }) => least(gaps),
  timeGapAhead: ({ ahead }) => least(ahead),
  timeGapBehind: ({ behind }) => least(behind),
  peakAcceleration: ({ judge }) => judge.peakAcceleration,
  hardestBraking: ({ speeds }) => -least(speeds.slice(10).map((speed, i) => (speed - speeds[i]) / (10 * DT))),
  shortestStep: ({ commands }) => DT * least(commands.flatMap(({ path }) => stepSpeeds(path)).filter(Boolean)),
}

/** No scenario may have an incident. Those that state no `emergencies` are not asked about them. */
export function expectScenario(scenario) {
  const run = runScenario(scenario)
  const decisions = run.commands.map(({ decision }) => decision)
  const seen = (key) => [...new Set(decisions.map((decision) => decision[key]))].filter(Boolean)
  expect(run.incidents).toEqual([])
  if (scenario.lanes) expect(run.lanes).toEqual(scenario.lanes)
  if (scenario.passes) expect(run.passed).toEqual(scenario.passes)
  if (scenario.states) expect(seen('state')).toEqual(scenario.states)
  if (scenario.state) expect(seen('state').join()).toMatch(new RegExp(scenario.state))
  if (scenario.emergencies) expect(seen('emergency')).toEqual(scenario.emergencies)
  if (scenario.goal) expect(seen('goal')).toEqual(['ahead', scenario.goal])
  if (scenario.reason) {
    expect(decisions.flatMap(({ candidates }) => candidates.map(({ rejected }) => rejected))).toContain(scenario.reason)
  }
  for (const [name, measure] of Object.entries(MEASURES)) {
    if (!scenario[name]) continue
    expect(measure(run), name).toBeGreaterThanOrEqual(scenario[name][0])
    expect(measure(run), name).toBeLessThanOrEqual(scenario[name][1])
  }
}
