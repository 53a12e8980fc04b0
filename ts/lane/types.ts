import type { Horizon } from '../follow/types.ts'
import type { Points, Pose } from '../geometry/frame.ts'
import type { PlanStatus } from '../solver/plan.ts'

/** What the car knows at one moment. Positions are on the map, in m. */
export interface LaneObservation extends Pose {
  /** From 2 to 1,000 points of the centre line in driving order, the first behind the car. */
  waypoints: Points
  /** In m/s. */
  speed: number
  /** The wheels' angle in rad, positive to the left. */
  steering: number
  /** From −1 to 1. */
  throttle: number
}

export interface Actuation {
  /** In rad, positive to the left. */
  steering: number
  /** From −1 to 1. Below zero it brakes. */
  throttle: number
}

export interface LaneCommand extends Actuation {
  /** The planned path and the line that it follows, in the frame of the observed car: x ahead, y to the left. */
  plan: Points
  reference: Points
  status: PlanStatus
  iterations: number
  /** How far the car is to the left of the line that it follows, in m. */
  offset: number
  /** In m/s. */
  targetSpeed: number
  /** The delay that was compensated, in s. */
  latency: number
  /** What each term adds to the plan's cost, under its weight's name. */
  costTerms: Record<string, number>
  /** The planned speed and steering against time, and the limits that bind. */
  horizon: Horizon
}

/** One way of keeping the lane. `last` is the command in force. */
export interface LaneMethod {
  step(observation: LaneObservation, last: Actuation): LaneCommand
}
