export type { Point, Points, Pose } from './frame.ts'
export { type Frenet, Road } from './road.ts'
export type { Track } from './track.ts'
