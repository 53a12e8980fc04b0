import { messageOf } from '../common/errors.ts'
import { fileError } from '../files/text.ts'
import { readMap } from '../files/track.ts'
import type { Points } from '../geometry/frame.ts'
import { roadOf } from '../protocol/highway-scene.ts'

/** Builds the road too, so that a map that makes none is refused now and not at the first frame. */
export function loadMap(path: string): Points {
  const map = readMap(path)
  try {
    roadOf(map)
  } catch (error) {
    throw fileError(path, undefined, messageOf(error))
  }
  return map
}
