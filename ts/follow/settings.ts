import { z } from 'zod'
import { InputError } from '../common/errors.ts'
import { check, fields, isRecord, numberIn, type Optional, overlay } from '../common/options.ts'
import { USUAL_WHEELBASE, type Vehicle, vehicleOfSize } from '../geometry/vehicle.ts'
import { SOLVE_DEFAULTS, type SolveSettings, solveShape, stepCount, timeStep } from '../solver/common-options.ts'
import { PATH_DEFAULTS, type PathWeights, pathShape } from '../solver/path-options.ts'

export interface FollowerSettings extends SolveSettings {
  car: Vehicle
  /** From 0 to 200 m/s. Default 30 for a wheelbase of 2.7 m, and in proportion to its root. */
  maxSpeed: number
  /** From 0.1 to 1,000 m/s². Default 4. */
  maxLateralAcceleration: number
  /** From an observation to its command taking effect, from 0 to 2 s. Default 0. */
  latency: number
  /** Whether to cut the bends within the path's `widths`. Default false. */
  racingLine: boolean
  /** The states in a plan, from 2 to 1,000. Default 16. */
  steps: number
  /** The least time between them, from 0.0001 to 10 s. Default 0.1 for a wheelbase of 2.7 m, and less for a small car. */
  dt: number
  /** They are stated for a wheelbase of 2.7 m, and scaled to the car. */
  weights: PathWeights
}

export type FollowerOptions = Optional<FollowerSettings>

const wheelbase = numberIn(0.02, 20, 'm')

export const vehicleShape = {
  wheelbase,
  rearAxle: numberIn(-20, 40, 'm'),
  maxSteering: numberIn(0.01, 1.4, 'rad'),
  maxSteeringRate: numberIn(0.001, 1000, 'rad/s'),
  maxAcceleration: numberIn(0.01, 100, 'm/s²'),
  maxBraking: numberIn(0.01, 100, 'm/s²'),
  width: numberIn(0.001, 100, 'm'),
  length: numberIn(0.001, 100, 'm'),
}

const schema = fields({
  car: fields(vehicleShape),
  maxSpeed: numberIn(0, 200, 'm/s'),
  maxLateralAcceleration: numberIn(0.1, 1000, 'm/s²'),
  latency: numberIn(0, 2, 's'),
  racingLine: z.boolean({ error: 'must be true or false' }),
  steps: stepCount,
  dt: timeStep,
  weights: pathShape.weights,
  ...solveShape,
})

/** A car's size beside the usual one. */
export const sizeOf = (car: Vehicle): number => car.wheelbase / USUAL_WHEELBASE

function defaultsFor(car: Vehicle): FollowerSettings {
  return {
    car,
    maxSpeed: 30 * Math.sqrt(sizeOf(car)),
    maxLateralAcceleration: 4,
    latency: 0,
    racingLine: false,
    steps: 16,
    dt: 0.1 * Math.cbrt(sizeOf(car)),
    weights: PATH_DEFAULTS.weights,
    ...SOLVE_DEFAULTS,
  }
}

/** Checks options, and fills them in to suit the wheelbase. `section` goes before a field's name in an error. */
export function resolveFollowerSettings(options: unknown = {}, section?: string): FollowerSettings {
  const given = isRecord(options) && isRecord(options.car) ? options.car.wheelbase : undefined
  const settings = check(schema, overlay(defaultsFor(vehicleOfSize(wheelbase.safeParse(given).data)), options), section)
  const { car } = settings
  if (car.rearAxle < -car.wheelbase || car.rearAxle > 2 * car.wheelbase) {
    throw new InputError(
      `${section ? `${section}.` : ''}car.rearAxle is ${car.rearAxle} m, which puts x and y off a car with a wheelbase ` +
        `of ${car.wheelbase} m. Give how far the rear axle lies behind that point, in m.`,
    )
  }
  return settings
}
