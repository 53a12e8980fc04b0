// Reads the road ahead: how fast its bends can be taken, and where in a lane to drive.
import type { Frenet } from '../../geometry/road.ts'
import { clamp } from '../../geometry/scalar.ts'
import { CHANGE_TIME } from '../itinerary.ts'
import { centreOf, LINE_MARGIN, laneAt } from '../lanes.ts'
import type { Motion } from '../motion.ts'
import { REACTION_TIME, SIDE_MARGIN } from '../traffic-model.ts'
import type { Course } from '../types.ts'
import { EASING } from './gaps.ts'

export interface RoadAhead {
  /** The highest speed now from which every bend ahead can be reached slowly enough, in m/s. */
  speed: number
  /** The sharpest curvature of the next few seconds, in 1/m. */
  curvature: number
  /** How far to the right of a lane's centre to drive, and how far to either side of that the car may go, in m. */
  shift: number
  leeway: number
}

/** m of s between two samples. */
const SPACING = 3

/** With a little to spare, and on rails by Udacity's measure, which is from the straight pieces between waypoints. */
export function isOnLine({ s, d }: Frenet, { road, settings, limits }: Course): boolean {
  const judged = limits.isOnRails ? d + road.bulge(s) : d
  const offset = Math.abs(judged - centreOf(laneAt(judged, settings), settings))
  return offset > settings.laneWidth / 2 - LINE_MARGIN - 0.05
}

export function readRoad(car: Motion, course: Course): RoadAhead {
  const { road, settings, limits } = course
  const { lanes, laneWidth } = settings
  const lag = car.speed * REACTION_TIME
  const near = settings.car.length + car.speed * CHANGE_TIME
  const far = Math.max(near, lag + limits.cruise ** 2 / (2 * EASING))
  // The car may be a lane further in by the time it gets there, where the same bend is sharper.
  const leftmost = Math.max(centreOf(0, settings), car.d - laneWidth)
  const rightmost = Math.min(centreOf(lanes - 1, settings), car.d + laneWidth)
  let squaredSpeed = limits.cruise ** 2
  let [sharpest, leastBulge, mostBulge] = [0, 0, 0]
  // Samples keep their places from one plan to the next, or the results would flicker.
  for (let s = Math.floor(car.s / SPACING) * SPACING; s < car.s + far; s += SPACING) {
    const bend = road.curvature(s)
    const curvature = Math.abs(bend) / Math.max(0.1, 1 + bend * (bend > 0 ? leftmost : rightmost))
    const runUp = Math.max(0, s - car.s - lag)
    squaredSpeed = Math.min(squaredSpeed, limits.bendAcceleration / curvature + 2 * EASING * runUp)
    if (s > car.s + near) continue
    sharpest = Math.max(sharpest, curvature)
    const bulge = limits.isOnRails ? road.bulge(s) : 0
    leastBulge = Math.min(leastBulge, bulge)
    mostBulge = Math.max(mostBulge, bulge)
  }
  // Udacity judges the lane from the straight pieces between waypoints, and the traffic drives on the smooth road. The
  // car leaves the smooth centre by as little as will satisfy the one, and never by enough to touch the other.
  // On a line it aims further from it, to be off it sooner.
  const margin = limits.isOnRails ? SIDE_MARGIN * (isOnLine(car, course) ? 2.5 : 1) : 0
  const slack = Math.max(0, laneWidth / 2 - LINE_MARGIN - margin)
  const spare = laneWidth - settings.car.width
  const furthest = Math.max(0, spare - 0.5)
  return {
    speed: Math.sqrt(squaredSpeed),
    curvature: sharpest,
    shift: clamp(Math.max(0, -leastBulge - slack) - Math.max(0, mostBulge - slack), -furthest, furthest),
    leeway: clamp(slack - Math.max(mostBulge, -leastBulge), 0, spare / 3),
  }
}
