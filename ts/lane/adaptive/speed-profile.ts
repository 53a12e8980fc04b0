// The fastest safe speed at each point of a line: what its bend allows, and no more than the car can shed before every
// later bend. The solver deals with how fast the car can speed up.
import type { CarModel } from '../../solver/path-options.ts'
import type { Line } from './line.ts'

/** Where the waypoints end, a bend of this radius may begin, in m. */
const UNSEEN_RADIUS = 8
/** The throttle answers to the profile about this far ahead, in s: the delay and the plan's first step. */
const LOOKAHEAD = 0.25
/** The share of the brake that is planned with. The rest makes up for its being only on or off. */
const BRAKE_SHARE = 0.8
/** The share of the steering rate that following the line may take. The rest is for corrections. */
const STEERING_RATE_SHARE = 0.5
/** Braking and turning share the tyres: at full pace in a bend, the square of the brake is cut by this share. */
const TURNING_COST = 0.5

export interface Pace {
  /** Sideways acceleration, in m/s². */
  grip: number
  /** In m/s. */
  topSpeed: number
}

/**
 * The speed from which the car can slow for an unseen bend this far ahead. Held to the one for its shortest sight, it
 * does not speed up at each new waypoint only to brake before the next.
 */
export function speedForSight(sight: number, grip: number, car: CarModel): number {
  const atEnd = Math.sqrt(grip * UNSEEN_RADIUS)
  // The root of v² − atEnd² = 2 · slowing · (sight − v · LOOKAHEAD), with the drag taken at the end's speed.
  const slowing = BRAKE_SHARE * car.braking + car.drag * atEnd
  return Math.sqrt(atEnd ** 2 + 2 * slowing * sight + (slowing * LOOKAHEAD) ** 2) - slowing * LOOKAHEAD
}

export function speedProfile(line: Line, { grip, topSpeed }: Pace, car: CarModel, steeringRate: number): number[] {
  const { curvatures, distances } = line
  const pieces = distances.length - 1
  const speeds = curvatures.map((curvature, i) => {
    const tightening = i < pieces ? (curvatures[line.next(i)] - curvature) / (distances[i + 1] - distances[i]) : 0
    const steerable = (STEERING_RATE_SHARE * steeringRate) / (car.wheelbase * Math.abs(tightening))
    return Math.min(topSpeed, Math.sqrt(grip / Math.abs(curvature)), steerable)
  })
  if (!line.isClosed) speeds[pieces] = Math.min(speeds[pieces], Math.sqrt(grip * UNSEEN_RADIUS))

  // Twice round a loop, as its first bend may call for braking before its end.
  for (let k = (line.isClosed ? 2 : 1) * pieces - 1; k >= 0; k--) {
    const i = k % pieces
    const after = speeds[line.next(i)]
    if (speeds[i] <= after) continue
    const turning = Math.min(1, (after * after * Math.abs(curvatures[i])) / grip)
    const slowing = BRAKE_SHARE * car.braking * Math.sqrt(1 - TURNING_COST * turning * turning) + car.drag * after
    speeds[i] = Math.min(speeds[i], Math.sqrt(after * after + 2 * slowing * (distances[i + 1] - distances[i])))
  }
  return speeds
}
