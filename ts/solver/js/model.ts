/**
 * The form of a model. Each row of a pattern has one character a variable, the states and then the two controls:
 * `.` for zero, `1` and `-` for ±1, and a letter for an entry that `step` writes, `a` first. Spaces are skipped.
 */
export interface Shape {
  dynamics: readonly string[]
  residuals: readonly string[]
  /** This many residuals, from the first, depend on the state alone and so count at the last state too. */
  stateResiduals: number
}

/** A trajectory is one Float64Array of nodes. Each holds its state, control, residuals and Jacobian entries. */
export const CONTROL = 6
export const RESIDUALS = 8
export const ENTRIES = 15
export const NODE = 41

/** The counterpart of the Model trait in crates/core. It reads its inputs from the solve's buffer. */
export interface Model {
  readonly shape: Shape
  /** Called before each solve. */
  prepare(buffer: Float64Array): void
  /** From node `k`'s state and control, writes its residuals and entries, and the state of the next node. */
  step(buffer: Float64Array, nodes: Float64Array, k: number): void
  /** Whether node `k` is within the hard limits on its state. */
  isWithinLimits(buffer: Float64Array, nodes: Float64Array, k: number): boolean
}
