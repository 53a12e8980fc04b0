// The classic planner's two costs: collision, and traffic ahead by fuzzy distances.
import type { Frenet, Road } from '../../geometry/road.ts'
import { type Lanes, laneAt } from '../lanes.ts'
import { STEP } from '../limits.ts'
import type { TrackedCar } from '../tracking.ts'

/** m within which cars are predicted. */
export const SIGHT = 120
export const COLLISION_COST = 99_999
/** m in s and in d, within which two cars collide. */
const COLLISION_LENGTH = 6
const COLLISION_WIDTH = 3
/** m. Distances nearer to each other than this are treated as the same. */
const FUZZINESS = 20
/** The traffic cost of a lane with no room at all. It is not published; any value far under the collision's will do. */
const TRAFFIC_WEIGHT = 1000

/** The first car that comes too near a trajectory, if every car keeps its speed and its d. */
export function firstCollision(trajectory: Frenet[], cars: TrackedCar[], road: Road): TrackedCar | undefined {
  for (let i = 0; i < trajectory.length; i++) {
    const { s, d } = trajectory[i]
    for (const car of cars) {
      if (Math.abs(car.d - d) >= COLLISION_WIDTH) continue
      if (Math.abs(road.ahead(s, car.s + car.speed * (i + 1) * STEP)) < COLLISION_LENGTH) return car
    }
  }
  return undefined
}

/** The nearest car ahead in a lane. `cars` come rearmost first. */
export const leaderIn = (lane: number, cars: TrackedCar[], lanes: Lanes): TrackedCar | undefined =>
  cars.find((car) => car.ahead > 0 && laneAt(car.d, lanes) === lane)

/** Replaces each distance by the mean of its group, so that a small advantage is no reason to change lane. */
export function fuzzy(distances: number[]): number[] {
  const groups: number[][] = []
  for (const distance of distances.toSorted((a, b) => a - b)) {
    const group = groups.at(-1)
    if (group && distance - group[group.length - 1] < FUZZINESS) group.push(distance)
    else groups.push([distance])
  }
  const means = new Map(
    groups.flatMap((group) => group.map((one) => [one, group.reduce((a, b) => a + b) / group.length])),
  )
  return distances.map((distance) => means.get(distance) ?? distance)
}

/** A parabola that falls to zero as the free distance ahead, in m, grows to the limit of sight. */
export const trafficCost = (freeDistance: number): number => TRAFFIC_WEIGHT * (1 - freeDistance / SIGHT) ** 2
