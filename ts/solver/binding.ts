// What the addon that crates/node builds offers.
import type { Engine, ModelName } from './layout.ts'

export interface Binding {
  createSolver(model: ModelName, method: string, steps: number): Engine['solve']
  /** The mean time of a `riccati` solve as Rust sees it, in s. */
  timeSolve(model: ModelName, steps: number, buffer: Float64Array): number
  polyfit(buffer: Float64Array, points: number, order: number): void
}
