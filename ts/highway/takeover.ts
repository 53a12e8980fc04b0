// Takes over from a path that is not ours: a least-squares parabola through its rounded points gives speed and drift.
import type { Points, Pose } from '../geometry/frame.ts'
import type { Frenet, Road } from '../geometry/road.ts'
import { clamp, norm } from '../geometry/scalar.ts'
import { COMMITTED_POINTS } from './echo.ts'
import { beyondEdge, centreOf, type Lanes, laneAt } from './lanes.ts'
import { type Limits, STEP } from './limits.ts'
import { accelerate, copyOf, driftOf, type Motion, pointsOf, STEEPEST_SLOPE, steer, travel } from './motion.ts'
import { HIGHEST_SPEED } from './observation.ts'

/** Points in a fit. Over 0.2 s, millimetre rounding leaves about 0.01 m/s and 0.1 m/s² of error. */
const FITTED_POINTS = 11
/** With fewer points than this, a parabola's curvature is mostly rounding. */
const FEWEST_FOR_CURVATURE = 7
/** m/s. A path whose speed jumps by more in one step is broken there. */
const LARGEST_SPEED_JUMP = 5
/** m beyond the road's edge, past which a path is not followed. */
const VERGE = 2
/** m/s²: firm enough to stop soon, and gentle enough for the car behind. */
const BLIND_BRAKING = 3

/** The car as it is now, with no path to go by. */
export function motionOf({ x, y, psi, speed }: Pose & { speed: number }, { s, d }: Frenet, road: Road): Motion {
  const slope = clamp(Math.sin(road.heading(s) - psi), -STEEPEST_SLOPE, STEEPEST_SLOPE)
  return { x, y, s, d, speed, acceleration: 0, slope, curvature: 0 }
}

/** The points of a foreign path that the car may reach before ours arrives, as far as they can be driven. */
export function takeOver(path: Points, car: Motion, road: Road, lanes: Lanes, limits: Limits): Motion[] {
  const kept: Motion[] = []
  for (let i = 0; i < Math.min(path.x.length, COMMITTED_POINTS); i++) {
    const last = kept.at(-1) ?? car
    const next = placed(path.x[i], path.y[i], last, road)
    // The car may not be exactly where its path starts, so the first steps say little about the next.
    const fastest = i < 2 ? Math.max(last.speed, limits.cruise) : last.speed
    const slowest = i < 2 ? 0 : last.speed
    const isBroken =
      next.speed > Math.min(HIGHEST_SPEED, fastest + LARGEST_SPEED_JUMP) ||
      next.speed < slowest - LARGEST_SPEED_JUMP ||
      next.s < last.s - LARGEST_SPEED_JUMP * STEP ||
      beyondEdge(next.d, lanes) > VERGE
    if (isBroken) break
    kept.push(next)
  }
  fitEnd(kept.length < FITTED_POINTS ? [car, ...kept] : kept, limits)
  return kept
}

/** `path`, and then a gentle stop in the lane that it is heading for. `endS` is roughly where it ends. */
export function extendToStop(path: Points, endS: number, road: Road, lanes: Lanes, limits: Limits): Points {
  const tail: Motion[] = []
  for (let i = Math.max(0, path.x.length - FITTED_POINTS); i < path.x.length; i++) {
    tail.push(placed(path.x[i], path.y[i], tail.at(-1) ?? { x: path.x[i], y: path.y[i], s: endS }, road))
  }
  if (tail.length < 2) return path
  const motion = copyOf(fitEnd(tail, limits))
  const centre = centreOf(laneAt(motion.d + driftOf(motion), lanes), lanes)
  // In a bend the simulator measures from the straight pieces, so the car leans halfway towards them.
  const aim = (): number => centre - road.bulge(motion.s + motion.speed) / 2
  const stop: Motion[] = []
  while (motion.speed > 0) {
    accelerate(motion, -BLIND_BRAKING, limits, STEP)
    steer(motion, aim(), limits.laneChange, limits, STEP)
    travel(motion, road)
    stop.push(copyOf(motion))
  }
  const { x, y } = pointsOf(stop)
  return { x: path.x.concat(x), y: path.y.concat(y) }
}

function placed(x: number, y: number, last: Pick<Motion, 'x' | 'y' | 's'>, road: Road): Motion {
  const { s, d } = road.toFrenet(x, y, last.s)
  const speed = norm(x - last.x, y - last.y) / STEP
  return { x, y, s: last.s + road.ahead(last.s, s), d, speed, acceleration: 0, slope: 0, curvature: 0 }
}

/** Gives the last of `path` the rates that carry on smoothly from the points before it, and returns it. */
function fitEnd(path: Motion[], limits: Limits): Motion {
  const fitted = path.slice(-FITTED_POINTS)
  const end = fitted[fitted.length - 1]
  if (fitted.length < 2) return end
  let distance = 0
  const along = ratesAtEnd(fitted.map(({ speed }, i) => (distance += i === 0 ? 0 : speed * STEP)))
  const across = ratesAtEnd(fitted.map(({ d }) => d))
  end.speed = Math.max(0, along.first)
  end.acceleration = clamp(along.second, -limits.grip, limits.acceleration)
  // At a crawl the direction is mostly rounding.
  const pace = Math.max(1, end.speed)
  const firmest = limits.laneChange.acceleration
  end.slope = clamp(across.first / pace, -STEEPEST_SLOPE, STEEPEST_SLOPE)
  const turning = clamp(across.second - end.slope * end.acceleration, -firmest, firmest)
  end.curvature = clamp(turning / pace ** 2, -limits.curvature, limits.curvature)
  return end
}

/** The first and second derivatives over the last step of evenly timed values, by orthogonal polynomials. */
function ratesAtEnd(values: number[]): { first: number; second: number } {
  const middle = (values.length - 1) / 2
  const share = (basis: (t: number) => number): number =>
    values.reduce((sum, value, i) => sum + value * basis(i - middle), 0) /
    values.reduce((sum, _, i) => sum + basis(i - middle) ** 2, 0)
  const slope = share((t) => t)
  const bow = values.length < FEWEST_FOR_CURVATURE ? 0 : share((t) => t * t - (values.length ** 2 - 1) / 12)
  return { first: (slope + bow * (2 * middle - 1)) / STEP, second: (2 * bow) / STEP ** 2 }
}
