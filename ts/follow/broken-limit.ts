import type { FollowerSettings } from './settings.ts'
import { leastRadius } from './speed-profile.ts'
import type { FollowerLimit } from './types.ts'
import type { Way } from './way.ts'

/** A limit counts as broken beyond this share of it. Noise may also add this many m/s to a speed, or m to a place. */
const TOLERANCE = 1.05
const NOISE = { speed: 0.2, distance: 0.2 }

/** The limit that a car at s is over, or that it can keep only by leaving the path or passing a stop. */
export function findBrokenLimit(
  way: Way,
  s: number,
  speed: number,
  steering: number,
  { car, maxSpeed, maxLateralAcceleration }: Pick<FollowerSettings, 'car' | 'maxSpeed' | 'maxLateralAcceleration'>,
): FollowerLimit | undefined {
  const cap = Math.min(maxSpeed, Math.sqrt(way.squaredCap(s, 0)))
  const stoppable = way.endSpeed > 0 ? cap : Math.sqrt(2 * car.maxBraking * Math.max(0, way.end - s + NOISE.distance))
  if (speed > TOLERANCE * Math.min(cap, stoppable) + NOISE.speed) return 'speed'
  const bend = Math.abs(way.at(s).curvature)
  if (Math.abs(steering) * TOLERANCE >= car.maxSteering && bend * leastRadius(car) > 1) return 'steering'
  return speed ** 2 * bend > TOLERANCE ** 2 * maxLateralAcceleration ? 'lateralAcceleration' : undefined
}
