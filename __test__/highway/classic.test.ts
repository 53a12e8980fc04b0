import { describe, expect, it } from 'vitest'
import { fuzzy, trafficCost } from '../../ts/highway/classic/costs.ts'
import { allowedStates } from '../../ts/highway/classic/strategy.ts'
import { anchorsOf } from '../../ts/highway/classic/trajectory.ts'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { observationAt, gentleRoad as road, sensedAt, stepSpeeds } from './support.ts'

const LANES = { lanes: 3, laneWidth: 4 }

describe('the classic planner', () => {
  it.each([
    { distances: [15, 12, 16], expected: [14.33, 14.33, 14.33] },
    { distances: [120, 110, 40], expected: [115, 115, 40] },
    { distances: [14, 40, 50], expected: [14, 45, 45] },
  ])('blurs the distances $distances', ({ distances, expected }) => {
    expect(fuzzy(distances).map((distance) => Number(distance.toFixed(2)))).toEqual(expected)
  })

  it('charges less for more room', () => {
    expect([0, 60, 120].map(trafficCost)).toEqual([1000, 250, 0])
  })

  it.each([
    [0, 'KL', 'KL,LCR,PLCR'],
    [1, 'KL', 'KL,LCL,LCR'],
    [2, 'KL', 'KL,LCL,PLCL'],
    [1, 'PLCR', 'KL,LCR'],
    [0, 'LCL', 'KL'],
  ])('in lane %i after %s allows %s', (lane, last, allowed) => {
    expect(allowedStates(lane, last, LANES).join()).toBe(allowed)
  })

  it.each([
    ['KL', 4, '30,2 60,2 90,2'],
    ['KL', 20, '30,2 60,2 90,2'],
    ['LCR', 4, '60,6 80,6 100,6'],
    ['LCR', 10, '25,6 40,6 50,6'],
    ['PLCR', 10, '25,6 40,6 60,9.7'],
  ])('anchors %s at %i m/s', (state, speed, expected) => {
    const places = anchorsOf(state, 0, 0, speed, road, LANES).map(({ x, y }) => road.toFrenet(x, y))
    expect(places.map(({ s, d }) => [s, d].map((value) => Number(value.toFixed(3)))).join(' ')).toBe(expected)
  })

  it.each([
    ['an open road', 100, 20, 22],
    ['a car under 30 m ahead', 25, 20, 18],
    ['a car under 10 m ahead', 9, 21, 16],
    ['a collision on every trajectory', 35, 5, 5],
  ])('sets its top speed for %s', (_, ahead, speed, expected) => {
    const cars = [sensedAt(road, 0, 100 + ahead, 2, speed)]
    const planner = createHighwayPlanner(road, { planner: 'classic', lanes: 1 })
    expect(planner.step(observationAt(road, 100, 2, { speed: 20, cars })).decision.targetSpeed).toBeCloseTo(expected, 1)
  })

  it('sends 25 points, and gains 0.2 m/s a frame', () => {
    const planner = createHighwayPlanner(road, { planner: 'classic' })
    const paths = [0, 1, 2].map(() => planner.step(observationAt(road, 100, 6, { speed: 10 })).path)
    expect(paths.map(({ x }) => x.length)).toEqual([25, 25, 25])
    const previousPath = { x: paths[2].x.slice(0, 25), y: paths[2].y.slice(0, 25) }
    const rest = { x: previousPath.x.slice(3), y: previousPath.y.slice(3) }
    const next = planner.step({ ...observationAt(road, 100.6, 6, { speed: 10 }), previousPath: rest })
    expect(stepSpeeds(next.path).at(-1)).toBeCloseTo(10.2, 3)
  })
})
