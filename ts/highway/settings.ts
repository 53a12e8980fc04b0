// The highway planners' options, their ranges and their defaults.
import type { z } from 'zod'
import { check, fields, isRecord, numberIn, oneOf, overlay, wholeNumberIn } from '../common/options.ts'
import { MPH } from '../geometry/units.ts'

export const PLANNERS = ['lookahead', 'classic'] as const

export interface HighwayOptions {
  /** `lookahead` searches sequences of lane changes; `classic` is the published planner. Default `lookahead`. */
  planner?: (typeof PLANNERS)[number]
  /** Lanes to the right of the map's line, from 1 to 8. Lane 0 is the leftmost. Default 3. */
  lanes?: number
  /** In m, from 3 to 6. Default 4. */
  laneWidth?: number
  /** The road's limit in m/s, from 1 to 60. Default 22.352, which is 50 mph. */
  speedLimit?: number
  /** Your own cap in m/s, from 0.1 to 150. It never raises the road's limit. Default `speedLimit`. */
  maxSpeed?: number
  /** The limit on braking and turning together, in m/s², from 4 to 15. `classic` ignores it. Default 10. */
  maxAcceleration?: number
  /** The limit on jerk along and across the lane together, in m/s³, from 4 to 50. `classic` ignores it. Default 10. */
  maxJerk?: number
  /** The delay before braking that the following gap allows for, in s, from 0.2 to 3. `classic` ignores it. Default 0.2. */
  reactionTime?: number
}

/** The options with every default filled in: flat JSON, in SI units. */
export type HighwaySettings = Required<HighwayOptions>

export const highwaySchema = fields({
  planner: oneOf(PLANNERS),
  lanes: wholeNumberIn(1, 8),
  laneWidth: numberIn(3, 6, 'm'),
  speedLimit: numberIn(1, 60, 'm/s'),
  maxSpeed: numberIn(0.1, 150, 'm/s'),
  maxAcceleration: numberIn(4, 15, 'm/s²'),
  maxJerk: numberIn(4, 50, 'm/s³'),
  reactionTime: numberIn(0.2, 3, 's'),
}) satisfies z.ZodType<HighwaySettings>

const DEFAULTS: Omit<HighwaySettings, 'maxSpeed'> = {
  planner: 'lookahead',
  lanes: 3,
  laneWidth: 4,
  speedLimit: 50 * MPH,
  maxAcceleration: 10,
  maxJerk: 10,
  reactionTime: 0.2,
}

/** Checks options and fills in the defaults, or throws an InputError. `section` goes before a field's name. */
export function resolveHighwaySettings(input: unknown, section?: string): HighwaySettings {
  const maxSpeed = (isRecord(input) ? input.speedLimit : undefined) ?? DEFAULTS.speedLimit
  return check(highwaySchema, overlay({ ...DEFAULTS, maxSpeed }, input), section)
}
