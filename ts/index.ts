// The public interface. Whatever is exported here is kept working in every later release.

export type { Controller } from './common/controller.ts'
export { InputError } from './common/errors.ts'
export type { Point, Points, Pose } from './geometry/frame.ts'
export { type Frenet, Road } from './geometry/road.ts'
export type { Track } from './geometry/track.ts'
export { createHighwayPlanner, type HighwayPlanner } from './highway/planner.ts'
export type { HighwayOptions, HighwaySettings } from './highway/settings.ts'
export type {
  Candidate,
  HighwayCommand,
  HighwayDecision,
  HighwayObservation,
  HighwayState,
  Hypothesis,
  Prediction,
  SensedCar,
} from './highway/types.ts'
export { LaneKeeper } from './lane/keeper.ts'
export type { LaneOptions, LaneSettings, PresetName } from './lane/settings.ts'
export type { LaneCommand, LaneObservation } from './lane/types.ts'
export { Mpc, type MpcState } from './solver/mpc.ts'
export type { MpcOptions, MpcWeights } from './solver/mpc-options.ts'
export { PathMpc, type PathState, type Station } from './solver/path-mpc.ts'
export type { CarModel, PathLimits, PathMpcOptions, PathWeights } from './solver/path-options.ts'
export type { Control, Plan, PlanDetails, PlanStatus, SolverName } from './solver/plan.ts'
export { polyeval, polyfit } from './solver/polynomial.ts'
