// Solves the follower's control problem, and reads its plan back onto the map.
import { clamp, mix, wrapAngle } from '../geometry/scalar.ts'
import { ModelMpc } from '../solver/model-mpc.ts'
import type { PlanStatus } from '../solver/plan.ts'
import { type CarParameters, FOLLOWER_MODEL } from './model.ts'
import { type FollowerSettings, sizeOf } from './settings.ts'
import * as at from './single-track.ts'
import { type Outlook, Stations } from './stations.ts'
import type { Drive, FollowerLimit, FollowerPlan, Horizon } from './types.ts'

export interface Decision {
  steering: number
  /** In the direction of travel, with slope and drag, in m/s². */
  push: number
  status: PlanStatus
  brokenLimit: FollowerLimit | undefined
}

export class Planner {
  readonly #mpc: ModelMpc
  readonly #stations: Stations
  readonly #parameters: Record<string, number | Float64Array>
  #last = { push: 0, direction: 1, status: 'optimal' as PlanStatus, iterations: 0 }

  constructor(settings: Omit<FollowerSettings, 'latency' | 'racingLine'>) {
    const { steps, solver, maxIterations, timeLimit, weights } = settings
    this.#mpc = new ModelMpc({ ...FOLLOWER_MODEL, steps }, { solver, maxIterations, timeLimit })
    this.#stations = new Stations(steps)
    this.#parameters = Object.fromEntries([
      ...Object.entries(this.#stations.parameters),
      ...Object.entries(weights).map(([name, weight]) => [`${name}Weight`, weight]),
    ])
  }

  /** `last` is the command sent before, and `maxLateral` the limit on sideways acceleration. */
  decide(outlook: Outlook, last: Drive, maxLateral: number): Decision {
    const { state, car, navigator, cycle, dt, elapsed } = outlook
    const { direction } = navigator.way
    const stations = this.#stations
    stations.lay(outlook)
    const known: Omit<CarParameters, `${string}Weight`> = {
      direction,
      cycle,
      interval: dt,
      size: sizeOf(car),
      wheelbase: car.wheelbase,
      rearAxle: car.rearAxle,
      maxSteering: car.maxSteering,
      maxLateral,
      steeringGain: state[at.STEERING_GAIN],
      steeringBias: state[at.STEERING_BIAS],
      crab: state[at.CRAB],
      slip: state[at.SLIP],
      slipLag: state[at.SLIP_LAG],
      understeer: state[at.UNDERSTEER],
      yawLag: state[at.YAW_LAG],
      rackLag: state[at.RACK_LAG],
    }
    const start = {
      offset: navigator.place.offset,
      heading: wrapAngle(state[at.PSI] + (direction < 0 ? Math.PI : 0) - stations.psi[0]),
      command: last.steering,
      wheels: state[at.WHEELS],
      curvature: state[at.CURVATURE],
      load: state[at.LOAD],
      speed: stations.startSpeed,
    }
    const previous = { steeringRate: 0, acceleration: this.#last.push }
    const plan = this.#mpc.solve(start, Object.assign(this.#parameters, known), previous)
    const { status, iterations } = plan
    const hasFailed = status === 'failed'
    if (hasFailed) this.#mpc.reset()
    const { mostPush, leastPush } = stations.parameters
    const push = hasFailed ? leastPush[0] : clamp(plan.control.acceleration, leastPush[0], mostPush[0])
    this.#last = { push, direction, status, iterations }

    const wanted = navigator.wheelsFor ?? last.steering + (hasFailed ? 0 : plan.control.steeringRate * cycle)
    const most = car.maxSteeringRate * elapsed
    const steering = clamp(clamp(wanted, last.steering - most, last.steering + most), -car.maxSteering, car.maxSteering)
    const brokenLimit = plan.breach?.limit as FollowerLimit | undefined
    return { steering, push, status, brokenLimit }
  }

  /** The last plan, which starts `start` s after its observation. */
  read(start: number): FollowerPlan {
    const { states, costTerms, binding } = this.#mpc.details()
    const { x, y, psi, parameters } = this.#stations
    const { direction, status, iterations } = this.#last
    const times = [0]
    for (let k = 1; k < x.length; k++) times.push(times[k - 1] + parameters.duration[k - 1])
    // The steps differ in length, and are read out at even times.
    const dt = times[x.length - 1] / (x.length - 1)
    const evenly = (values: number[]): number[] => {
      let k = 0
      return times.map((_, i) => {
        while (k + 2 < times.length && times[k + 1] < i * dt) k++
        return mix(values[k], values[k + 1], Math.min(1, (i * dt - times[k]) / (times[k + 1] - times[k])))
      })
    }
    const horizon: Horizon = {
      start,
      dt,
      speed: evenly(states.speed).map((speed) => direction * speed),
      steering: evenly(states.command).slice(1),
      // The bounds on the acceleration are the speed profile's, and nearly always bind.
      binding: binding
        .filter(({ limit }) => limit !== 'acceleration')
        .map(({ limit, step }) => ({ limit, step: Math.round(times[step] / dt) })),
    }
    return {
      x: x.map((value, k) => value - states.offset[k] * Math.sin(psi[k])),
      y: y.map((value, k) => value + states.offset[k] * Math.cos(psi[k])),
      reference: { x: x.slice(), y: y.slice() },
      horizon,
      status,
      iterations,
      costTerms,
    }
  }
}
