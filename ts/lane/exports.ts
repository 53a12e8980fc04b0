export { LaneKeeper } from './keeper.ts'
export type { LaneOptions, LaneSettings, PresetName } from './settings.ts'
export type { LaneCommand, LaneObservation } from './types.ts'
