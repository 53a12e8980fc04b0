// What a highway planner is told and what it answers. Everything is in SI units.
import type { Point, Points, Pose } from '../geometry/frame.ts'
import type { Frenet } from '../geometry/road.ts'

/** Another car, in the map frame. */
export interface SensedCar extends Point {
  /** Tells the cars apart from one observation to the next. It may be reused for a new car. */
  id: number
  /** Velocity in m/s. */
  vx: number
  vy: number
}

/** The car's pose in the map frame, and what it knows. */
export interface HighwayObservation extends Pose {
  /** In m/s, from 0 to 150. */
  speed: number
  /** The points of the last path that the car has yet to visit: at most 10,000. They may be rounded. */
  previousPath: Points
  /** At most 256. Those that are not on the road are ignored. */
  cars: SensedCar[]
}

/** Keep the lane; change one lane left or right; change two lanes left or right. */
export type HighwayState = 'KL' | 'LCL' | 'LCR' | 'PLCL' | 'PLCR'

/** One thing that another car may do. */
export interface Hypothesis {
  /** The lane in which it ends up. */
  lane: number
  probability: number
  /** The offset at which it ends up, in m. */
  d: number
}

export interface Prediction extends Frenet {
  id: number
  /** The rate of s, in m/s. */
  speed: number
  /** The likeliest comes first. */
  hypotheses: Hypothesis[]
}

export interface Candidate {
  state: HighwayState
  /** The lane in which `shape` ends. */
  lane: number
  /** Lower is better. For `lookahead` it is metres lost against an empty road. Null if it was not worked out. */
  cost: number | null
  /** Why it was not taken. Null for the one that was. */
  rejected: string | null
  /** A few places along it. */
  shape: Frenet[]
}

/** Why a path is what it is. Its s and d are the car's own. */
export interface HighwayDecision extends Frenet {
  state: HighwayState
  /** The lane that the car is in. */
  lane: number
  targetLane: number
  /** In m/s. */
  targetSpeed: number
  predictions: Prediction[]
  candidates: Candidate[]
}

export interface HighwayCommand {
  /** Map positions to visit, one every 0.02 s. It is empty when `offMap` is set. */
  path: Points
  /** The map does not fit the car's position, its heading or its traffic, so the car is kept still. */
  offMap: boolean
  decision: HighwayDecision
  /** `path`, continued along the lane to a gentle stop: the thing to drive while observations cannot be read. */
  pathToStop(): Points
}

/** What each of the two planners adds to the checks that they share. */
export interface Strategy {
  /** Where the car is on the path that was last planned, if it is on it. */
  locate(observation: HighwayObservation): number | undefined
  plan(observation: HighwayObservation, place: Frenet): Pick<HighwayCommand, 'path' | 'decision'>
}
