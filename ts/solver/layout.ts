// The one Float64Array that carries a problem to a solver and its plan back: settings, outcome, plan, and the model's
// own inputs. Keep it in step with crates/node/src/buffer.rs.

export const IS_WARM = 0
export const IS_TIED = 1
export const PREVIOUS = 2
export const MAX_ITERATIONS = 4
export const TIME_LIMIT = 5
export const LOW = 6
export const HIGH = 8
export const CHANGE_WEIGHTS = 10
export const MAX_STEERING_CHANGE = 12
export const DT = 13
export const START = 14
export const WEIGHTS = 22

export const STATUS = 30
export const COST = 31
export const ITERATIONS = 32
export const CHANGE_COSTS = 33
export const RESIDUAL_COSTS = 35

/** One row a state: x, y, v, steering, acceleration. */
export const PLAN = 43
export const PLAN_COLUMNS = 5

/** Stands for "none" in TIME_LIMIT and MAX_STEERING_CHANGE. */
export const NO_LIMIT = -1

/** In the order of their codes. */
export const STATUSES = ['optimal', 'iteration-limit', 'time-limit', 'stalled', 'limit-broken', 'failed'] as const

export type ModelName = 'classic' | 'classic-with-changes' | 'path'

/** The classic model's inputs are Lf, the targets of cte, epsi and v, and then the path. */
export const CLASSIC_PATH = 4
export const MOST_COEFFICIENTS = 8

/** The path model's inputs are the car, and then one station a state. */
export const CAR_FIELDS = 6
export const STATION_FIELDS = 7

export const inputsAt = (steps: number): number => PLAN + PLAN_COLUMNS * steps

export const bufferLength = (model: ModelName, steps: number): number =>
  inputsAt(steps) + (model === 'path' ? CAR_FIELDS + STATION_FIELDS * steps : CLASSIC_PATH + MOST_COEFFICIENTS)

export interface Engine {
  /** Reads a problem from the buffer, and writes its plan there. */
  solve(buffer: Float64Array): void
}
