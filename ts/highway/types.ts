// What a highway planner is told and what it answers. Everything is in SI units.
import type { Point, Points, Pose } from '../geometry/frame.ts'
import type { Frenet, Road } from '../geometry/road.ts'
import type { Limits } from './limits.ts'
import type { HighwaySettings } from './settings.ts'

/** Another vehicle, in the map frame. `x` and `y` are its centre. */
export interface SensedCar extends Point {
  /** Tells the cars apart from one observation to the next. It may be reused for a new car. */
  id: number
  /** Velocity in m/s. */
  vx: number
  vy: number
  /** Its outline around x and y, in m, above 0 and up to 100. Default 4.5 by 2.45. */
  length?: number
  width?: number
  /** Its heading in rad. Default: the way that it moves, or the road's if it stands. */
  psi?: number
}

/** The pose of the car's centre in the map frame, and what it knows. */
export interface HighwayObservation extends Pose {
  /** In m/s, from 0 to 150. */
  speed: number
  /** The points of the last path that the car has yet to visit: at most 10,000. They may be rounded. */
  previousPath: Points
  /** At most 256. Those that are not on the road are ignored. */
  cars: SensedCar[]
}

/** An observation, and the s and d that a frame also carries. They are faulty, and no planner should read them. */
export interface HighwayTelemetry extends HighwayObservation, Frenet {
  cars: (SensedCar & Frenet)[]
  /** Both are 0 when the path is empty. */
  pathEnd: Frenet
  /** In s. Only a car that is steered, and not put on a path, reports it. */
  time?: number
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
  /** What the car does beyond the limits of comfort, to avoid a collision. */
  emergency: 'braking' | 'dodging' | null
  /** Null if there is no goal. One that can no longer be reached safely is `abandoned`. */
  goal: 'ahead' | 'reached' | 'abandoned' | null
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

/** The road, and the rules by which it is driven. A planner shares one with its parts, and `configure` changes it. */
export interface Course {
  road: Road
  settings: HighwaySettings
  limits: Limits
}

/** What each of the two planners adds to the checks that they share. */
export interface Strategy {
  /** Where the car is on the path that was last planned, if it is on it. */
  locate(observation: HighwayObservation): number | undefined
  plan(observation: HighwayObservation, place: Frenet): Pick<HighwayCommand, 'path' | 'decision'>
}
