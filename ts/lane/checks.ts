// Checks of what a program hands to the lane keeper.
import { InputError, quote } from '../common/errors.ts'
import { requireObject } from '../common/inputs.ts'
import { checkPath, checkPoints, LARGEST_COORDINATE } from '../geometry/path.ts'
import type { Track } from '../geometry/track.ts'
import type { LaneObservation } from './types.ts'

const MOST_WAYPOINTS = 1000
/** In m/s. */
const FASTEST = 200

const isWithin = (value: number, low: number, high: number): boolean =>
  typeof value === 'number' && value >= low && value <= high

const outOfRange = (value: unknown, field: string, low: number, high: number): InputError =>
  new InputError(`${field} must be a number from ${low} to ${high}, but is ${quote(value)}.`)

export function checkObservation(observation: LaneObservation): void {
  requireObject(observation, 'observation')
  for (const key of ['x', 'y', 'psi', 'speed', 'steering', 'throttle'] as const) {
    const most = key === 'speed' ? FASTEST : LARGEST_COORDINATE
    if (!isWithin(observation[key], -most, most)) throw outOfRange(observation[key], key, -most, most)
  }
  checkPoints(observation.waypoints, 'waypoints', MOST_WAYPOINTS)
  for (const key of ['x', 'y'] as const) {
    const values = observation.waypoints[key]
    if (!Array.isArray(values)) throw new InputError(`waypoints.${key} must be an array, but is ${quote(values)}.`)
  }
}

export function checkTrack(track: Track): void {
  requireObject(track, 'track')
  checkPath({ x: track.x, y: track.y, widths: track.widths }, 'track')
}
