import type { STATUSES } from './memory.ts'

export const SOLVERS = ['auto', 'riccati', 'osqp', 'js'] as const

/**
 * - `riccati`: Riccati sweeps in machine code that is made for the model. The fastest.
 * - `osqp`: the same outer method, with each step's quadratic program solved by OSQP.
 * - `js`: the method of `riccati`, in JavaScript.
 * - `auto`: `riccati`, or `js` where no binary loads.
 */
export type SolverName = (typeof SOLVERS)[number]

/**
 * - `optimal`: a local optimum within every limit.
 * - `iteration-limit`, `time-limit`: the best plan found before that limit.
 * - `stalled`: no step lowers the cost, yet the plan is not known to be optimal.
 * - `limit-broken`: the plan breaks a hard limit, by as little as was found. `breach` says which.
 * - `failed`: a value is not finite, and `fault` says which. The plan stays at the start, and costs `Number.MAX_VALUE`.
 */
export type PlanStatus = (typeof STATUSES)[number]

/** A limit, or a control's bounds, by its name in the model. */
export interface BindingLimit {
  limit: string
  step: number
}

export interface Breach extends BindingLimit {
  /** In the limit's own unit. */
  by: number
}

export interface Fault {
  /** An entry of the model, such as `costs.speed` or `rates.x`. */
  term: string
  step: number
  cause: 'not a number' | 'infinite' | 'infinite slope' | 'too large'
}

/** How a solve ended. */
export interface Outcome {
  status: PlanStatus
  cost: number
  iterations: number
  /** With `limit-broken`: the limit that is broken most. */
  breach?: Breach
  /** With `failed`. */
  fault?: Fault
}

export interface Control {
  /** In rad, positive to the left. */
  steering: number
  /** In m/s². */
  acceleration: number
}

/** The first control, and the path that the whole plan drives. Later solves do not change it. */
export interface Plan extends Control, Outcome {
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
  /** The limits and the controls that are at their edge. */
  binding: BindingLimit[]
}
