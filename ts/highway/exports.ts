export { createHighwayPlanner, type HighwayPlanner } from './planner.ts'
export type { Closure, Goal, HighwayOptions, HighwaySettings } from './settings.ts'
export type {
  Candidate,
  HighwayCommand,
  HighwayDecision,
  HighwayObservation,
  HighwayState,
  Hypothesis,
  Prediction,
  SensedCar,
} from './types.ts'
