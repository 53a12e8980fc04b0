// The lines that the follower draws for itself: the racing line, and the way back to a path.
import { describe, expect, it } from 'vitest'
import { Detour } from '../../ts/follow/detour.ts'
import { racingPath } from '../../ts/follow/racing-line.ts'
import { Route } from '../../ts/follow/route.ts'
import { vehicleOfSize } from '../../ts/geometry/vehicle.ts'
import { drawn, drive } from './support.ts'

const car = vehicleOfSize(2.7)

describe('a racing line', () => {
  const x = [0, 20, 40, 60, 80, 100]
  const road = { x, y: x.map(() => 0), closed: false, widths: { left: x.map(() => 4), right: x.map(() => 4) } }

  it("keeps the path's caps where they were, and takes zeros at the ends for none", () => {
    const line = racingPath({ ...road, speed: [0, 9, 9, 3, 9, 0] }, car)
    const capAt = (place) => line.speed[line.x.findIndex((each) => each > place)]
    expect([5, 25, 59, 90].map(capAt)).toEqual([9, 9, 3, 9])
    expect(racingPath(road, car).speed).toBeUndefined()
  })

  it.each([0, -2])('is refused for a path with one speed of %d on the way', (speed) => {
    expect(() => racingPath({ ...road, speed: [9, 9, speed, 9, 9, 9] }, car)).toThrow('stops and reversals')
  })
})

it.each([
  ['goes round from beside the end', { x: 98, y: 10, psi: 0, speed: 0 }, true],
  ['turns back from facing away', { x: 10, y: -30, psi: -2, speed: 6 }, false],
])('a detour that %s is the same wherever the path lies', (_, start, goesRound) => {
  const pace = { topSpeed: 10, grip: 4, braking: 2, steeringRate: 0.4 }
  function detour(turn, east, north) {
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)]
    const move = ({ x, y }) => ({ x: east + x * cos - y * sin, y: north + x * sin + y * cos })
    const ends = [0, 100].map((x) => move({ x, y: 0 }))
    const path = { x: ends.map(({ x }) => x), y: ends.map(({ y }) => y), closed: false }
    const [leg] = new Route(path, car.wheelbase, { endSpeed: 0 }).legs
    const motion = { ...start, ...move(start), psi: start.psi + turn, curvature: 0 }
    const way = new Detour(leg, start.x, motion, car, pace, goesRound)
    return {
      length: way.length,
      joins: way.onLeg(way.length),
      offset: leg.project(way.at(20).x, way.at(20).y, 50).offset,
    }
  }
  const plain = detour(0, 0, 0)
  expect(plain.joins).toBeLessThan(100)
  expect(Object.values(detour(2, 300, -500))).toEqual(Object.values(plain).map((value) => expect.closeTo(value, 1)))
})

it('keeps its line and its place through new options, on a lap that runs on past its start', () => {
  const sense = (seen, follower) => {
    follower.configure({ maxSpeed: 6 })
    return seen
  }
  const { log, endError } = drive(
    drawn([
      [1, 0.1],
      [72, 0.1],
    ]),
    {},
    { sense, seconds: 22 },
  )
  expect(endError).toBeLessThan(0.2)
  expect(log.at(-1).along).toBeCloseTo(73, 0)
})
