import type { STATUSES } from './layout.ts'

export const SOLVERS = ['auto', 'riccati', 'osqp', 'js'] as const

/**
 * - `riccati`: Gauss-Newton with Riccati sweeps, in Rust. The fastest. Of the hard limits it keeps only boxes.
 * - `osqp`: SQP on OSQP, which keeps every hard limit.
 * - `auto`: `riccati`, then `osqp` if that plan breaks a hard limit; `js` where no binary loads.
 * - `js`: the method of `riccati`, in JavaScript.
 */
export type SolverName = (typeof SOLVERS)[number]

/**
 * - `optimal`: a local optimum within every limit.
 * - `iteration-limit`, `time-limit`: the best plan found before that limit.
 * - `stalled`: no step lowers the cost, yet the plan is not known to be optimal.
 * - `limit-broken`: the plan breaks a hard limit.
 * - `failed`: the numbers overflowed. The plan stays at the start, and its cost is `Number.MAX_VALUE`.
 */
export type PlanStatus = (typeof STATUSES)[number]

export interface Control {
  /** In rad, positive to the left. */
  steering: number
  /** In m/s². */
  acceleration: number
}

/** The first control, and the path that the whole plan drives. Later solves do not change it. */
export interface Plan extends Control {
  status: PlanStatus
  cost: number
  iterations: number
  /** One point a state, the start first, in m. */
  x: number[]
  y: number[]
}

export interface PlanDetails<Term extends string> {
  /** One a state, in m/s. */
  speed: number[]
  /** One fewer than the states. */
  steering: number[]
  acceleration: number[]
  /** What each term adds to the cost, under its weight's name. */
  costTerms: Record<Term, number>
}
