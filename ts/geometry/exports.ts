export type { Point, Points, Pose } from './frame.ts'
export type { Path } from './path.ts'
export { type Frenet, Road, type RoadOptions } from './road.ts'
export type { Track } from './track.ts'
