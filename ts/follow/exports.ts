export { PathFollower, type PathOptions } from './follower.ts'
export type { FollowerOptions, FollowerSettings } from './settings.ts'
export type {
  FollowerCommand,
  FollowerLimit,
  FollowerMode,
  FollowerObservation,
  FollowerPlan,
  FollowerStatus,
  Horizon,
  TightBend,
} from './types.ts'
