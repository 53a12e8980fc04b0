// Where the JavaScript solver keeps its own numbers. It is the twin of crates/core/src/layout.rs.
import type { Compiled } from '../../model/compile.ts'

/** Banks, after `CONSTANTS` and `NODE`. `OTHER` is the trial's node in a rollout, and the next step's work elsewhere. */
export const OTHER = 2
export const WORK = 3
export const ROWS = 4
export const SETTINGS = 5

/** The share of the step that a rollout takes. */
export const SHARE = 0
export const DAMPING = 1
/** 1 if a sweep should guess which controls are at a bound, and 0 if `SIDES` says so, with −1, 0 or 1 for each. */
export const GUESSES = 2
export const SIDES = 3

/** A row is one side of a limit or of a control's bounds, at one step. It holds where its value is not above zero. */
export const VALUE = 0
/** The square of its gradient's length. */
export const STEEPNESS = 1
/** A sweep adds pull · move + ½ weight · move² to the cost, where the move is the value's change. */
export const WEIGHT = 2
export const PULL = 3
export const MOVE = 4
export const MULTIPLIER = 5
/** The multiplier that the quadratic program finds. */
export const DUAL = 6
export const SLACK = 7
/** How far it gives way for each unit of its multiplier. */
export const COMPLIANCE = 8
/** How far inside the limit it aims, to make up for that. */
export const SHIFT = 9
/** What a unit of breach adds to the merit. */
export const PRICE = 10
export const ROW = 11

export type Work = ReturnType<typeof workOf>

/** Places in one step's work. */
export function workOf({ states, controls }: Compiled): Record<(typeof WORK_PARTS)[number], number> {
  const lengths = [controls, controls * states, 1, 1, 1, 3 * controls, states, states * states, states, 1, states, 1, 0]
  const starts = lengths.map((_, i) => lengths.slice(0, i).reduce((sum, length) => sum + length, 0))
  return Object.fromEntries(WORK_PARTS.map((part, i) => [part, starts[i]])) as Work
}

const WORK_PARTS = [
  'step',
  'gain',
  'expected',
  'leastPivot',
  'worstMisfit',
  'holds',
  'valueGradient',
  'valueHessian',
  'deviation',
  'slope',
  'costate',
  'scale',
  'derivatives',
] as const
