// The last part of a detour: a quintic in the path's own coordinates that takes the car's offset, slope and bend to zero.
// Many lengths are tried, as in Werling's planner in the Frenet frame, and the best is kept.
import type { Projection } from '../geometry/curve.ts'
import type { Pose } from '../geometry/frame.ts'
import { clamp, wrapAngle } from '../geometry/scalar.ts'
import type { Vehicle } from '../geometry/vehicle.ts'
import type { Leg } from './leg.ts'
import { sizeOf } from './settings.ts'
import type { Pace } from './speed-profile.ts'

/** `psi` and `curvature` are those of the course, and `speed` is not negative. */
export interface Motion extends Pose {
  speed: number
  curvature: number
}

export interface Merge {
  /** In m of the path. */
  length: number
  /** At a share of that length. */
  offsetAt(share: number): number
}

/** A merge should take no more than this share of the grip, and where there is no hurry this many s for a usual car. */
const GRIP_SHARE = 0.6
const EASY_SECONDS = 3.5
/** The lengths tried start at one turning radius, and each is this much longer than the last. */
const LENGTHS = { count: 40, growth: 1.12 }
/** Each is looked at at these shares of it. */
const SHARES = [0.2, 0.35, 0.5, 0.65, 0.8]
/** The cost of a bend too tight to steer and of haste, beside that of swinging out by one turning radius. */
const COSTS = { unsteerable: 10, haste: 0.03 }

/** `radius` is that of the tightest turn to use. */
export function planMerge(
  leg: Leg,
  { s, offset }: Projection,
  motion: Motion,
  radius: number,
  car: Vehicle,
  pace: Pace,
): Merge {
  const path = leg.at(s)
  const angle = clamp(wrapAngle(motion.psi - path.psi), -1, 1)
  const scale = clamp(1 - path.curvature * offset, 0.5, 2)
  const slope = scale * Math.tan(angle)
  const own = (motion.curvature * scale ** 2) / Math.cos(angle) ** 3
  const bend = clamp(own - path.curvature * scale * (1 + 2 * Math.tan(angle) ** 2), -2 / radius, 2 / radius)
  const termsFor = (length: number): number[] => {
    const [a, b, c] = [offset, slope * length, (bend * length ** 2) / 2]
    return [a, b, c, -10 * a - 6 * b - 3 * c, 15 * a + 8 * b + 3 * c, -6 * a - 3 * b - c]
  }
  const fastest = Math.min(leg.squaredCap(s, 0), pace.topSpeed ** 2)
  const easy = Math.max(1.5 * radius, EASY_SECONDS * Math.sqrt(sizeOf(car)) * motion.speed)
  const room = leg.endSpeed > 0 ? Number.POSITIVE_INFINITY : leg.end - s - car.wheelbase

  const costOf = (length: number): number => {
    const terms = termsFor(length)
    let [effort, tightest, swing] = [1, 1, 0]
    for (const t of SHARES) {
      const curvature =
        Math.abs(2 * terms[2] + t * (6 * terms[3] + t * (12 * terms[4] + t * 20 * terms[5]))) / length ** 2
      const square = Math.min(motion.speed ** 2 + car.maxAcceleration * t * length, fastest)
      const aside = valueAt(terms, t)
      effort = Math.max(effort, (curvature * square) / (GRIP_SHARE * pace.grip))
      tightest = Math.max(tightest, curvature * radius)
      swing = Math.max(swing, aside - Math.max(0, offset), Math.min(0, offset) - aside)
    }
    const overrun = Math.max(0, length - room) / radius
    return (
      effort + overrun + swing / radius + COSTS.unsteerable * tightest + COSTS.haste * Math.abs(Math.log(length / easy))
    )
  }

  let [best, least] = [radius, Number.POSITIVE_INFINITY]
  for (let k = 0, length = radius; k < LENGTHS.count; k++, length *= LENGTHS.growth) {
    const cost = costOf(length)
    if (cost < least) [best, least] = [length, cost]
  }
  const terms = termsFor(best)
  return { length: best, offsetAt: (share) => valueAt(terms, share) }
}

const valueAt = (terms: number[], t: number): number => terms.reduceRight((sum, term) => sum * t + term)
