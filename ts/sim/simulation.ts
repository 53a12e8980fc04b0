import type { Incident } from '../common/incident.ts'

export type { Incident }

/** The physics step of Udacity's simulator, which ours shares, in s. */
export const PHYSICS_STEP = 0.02

/** A world that runs in lockstep with a controller: observe, decide, advance, until it is done. */
export interface Simulation<Observation, Command, Report> {
  /** Simulated seconds since the start. */
  readonly time: number
  /** From 0 to 1. */
  readonly progress: number
  readonly done: boolean
  readonly incidents: readonly Incident[]
  observe(): Observation
  /** Acts on the answer to the last observation, and runs on to the next. */
  advance(command: Command): void
  report(): Report
}
