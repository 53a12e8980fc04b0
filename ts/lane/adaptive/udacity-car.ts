// Udacity's car in the follower's terms: what is known of it, and how hard it may be driven.
import { type Prior, usualPriors } from '../../follow/priors.ts'
import * as at from '../../follow/single-track.ts'
import type { Pace } from '../../follow/speed-profile.ts'
import type { Tracker, TrackerSettings } from '../../follow/tracker.ts'
import { vehicleOfSize } from '../../geometry/vehicle.ts'
import type { AdaptiveSettings } from '../settings.ts'

/** Up to this cycle, in s, the car goes at its full pace. Beyond, errors grow for longer before they are corrected. */
const EASY_CYCLE = 0.16
/** The car covers no more than this between two commands, in m. */
const LONGEST_STRIDE = 7.5
/** The shares of each limit that the speeds are planned with. The rest is for corrections. */
const SHARES = { lateral: 0.9, braking: 0.95, steeringRate: 0.5 }
/** Where the waypoints end, a bend of this radius may begin, in m. */
const UNSEEN_RADIUS = 8
/** The pedal answers to the speeds about this far ahead, in s. */
const LOOKAHEAD = 0.25
/** In s. It keeps the throttle shut between two brakings that are close together. */
const FORESIGHT = 0.5

export function trackerSettings(settings: AdaptiveSettings): TrackerSettings {
  const { car, limits, maxSpeed, steps, dt, weights, solver, maxIterations, timeLimit } = settings
  return {
    car: {
      ...vehicleOfSize(car.wheelbase),
      rearAxle: car.rearAxle,
      maxSteering: limits.steering,
      maxSteeringRate: limits.steeringRate,
      maxAcceleration: car.power,
      maxBraking: car.braking,
      drag: car.drag,
    },
    maxLateralAcceleration: limits.lateralAcceleration,
    ...{ maxSpeed, steps, dt, weights, solver, maxIterations, timeLimit },
  }
}

/** Its tyres do not soften, its load does not shift, and its lag does not grow with speed. Another car may show otherwise. */
export function priorsOf(settings: AdaptiveSettings): Prior[] {
  const known: Record<number, Partial<Prior>> = {
    [at.STEERING_GAIN]: { doubt: 0.04, drift: 0.0003 },
    [at.SLIP]: { value: settings.car.slip, doubt: 0.002 },
    [at.UNDERSTEER]: { value: 0, doubt: 0.0006, drift: 0.000002 },
    [at.TRANSFER]: { value: 0, doubt: 0.01 },
    [at.SOFTENING]: { value: 0, doubt: 0.002, drift: 0.0001 },
    [at.YAW_LAG]: { value: 0, doubt: 0.002 },
    [at.SLIP_LAG]: { value: 0, doubt: 0.4 },
    [at.RACK_LAG]: { value: settings.car.yawLag },
    [at.PEDAL_LAG]: { value: 0, doubt: 0 },
    [at.LATENESS]: { doubt: 0 },
    [at.ENGINE]: { doubt: 0.4 },
  }
  return usualPriors(trackerSettings(settings).car).map((prior) => ({ ...prior, ...known[prior.index] }))
}

function gripFor({ firstGrip, maxGrip, limits }: AdaptiveSettings, tracker: Tracker, cycle: number): number {
  const most = Math.min(maxGrip, SHARES.lateral * limits.lateralAcceleration) * Math.min(1, EASY_CYCLE / cycle)
  return tracker.grip.usable(firstGrip, most)
}

export function paceFor(settings: AdaptiveSettings, tracker: Tracker, cycle: number, sight: number): Pace {
  const { car, limits, maxSpeed } = settings
  const grip = gripFor(settings, tracker, cycle)
  // Held to the speed for its shortest sight, the car does not speed up at each new waypoint only to brake before the
  // next. That speed is the root of v² − atEnd² = 2 · slowing · (sight − v · LOOKAHEAD).
  const braking = Math.min(SHARES.braking * car.braking, tracker.grip.pedal)
  const atEnd = Math.sqrt(grip * UNSEEN_RADIUS)
  const slowing = braking + car.drag * atEnd
  const forSight = Math.sqrt(atEnd ** 2 + 2 * slowing * sight + (slowing * LOOKAHEAD) ** 2) - slowing * LOOKAHEAD
  return {
    topSpeed: Math.min(maxSpeed, LONGEST_STRIDE / cycle, forSight),
    grip,
    braking,
    drag: car.drag,
    brakingCost: 0.5,
    drivingCost: 0,
    leastBrake: 1,
    steeringRate: SHARES.steeringRate * limits.steeringRate,
    foresight: FORESIGHT,
    docking: LOOKAHEAD,
  }
}
