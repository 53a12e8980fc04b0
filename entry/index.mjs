// Each name is spelt out, as Node checks a program's imports before it runs the code that could explain their absence.
import roadhold from './index.cjs'

export const {
  InputError,
  LaneKeeper,
  ModelMpc,
  Mpc,
  PathFollower,
  PathMpc,
  Road,
  classicModel,
  createHighwayDriver,
  createHighwayPlanner,
  pathModel,
  polyeval,
  polyfit,
  readPath,
} = roadhold
