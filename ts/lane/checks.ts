// Checks of what a program hands to the lane keeper.
import { InputError, quote } from '../common/errors.ts'
import { lengthOf, requireObject } from '../common/inputs.ts'
import type { Points } from '../geometry/frame.ts'
import type { Track } from '../geometry/track.ts'
import type { LaneObservation } from './types.ts'

const MOST_WAYPOINTS = 1000
const MOST_TRACK_POINTS = 1_000_000
/** No map is this large, and below it squares and cubes stay far from overflow. */
const LARGEST = 1e8
/** In m/s. */
const FASTEST = 200

const isWithin = (value: number, low: number, high: number): boolean =>
  typeof value === 'number' && value >= low && value <= high

const outOfRange = (value: unknown, field: string, low: number, high: number): InputError =>
  new InputError(`${field} must be a number from ${low} to ${high}, but is ${quote(value)}.`)

function checkList(values: number[], field: string, count: number, low: number): void {
  if (!Array.isArray(values)) throw new InputError(`${field} must be an array, but is ${quote(values)}.`)
  lengthOf(values, field, count, count)
  for (let i = 0; i < count; i++) {
    if (!isWithin(values[i], low, LARGEST)) throw outOfRange(values[i], `${field}[${i}]`, low, LARGEST)
  }
}

function checkPoints(points: Points, field: string, most: number): number {
  requireObject(points, field)
  const count = lengthOf(points.x, `${field}.x`, 2, most)
  checkList(points.x, `${field}.x`, count, -LARGEST)
  checkList(points.y, `${field}.y`, count, -LARGEST)
  return count
}

export function checkObservation(observation: LaneObservation): void {
  requireObject(observation, 'observation')
  for (const key of ['x', 'y', 'psi', 'speed', 'steering', 'throttle'] as const) {
    const most = key === 'speed' ? FASTEST : LARGEST
    if (!isWithin(observation[key], -most, most)) throw outOfRange(observation[key], key, -most, most)
  }
  checkPoints(observation.waypoints, 'waypoints', MOST_WAYPOINTS)
}

export function checkTrack(track: Track): void {
  const count = checkPoints(track, 'track', MOST_TRACK_POINTS)
  if (track.widths === undefined) return
  requireObject(track.widths, 'track.widths')
  checkList(track.widths.left, 'track.widths.left', count, 0)
  checkList(track.widths.right, 'track.widths.right', count, 0)
}
