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
/** For each control: −1 if a sweep holds it at its lower bound, 1 at its upper, and 0 if it is free. */
export const SIDES = 2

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

/** Places in one step's work. */
export type Work = Record<keyof ReturnType<typeof lengthsOf>, number>

const lengthsOf = ({ states, controls }: Compiled) => ({
  step: controls,
  gain: controls * states,
  expected: 1,
  /** Above zero where a sweep cannot go on. */
  trouble: 1,
  /** For each control: above zero if it should be held and is free, or the reverse. */
  misfits: controls,
  /** As they were in the last sweep. */
  sides: controls,
  factor: controls * controls,
  valueGradient: states,
  valueHessian: states * states,
  deviation: states,
  slope: 1,
  costate: states,
  scale: 1,
  derivatives: 0,
})

export function workOf(model: Compiled): Work {
  const work = lengthsOf(model)
  let end = 0
  for (const part of Object.keys(work) as (keyof Work)[]) [work[part], end] = [end, end + work[part]]
  return work
}
