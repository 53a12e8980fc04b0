import { describe, expect, it } from 'vitest'
import { createHighwayDriver } from '../../ts/driver/driver.ts'
import { MILE, MPH } from '../../ts/geometry/units.ts'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { resolveHighwaySettings } from '../../ts/highway/settings.ts'
import { EgoCar } from '../../ts/sim/highway/ego.ts'
import { Judge } from '../../ts/sim/highway/judge.ts'
import { LAYOUTS } from '../../ts/sim/highway/layout.ts'
import { builtInHighway } from '../../ts/sim/highway/map.ts'
import { HighwaySimulation } from '../../ts/sim/highway/simulation.ts'
import { touch } from '../../ts/sim/highway/vehicle.ts'
import { builtInRoad, driveOut, gentleRoad, reversed, straight } from '../highway/support.ts'

const map = builtInHighway()
const SIZE = { length: 4.5, width: 2.45 }

function drive(options, plannerOptions) {
  const simulation = new HighwaySimulation({ map, ...options })
  return driveOut(simulation, createHighwayPlanner(simulation.road, plannerOptions))
}

describe('the judge', () => {
  function rulesBroken(steps, evidenceAt, startSpeed = 20) {
    const judge = new Judge({ lanes: 3, laneWidth: 4 }, 50 * MPH, startSpeed)
    const calm = (i) => ({ x: 0.4 * i, y: 0, speed: 20, d: 6, isTouching: false })
    const broken = Array.from({ length: steps }, (_, i) => judge.step({ ...calm(i), ...evidenceAt(i) }))
    return [...new Set(broken.flat())]
  }
  const onCircle = (radius) => (i) => ({
    x: radius * Math.sin((0.4 * i) / radius),
    y: radius * Math.cos((0.4 * i) / radius),
  })

  it.each([
    ['steady driving', 200, () => ({}), []],
    ['one step over the limit', 20, (i) => ({ speed: i === 5 ? 22.4 : 20 }), ['speeding']],
    ['braking at 9 m/s²', 40, (i) => ({ speed: 20 - 0.18 * i }), []],
    ['braking at 11 m/s²', 40, (i) => ({ speed: 20 - 0.22 * i }), ['acceleration']],
    ['a bend at 9.5 m/s²', 50, onCircle(42), []],
    ['a sudden bend at 10.5 m/s²', 50, onCircle(38), ['acceleration', 'jerk']],
    ['a step that doubles back', 10, (i) => ({ x: 0.4 * (i < 5 ? i : i - 2) }), ['acceleration']],
    ['150 steps on a line', 150, () => ({ d: 4.7 }), []],
    ['151 steps on a line', 151, () => ({ d: 7.3 }), ['outside of lane']],
    ['one step at the edge', 1, () => ({ d: 11.21 }), ['outside of lane']],
    ['contact', 1, () => ({ isTouching: true }), ['collision']],
  ])('rules on %s', (_, steps, evidenceAt, expected) => {
    expect(rulesBroken(steps, evidenceAt)).toEqual(expected)
  })

  it.each([
    [{ x: 4.4, y: 0, psi: 0 }, true],
    [{ x: 4.6, y: 0, psi: 0 }, false],
    [{ x: 10, y: 0, psi: 0, length: 16 }, true],
    [{ x: 0, y: 2.6, psi: 0 }, false],
    [{ x: 0, y: 2.6, psi: 0.2 }, true],
  ])('finds whether a car at %j touches one at the origin', (pose, expected) => {
    expect(touch({ x: 0, y: 0, psi: 0, ...SIZE }, { ...SIZE, ...pose })).toBe(expected)
  })
})

describe('the simulated car', () => {
  function visits(offsets) {
    const car = new EgoCar(gentleRoad, 0, 6, SIZE)
    const { x, y } = car
    car.adopt({ path: { x: offsets.map((offset) => x + offset), y: offsets.map(() => y) } })
    return offsets.map(() => {
      car.step()
      return Math.round(car.x - x)
    })
  }

  it('resumes after the nearest point, and never visits the last', () => {
    expect(visits([-1, 0, 1, 2, 3])).toEqual([1, 2, 2, 2, 2])
  })

  it('resumes at the first point if it is not on it', () => {
    expect(visits([1, 2, 3])).toEqual([1, 2, 2])
  })
})

describe('the highway simulation', () => {
  it('has a loop of about 7 km', () => {
    expect(Math.abs(builtInRoad.length - 7000)).toBeLessThan(350)
  })

  it.each([
    ['ordinary traffic', {}],
    ['hostile traffic', { hostile: true }],
    ['the loop driven the other way', { map: reversed(map) }],
  ])('is driven without incident in %s', (_, options) => {
    const report = drive({ seed: 2, distance: 1.5 * MILE, ...options })
    expect(report).toMatchObject({ completed: true, incidents: [] })
    expect(report.meanSpeed).toBeGreaterThan(35 * MPH)
    expect(report.laneChanges).toBeGreaterThan(0)
    if (options.hostile) expect(report.cutIns + report.hardBrakes).toBeGreaterThan(0)
  })

  describe.each([
    ['put on its path', false, createHighwayPlanner],
    ['with tyres', true, createHighwayDriver],
  ])('with trucks, and a car %s', (_, tyres, create) => {
    it.each(Object.keys(LAYOUTS))('is driven through the %s without incident', (layout) => {
      const settings = resolveHighwaySettings({ closures: LAYOUTS[layout].map((stretch) => ({ lane: 2, ...stretch })) })
      const simulation = new HighwaySimulation({ map, settings, lane: 2, trucks: true, tyres, distance: 1900 })
      const controller = create(simulation.road, settings)
      const lengths = new Set()
      const step = (observation) => {
        for (const { length } of observation.cars) lengths.add(length)
        return controller.step(observation)
      }
      expect(driveOut(simulation, { step })).toMatchObject({ completed: true, incidents: [] })
      expect([...lengths]).toContain(16)
    })
  })

  it('lets its traffic out of a lane that ends, and never into the closure', () => {
    const settings = { lanes: 2, closures: [{ lane: 1, from: 400, to: 3000 }] }
    const simulation = new HighwaySimulation({ map: straight(3000), settings, lane: 0, distance: 700, seed: 3 })
    const planner = createHighwayPlanner(simulation.road, { ...settings, maxSpeed: 12 })
    const inLane = []
    const step = (observation) => {
      inLane.push(...observation.cars.filter(({ y }) => y < 995 && y > 990).map(({ x }) => x))
      return planner.step(observation)
    }
    driveOut(simulation, { step })
    expect(Math.max(...inLane)).toBeGreaterThan(150)
    expect(Math.max(...inLane)).toBeLessThan(400)
  })

  it.each([
    ['closed lane', { closures: [{ lane: 0, from: 60 }], lanes: 1 }, { lanes: 1 }],
    ['goal missed', { goal: { lane: 0, s: 40 } }, {}],
  ])('reports a %s that the planner was not told of', (kind, settings, options) => {
    expect(drive({ distance: 80, settings }, options).incidents.map((incident) => incident.kind)).toEqual([kind])
  })

  it('ends at the end of an open road', () => {
    const report = drive({ map: straight(300), distance: MILE })
    expect(report).toMatchObject({ completed: true, incidents: [] })
    expect(report.distance).toBeCloseTo(300, -1)
  })

  it('repeats a seed, and differs with another', () => {
    const [first, again, other] = [5, 5, 6].map((seed) => drive({ seed, distance: 500 }))
    expect(again).toEqual(first)
    expect(other).not.toEqual(first)
  })

  it('does not count a low speed cap as an incident', () => {
    expect(drive({ distance: 35 }, { maxSpeed: MPH })).toMatchObject({ completed: true, incidents: [] })
  })

  it('ends when the car never moves', () => {
    const simulation = new HighwaySimulation({ map, distance: MILE })
    const report = driveOut(simulation, { step: () => ({ path: { x: [], y: [] } }) })
    expect(report).toMatchObject({ completed: false, distance: 0, incidents: [{ kind: 'stalled' }] })
  })

  it('says where and when a rule was broken', () => {
    const { incidents } = drive({ distance: 300 }, { speedLimit: 30 })
    const [{ kind, time, distance, x, y, s }] = incidents
    expect(kind).toBe('speeding')
    expect(time).toBeGreaterThan(6)
    expect(Math.abs(distance - s)).toBeLessThan(5)
    expect(builtInRoad.toFrenet(x, y).s).toBeCloseTo(s)
  })

  it("has the simulator's faults", () => {
    const simulation = new HighwaySimulation({ map, distance: MILE })
    const rows = []
    while (simulation.time < 50) {
      rows.push(...simulation.observe().cars)
      simulation.advance({ path: { x: [], y: [] } })
    }
    expect(rows.some(({ d }) => d <= -280)).toBe(true)
    expect(rows.some(({ s, d }) => s === 0 && d === 0)).toBe(true)
    expect(rows.some(({ vx, vy }) => Math.hypot(vx, vy) > 40)).toBe(true)
  })

  it('refuses bad options and bad commands', () => {
    expect(() => new HighwaySimulation({ map, distance: -1 })).toThrow('distance must be a number')
    const simulation = new HighwaySimulation({ map, distance: 1 })
    expect(() => simulation.advance({ path: { x: [Number.NaN], y: [0] } })).toThrow('command.path must be')
  })
})
