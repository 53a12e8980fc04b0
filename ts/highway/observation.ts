// Checks an observation by hand, since it is done in every cycle and a schema would cost more than the plan.
import { InputError, quote } from '../common/errors.ts'
import { isRecord } from '../common/options.ts'
import type { HighwayObservation, SensedCar } from './types.ts'

export const MOST_CARS = 256
export const MOST_PATH_POINTS = 10_000
/** m/s. No road vehicle is faster. */
export const HIGHEST_SPEED = 150
/** No map is larger, in m. */
const LARGEST = 1e8
/** m. No road train is longer. */
export const LARGEST_SIZE = 100
const CAR_FIELDS = ['id', 'x', 'y', 'vx', 'vy'] as const
const SIZE_FIELDS = ['length', 'width'] as const

const isNumber = (value: unknown): value is number => typeof value === 'number' && Math.abs(value) <= LARGEST

export const isSize = (value: unknown): value is number => isNumber(value) && value > 0 && value <= LARGEST_SIZE

function refuse(field: string, value: unknown, wanted = `a number within ±${LARGEST}`): never {
  throw new InputError(`observation${field} must be ${wanted}, but is ${quote(value)}.`)
}

function checkList(field: string, list: unknown, most: number): asserts list is unknown[] {
  if (!Array.isArray(list)) refuse(field, list, 'a list')
  if (list.length > most) refuse(`${field}.length`, list.length, `at most ${most}`)
}

/** What a planner and a driver are both told: the pose, the speed and the other cars. */
function checkSurroundings(observation: unknown, leastSpeed: number): asserts observation is Record<string, unknown> {
  if (!isRecord(observation)) refuse('', observation, 'an object')
  for (const key of ['x', 'y', 'psi']) if (!isNumber(observation[key])) refuse(`.${key}`, observation[key])
  const { speed } = observation
  if (!isNumber(speed) || speed < leastSpeed || speed > HIGHEST_SPEED) {
    refuse('.speed', speed, `a number from ${leastSpeed} to ${HIGHEST_SPEED} m/s`)
  }
  checkCars(observation.cars)
}

/** A car that is steered tells the time, and may roll back. */
export function checkSteeredObservation(observation: unknown): void {
  checkSurroundings(observation, -HIGHEST_SPEED)
  if (!Number.isFinite(observation.time)) refuse('.time', observation.time, 'a number of seconds')
}

export function checkObservation(observation: unknown): asserts observation is HighwayObservation {
  checkSurroundings(observation, 0)
  const { previousPath } = observation
  if (!isRecord(previousPath)) refuse('.previousPath', previousPath, 'an object with the lists x and y')
  const [xs, ys] = ['x', 'y'].map((axis) => {
    const values = previousPath[axis]
    checkList(`.previousPath.${axis}`, values, MOST_PATH_POINTS)
    const bad = values.findIndex((value) => !isNumber(value))
    if (bad >= 0) refuse(`.previousPath.${axis}[${bad}]`, values[bad])
    return values.length
  })
  if (xs !== ys) refuse('.previousPath.y.length', ys, `${xs}, as that of x`)
}

function checkCars(cars: unknown): asserts cars is SensedCar[] {
  checkList('.cars', cars, MOST_CARS)
  for (let i = 0; i < cars.length; i++) {
    const car = cars[i]
    if (!isRecord(car)) refuse(`.cars[${i}]`, car, 'an object')
    for (const key of CAR_FIELDS) if (!isNumber(car[key])) refuse(`.cars[${i}].${key}`, car[key])
    if (car.psi != null && !isNumber(car.psi)) refuse(`.cars[${i}].psi`, car.psi)
    for (const key of SIZE_FIELDS) {
      if (car[key] == null || isSize(car[key])) continue
      refuse(`.cars[${i}].${key}`, car[key], `a number above 0 and up to ${LARGEST_SIZE} m, or left out`)
    }
  }
}
