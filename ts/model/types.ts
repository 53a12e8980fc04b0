// A model as its author writes it. See docs/models.md.

/** Text such as `'v * cos(psi)'`, or a plain number. */
export type Expression = string | number

/** One number for the whole plan, or a list with one for each step. */
export type ParameterValue = number | ArrayLike<number>

/** A control problem as plain data, so that it can also stand in a JSON file. */
export interface Model {
  /** From 1 to 40 names. */
  states: readonly string[]
  /** From 1 to 20 controls, each with its lower and upper bound. A bound may use parameters and `k`. */
  controls: Readonly<Record<string, readonly Expression[]>>
  /** The number of states in a plan, the first of which is given. From 2 to 1,000. */
  steps: number
  /** Time between states, in s. */
  dt: number
  /** Defaults, for what `solve` leaves out. */
  parameters?: Readonly<Record<string, ParameterValue>>
  /** Named expressions. Each may use those before it. */
  let?: Readonly<Record<string, Expression>>
  /** Each state a step later. Give this or `rates`. */
  next?: Readonly<Record<string, Expression>>
  /** Each state's derivative, which is taken through one Runge-Kutta step of `dt`. */
  rates?: Readonly<Record<string, Expression>>
  /** Added up over every step at which all the names in the term exist. */
  costs?: Readonly<Record<string, Expression>>
  /** Added at the last step, which has no control. */
  finalCosts?: Readonly<Record<string, Expression>>
  /** Hard limits: `a <= b`, `a >= b` or `a <= b <= c`. */
  limits?: Readonly<Record<string, string>>
}

/** Entries to lay over a model. One with a name that the model has replaces it, and any other is added. */
export type ModelChanges = Pick<Model, 'parameters' | 'let' | 'next' | 'costs' | 'finalCosts' | 'limits'>
