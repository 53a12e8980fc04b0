// The highway planners' options, their ranges and their defaults.
import { z } from 'zod'
import { InputError } from '../common/errors.ts'
import { check, fields, isRecord, numberIn, oneOf, overlay, wholeNumberIn } from '../common/options.ts'
import { MPH } from '../geometry/units.ts'
import { USUAL_WHEELBASE, type Vehicle, vehicleOfSize } from '../geometry/vehicle.ts'
import { CAR_LENGTH, CAR_WIDTH } from './lanes.ts'

export const PLANNERS = ['lookahead', 'classic'] as const

/** A lane that does not exist over a range of s, in m: a lane drop, the ends of a ramp, road works. */
export interface Closure {
  lane: number
  from: number
  /** Infinity is the end of the road, which on a loop is its seam. */
  to: number
}

/** To be in `lane` by `s`, as for an exit. */
export interface Goal {
  lane: number
  s: number
}

export interface HighwayOptions {
  /** `lookahead` searches sequences of lane changes; `classic` is the published planner. Default `lookahead`. */
  planner?: (typeof PLANNERS)[number]
  /** Lanes to the right of the map's line, from 1 to 8. Lane 0 is the leftmost. Default 3. */
  lanes?: number
  /** In m, from 2.5 to 6. Default 4. */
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
  /**
   * The least that the car chooses to leave ahead of itself and to a car that it pulls in before, in s, from 0 to 5.
   * The safe distance holds whatever it says. Default, or null: 0 for a planner, and 1 for a driver.
   */
  timeGap?: number | null
  /** Our own car. A planner's default is Udacity's: 4.5 by 2.45 m, with brakes of 8.7 m/s². */
  car?: Partial<Vehicle>
  /** At most 1,000. A `to` that is left out or null is Infinity. `classic` takes none. */
  closures?: (Omit<Closure, 'to'> & { to?: number | null })[]
  /** `classic` takes none. */
  goal?: Goal | null
}

/** The options with every default filled in, in SI units. Their JSON is valid as options. */
export interface HighwaySettings extends Required<HighwayOptions> {
  car: Vehicle
  closures: Closure[]
}

const MOST_CLOSURES = 1000
const laneSchema = wholeNumberIn(0, 7)
const placeSchema = numberIn(0, 1e9, 'm')

export const highwaySchema = fields({
  planner: oneOf(PLANNERS),
  lanes: wholeNumberIn(1, 8),
  laneWidth: numberIn(2.5, 6, 'm'),
  speedLimit: numberIn(1, 60, 'm/s'),
  maxSpeed: numberIn(0.1, 150, 'm/s'),
  maxAcceleration: numberIn(4, 15, 'm/s²'),
  maxJerk: numberIn(4, 50, 'm/s³'),
  reactionTime: numberIn(0.2, 3, 's'),
  timeGap: numberIn(0, 5, 's').nullable(),
  car: fields({
    length: numberIn(1, 30, 'm'),
    width: numberIn(0.5, 6, 'm'),
    wheelbase: numberIn(0.5, 20, 'm'),
    rearAxle: numberIn(0, 20, 'm'),
    maxSteering: numberIn(0.1, 1.4, 'rad'),
    maxSteeringRate: numberIn(0.05, 100, 'rad/s'),
    maxAcceleration: numberIn(0.5, 20, 'm/s²'),
    maxBraking: numberIn(2, 20, 'm/s²'),
  }),
  closures: z
    .array(z.unknown(), { error: 'must be a list' })
    .max(MOST_CLOSURES, { error: `must have at most ${MOST_CLOSURES} items` })
    .pipe(
      z.array(
        fields({
          lane: laneSchema,
          from: placeSchema,
          // JSON writes Infinity as null.
          to: z.preprocess(
            (to) => (to === Infinity ? null : to),
            placeSchema.nullish().transform((to) => to ?? Infinity),
          ),
        }),
      ),
    ),
  goal: fields({ lane: laneSchema, s: placeSchema }).nullable(),
}) satisfies z.ZodType<HighwaySettings>

const DEFAULTS: Omit<HighwaySettings, 'maxSpeed' | 'car'> = {
  planner: 'lookahead',
  lanes: 3,
  laneWidth: 4,
  speedLimit: 50 * MPH,
  maxAcceleration: 10,
  maxJerk: 10,
  reactionTime: 0.2,
  timeGap: null,
  closures: [],
  goal: null,
}

/** Its brakes leave room, under the simulator's 10 m/s², for what rounding adds. */
const UDACITYS_CAR = { length: CAR_LENGTH, width: CAR_WIDTH, maxAcceleration: 5.5, maxBraking: 8.7 }

/** An ordinary car with the wheelbase that `options` give, or else with the one that suits their length. */
export function usualCar(options: unknown): Vehicle {
  const { wheelbase, length } = isRecord(options) && isRecord(options.car) ? options.car : ({} as Partial<Vehicle>)
  if (typeof wheelbase === 'number') return vehicleOfSize(wheelbase)
  const scale = typeof length === 'number' ? length / CAR_LENGTH : 1
  return { ...vehicleOfSize(scale * USUAL_WHEELBASE), width: Math.min(CAR_WIDTH, scale * vehicleOfSize().width) }
}

/** Checks options and fills in the defaults, or throws an InputError. `section` goes before a field's name. */
export function resolveHighwaySettings(input: unknown, section?: string): HighwaySettings {
  const maxSpeed = (isRecord(input) ? input.speedLimit : undefined) ?? DEFAULTS.speedLimit
  const car = { ...usualCar(input), ...UDACITYS_CAR }
  const settings = check(highwaySchema, overlay({ ...DEFAULTS, maxSpeed, car }, input), section)
  const fault = conflictIn(settings)
  if (fault) throw new InputError(section ? `${section}.${fault}` : fault)
  return settings
}

/** The first option that does not go with the others. */
function conflictIn({ planner, lanes, laneWidth, car, closures, goal }: HighwaySettings): string | undefined {
  const noSuchLane = (field: string, lane: number): string =>
    `${field}.lane is ${lane}, but the road's lanes are 0 to ${lanes - 1}. Name one of those, or raise "lanes".`
  if (car.width > laneWidth) return `car.width is ${car.width} m, which does not fit a laneWidth of ${laneWidth} m.`
  for (const [i, { lane, from, to }] of closures.entries()) {
    if (lane >= lanes) return noSuchLane(`closures.${i}`, lane)
    if (to <= from)
      return `closures.${i}.to must be beyond its "from" of ${from} m, but is ${to}. Split one that spans a seam.`
  }
  if (goal && goal.lane >= lanes) return noSuchLane('goal', goal.lane)
  if (planner === 'classic' && (goal || closures.length > 0)) {
    return `${goal ? 'goal' : 'closures'} cannot be used with the classic planner. Use lookahead.`
  }
  return undefined
}
