import { messageOf } from '../common/errors.ts'
import { fileError } from '../files/text.ts'
import { readMap } from '../files/track.ts'
import { checkRoad } from '../highway/road-check.ts'
import type { HighwaySettings } from '../highway/settings.ts'
import { roadOf } from '../protocol/highway-scene.ts'
import type { RoadMap } from '../settings.ts'
import { type PathFlags, pathOptionsFrom, withNotesSaid } from './path-flags.ts'

/** Builds the road too, so that a map that makes none, or none that suits `highway`, is refused now and not at the first frame. */
export function loadMap(path: string, flags: PathFlags, highway?: HighwaySettings): RoadMap {
  const map = withNotesSaid(path, readMap(path, pathOptionsFrom(flags)))
  try {
    const road = roadOf(map)
    if (highway) checkRoad(road, highway)
  } catch (error) {
    throw fileError(path, undefined, messageOf(error))
  }
  return map
}
