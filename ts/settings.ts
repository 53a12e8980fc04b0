// Everything that decides how a car is driven. Configuration files and recordings hold it, resolved.
import { z } from 'zod'
import { InputError, quote } from './common/errors.ts'
import { check, fields, isRecord } from './common/options.ts'
import { closestWord } from './common/suggest.ts'
import { type FollowerSettings, resolveFollowerSettings } from './follow/settings.ts'
import type { Points } from './geometry/frame.ts'
import type { Path } from './geometry/path.ts'
import type { Track } from './geometry/track.ts'
import { type HighwaySettings, highwaySchema, resolveHighwaySettings } from './highway/settings.ts'
import { PRESETS } from './lane/presets.ts'
import { type LaneSettings, resolveLaneSettings } from './lane/settings.ts'

export interface Settings {
  lane: LaneSettings
  highway: HighwaySettings
  /** The follower's. They suit one path's size, so they are there only if it is driven or they were given. */
  path?: FollowerSettings
}

/** The left edge of the highway's first lane. It is a loop unless it says otherwise. */
export interface RoadMap extends Points {
  closed?: boolean
}

/** The settings, and the files that the controllers were given. */
export interface Setup {
  settings: Settings
  track?: Track
  map?: RoadMap
  /** With one, every frame is the follower's. */
  path?: Path & { closed: boolean }
}

const sections = fields({ lane: z.unknown().optional(), highway: z.unknown().optional(), path: z.unknown().optional() })

/** Checks options, and fills in whatever is left out. */
export function resolveSettings(options: unknown): Settings {
  refuseStrayOptions(options)
  const { lane, highway, path } = check(sections, options)
  return {
    lane: resolveLaneSettings(lane, 'lane'),
    highway: resolveHighwaySettings(highway, 'highway'),
    ...(path !== undefined && { path: resolveFollowerSettings(path, 'path') }),
  }
}

/** An option outside its section would otherwise be reported as merely unknown. */
function refuseStrayOptions(options: unknown): void {
  const homes = {
    lane: Object.keys({ ...PRESETS.classic, ...PRESETS.steady }),
    highway: Object.keys(highwaySchema.shape),
    path: Object.keys(resolveFollowerSettings()),
  }
  for (const key of isRecord(options) ? Object.keys(options) : []) {
    if (key !== 'lanes' && closestWord(key, Object.keys(homes))) continue
    for (const [section, keys] of Object.entries(homes)) {
      const meant = closestWord(key, keys)
      if (meant) throw new InputError(`Unknown option ${quote(key)}. Did you mean "${meant}", inside "${section}"?`)
    }
  }
}
