// Reads the road ahead: how fast its bends can be taken, and where in each lane to drive.
import type { Road } from '../../geometry/road.ts'
import { clamp } from '../../geometry/scalar.ts'
import { CAR_WIDTH, centreOf, type Lanes, LINE_MARGIN } from '../lanes.ts'
import type { Limits } from '../limits.ts'
import type { Motion } from '../motion.ts'

export interface RoadAhead {
  /** The highest speed now from which every bend ahead can be reached slowly enough, in m/s. */
  speed: number
  /** The sharpest curvature of the next few seconds, in 1/m. */
  curvature: number
  /** How far to the right of a lane's centre to drive, in m. */
  shift: number
}

/** m of s between two samples. */
const SPACING = 3
/** m/s², for slowing down before a bend. */
const BEND_BRAKING = 2
/** s by which the speed lags its target, counting the points that are already sent. */
const SPEED_LAG = 1.3
/** s by which the offset lags its aim, with time to settle, and the least distance that this looks ahead, in m. */
const OFFSET_LAG = 3.2
const LEAST_LOOK = 15
/** m kept from where the car would be judged to be on a line. */
const LINE_CLEARANCE = 0.3
/** m kept from a car that is centred in the next lane. */
const SIDE_CLEARANCE = 0.5

export function readRoad(road: Road, car: Motion, lanes: Lanes, limits: Limits): RoadAhead {
  const near = Math.max(LEAST_LOOK, car.speed * OFFSET_LAG)
  const far = Math.max(near, car.speed * SPEED_LAG + limits.cruise ** 2 / (2 * BEND_BRAKING))
  // The car may be a lane further in by the time it gets there, where the same bend is sharper.
  const leftmost = Math.max(centreOf(0, lanes), car.d - lanes.laneWidth)
  const rightmost = Math.min(centreOf(lanes.lanes - 1, lanes), car.d + lanes.laneWidth)
  let squaredSpeed = limits.cruise ** 2
  let sharpest = 0
  let leastBulge = 0
  let mostBulge = 0
  // Samples keep their places from one plan to the next, or the results would flicker.
  for (let s = Math.floor(car.s / SPACING) * SPACING; s < car.s + far; s += SPACING) {
    const bend = road.curvature(s)
    const curvature = Math.abs(bend) / Math.max(0.1, 1 + bend * (bend > 0 ? leftmost : rightmost))
    const runUp = Math.max(0, s - car.s - car.speed * SPEED_LAG)
    squaredSpeed = Math.min(squaredSpeed, limits.bendAcceleration / curvature + 2 * BEND_BRAKING * runUp)
    if (s > car.s + near) continue
    sharpest = Math.max(sharpest, curvature)
    const bulge = road.bulge(s)
    leastBulge = Math.min(leastBulge, bulge)
    mostBulge = Math.max(mostBulge, bulge)
  }
  return { speed: Math.sqrt(squaredSpeed), curvature: sharpest, shift: shiftFor(leastBulge, mostBulge, lanes) }
}

/**
 * The simulator judges the lane from the straight pieces between waypoints, and the traffic drives on the smooth road.
 * The car leaves the smooth centre by as little as will satisfy the one, and never by enough to touch the other.
 */
function shiftFor(leastBulge: number, mostBulge: number, { laneWidth }: Lanes): number {
  const slack = laneWidth / 2 - LINE_MARGIN - LINE_CLEARANCE
  const furthest = Math.max(0, laneWidth - CAR_WIDTH - SIDE_CLEARANCE)
  return clamp(Math.max(0, -leastBulge - slack) - Math.max(0, mostBulge - slack), -furthest, furthest)
}
