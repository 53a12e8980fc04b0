// The published cycle: move the waypoints into the car's frame, fit a cubic, allow for the latency, solve, and send the
// first control.
import { type Points, toCarFrame } from '../../geometry/frame.ts'
import { clamp } from '../../geometry/scalar.ts'
import { looksBack } from '../../model/changes.ts'
import { Mpc } from '../../solver/mpc.ts'
import { polyeval, polyfit, polyfitJs } from '../../solver/polynomial.ts'
import { mayBrake } from '../pedal.ts'
import type { PublishedSettings } from '../settings.ts'
import type { Actuation, LaneCommand, LaneMethod, LaneObservation } from '../types.ts'
import { type Lookahead, planLookahead, rollForward } from './compensation.ts'
import { besideRoad, TURNING_SPEED, turnToMake } from './turning.ts'

const REFERENCE_POINTS = 16

export class PublishedMethod implements LaneMethod {
  readonly #settings: PublishedSettings
  readonly #lookahead: Lookahead
  readonly #mpc: Mpc
  readonly #looksBack: boolean
  #turning = 0

  constructor(settings: PublishedSettings) {
    const { preset: _preset, latency: _latency, compensation: _compensation, ...options } = settings
    this.#settings = settings
    this.#looksBack = looksBack(settings.model)
    this.#lookahead = planLookahead(settings)
    const held = this.#lookahead.isInHorizon ? this.#lookahead.count : 0
    this.#mpc = new Mpc({ ...options, steps: options.steps - held })
  }

  step(observation: LaneObservation, last: Actuation): LaneCommand {
    const { lf, latency, targetSpeed, solver } = this.#settings
    const waypoints = toCarFrame(observation.waypoints, observation)
    const { angle, offset } = besideRoad(waypoints)
    this.#turning = turnToMake(angle, this.#turning)
    if (this.#turning !== 0) return this.#turnRound(observation.speed, waypoints, offset)
    const fit = solver === 'js' ? polyfitJs : polyfit
    const path = fit(waypoints.x, waypoints.y, Math.min(3, waypoints.x.length - 1))

    const now = { x: 0, y: 0, psi: 0, v: observation.speed, cte: path[0], epsi: -Math.atan(path[1]) }
    const inForce = { steering: last.steering, acceleration: last.throttle }
    const start = rollForward(now, inForce, path, lf, this.#lookahead)
    const isTied = (this.#lookahead.isInHorizon && this.#lookahead.count > 0) || this.#looksBack
    const plan = this.#mpc.solve(start, path, isTied ? inForce : undefined)

    const { costTerms, speed, steering, binding } = this.#mpc.details()
    const reach = Math.max(0, ...waypoints.x)
    const xs = Array.from({ length: REFERENCE_POINTS }, (_, i) => (reach * i) / (REFERENCE_POINTS - 1))
    return {
      steering: plan.steering,
      throttle: clamp(plan.acceleration, mayBrake(observation.speed, 2 * latency) ? -1 : 0, 1),
      plan: { x: plan.x, y: plan.y },
      reference: { x: xs, y: xs.map((x) => polyeval(path, x)) },
      status: plan.status,
      iterations: plan.iterations,
      offset: -path[0],
      targetSpeed,
      latency,
      costTerms,
      horizon: {
        start: this.#lookahead.count * this.#lookahead.dt,
        dt: this.#settings.dt,
        speed,
        steering,
        binding,
      },
    }
  }

  #turnRound(speed: number, waypoints: Points, offset: number): LaneCommand {
    const { latency, dt, maxSteering, targetSpeed } = this.#settings
    const steering = this.#turning * maxSteering
    const aim = Math.min(targetSpeed, TURNING_SPEED)
    const brakes = speed > 1.5 * aim && mayBrake(speed, 2 * latency)
    return {
      steering,
      throttle: brakes ? -1 : clamp((aim - speed) / TURNING_SPEED, 0, 1),
      plan: { x: [0], y: [0] },
      reference: waypoints,
      status: 'stalled',
      iterations: 0,
      offset,
      targetSpeed: aim,
      latency,
      costTerms: {},
      horizon: {
        start: latency,
        dt,
        speed: [speed, speed],
        steering: [steering],
        binding: [{ limit: 'steering', step: 0 }],
      },
    }
  }
}
