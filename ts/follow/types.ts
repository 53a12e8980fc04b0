import type { Points, Pose } from '../geometry/frame.ts'
import type { PlanStatus } from '../solver/plan.ts'

/** What the car knows at one moment, in SI units. Angles are positive to the left. */
export interface FollowerObservation extends Pose {
  /** In s, from any origin. */
  time: number
  /** Negative when rolling backwards. */
  speed: number
  /** The front wheels' angle, if it is measured. */
  steering?: number
  /** In rad/s, if it is measured. */
  yawRate?: number
}

export interface Drive {
  /** The front wheels' angle to ask for, in rad. */
  steering: number
  /** Along the car's heading, in m/s², so negative to brake going forwards and to speed up backwards. */
  acceleration: number
}

export type FollowerMode = 'following' | 'rejoining' | 'stopping' | 'reversing' | 'done'

/** `ok`, or the gravest thing that was amiss in this step. The command is sound whatever it says. */
export type FollowerStatus = 'ok' | 'limit-broken' | 'time-stalled' | 'time-jumped' | 'position-jumped' | 'no-plan'

export type FollowerLimit = 'steering' | 'speed' | 'lateralAcceleration'

export interface FollowerCommand extends Drive {
  /** At rest at the end of an open path. */
  done: boolean
  mode: FollowerMode
  status: FollowerStatus
  /** The limit that cannot be kept, if the status is `limit-broken`. */
  brokenLimit?: FollowerLimit
  /** Along the path from its first point, in m. On a loop it starts again each lap. */
  along: number
  /** To the left of the path, in m. */
  offset: number
  /** The speed aimed at, in m/s. Negative backwards. */
  targetSpeed: number
}

/** A plan against time. */
export interface Horizon {
  /** From the observation to the first step, and between steps, in s. */
  start: number
  dt: number
  /** In m/s, negative backwards. */
  speed: number[]
  /** In rad. One fewer than the speeds. */
  steering: number[]
  binding: { limit: string; step: number }[]
}

/** The last step's plan, on the map. It starts where the car will be when the command takes effect. */
export interface FollowerPlan extends Points {
  /** The places on the path that its points aim at. */
  reference: Points
  horizon: Horizon
  /** The solver's. */
  status: PlanStatus
  iterations: number
  /** What each term adds to the plan's cost, under its weight's name. */
  costTerms: Record<string, number>
}

/** A bend that is tighter than the car can steer. */
export interface TightBend {
  /** The index of the path's point before it, the distance along the path in m, and the place on the map. */
  point: number
  along: number
  x: number
  y: number
  /** The bend's radius, and the least that the car can turn, in m. */
  radius: number
  leastRadius: number
  message: string
}
