// The route for the track as it is known now. It is worked out again only when the waypoints or the settings change.
import { Route } from '../../follow/route.ts'
import type { Curve } from '../../geometry/curve.ts'
import { wrap } from '../../geometry/scalar.ts'
import type { AdaptiveSettings } from '../settings.ts'
import { lineFrom } from './line.ts'
import type { RoadWidths } from './road-widths.ts'
import { TrackMemory } from './track-memory.ts'

export class Course {
  readonly memory = new TrackMemory()
  /** See `Line`. */
  sight = 0
  readonly #widths: RoadWidths | undefined
  /** What the last line was made from. */
  #made: { settings: AdaptiveSettings; version: number; cursor: number; isPinned: boolean; line: Curve } | undefined

  constructor(widths: RoadWidths | undefined) {
    this.#widths = widths
  }

  /** A new route, if the last one is out of date. */
  update(settings: AdaptiveSettings): Route | undefined {
    const { version, cursor, isClosed, x } = this.memory
    const made = this.#made
    const isCurrent = made?.settings === settings && made.version === version && (isClosed || made.cursor === cursor)
    // A loop's line begins pinned to where the car was. Half a lap on, it is set free.
    const mayBeFreed = isCurrent && made.isPinned && isClosed && 2 * wrap(cursor - made.cursor, x.length) >= x.length
    if (isCurrent && !mayBeFreed) return undefined
    const before = mayBeFreed ? undefined : made?.line
    const { path, sight } = lineFrom(this.memory, settings, this.#widths, before)
    const route = new Route(path, settings.car.wheelbase, { endSpeed: Number.POSITIVE_INFINITY, isExact: true })
    this.sight = sight
    this.#made = { settings, version, cursor, isPinned: before !== undefined, line: route.runs[0].curve }
    return route
  }
}
