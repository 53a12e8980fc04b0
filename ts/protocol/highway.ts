// The controller's side of the highway scene: frames become observations in SI units, and paths become replies.
import type { Drive } from '../follow/types.ts'
import type { Points } from '../geometry/frame.ts'
import { norm, wrapAngle } from '../geometry/scalar.ts'
import { DEGREE, MPH } from '../geometry/units.ts'
import { HIGHEST_SPEED, isSize, MOST_CARS, MOST_PATH_POINTS } from '../highway/observation.ts'
import type { HighwayCommand, HighwayObservation, SensedCar } from '../highway/types.ts'
import { type Fields, FrameError, isSound, localeFault, readNumber, readNumbers } from './fields.ts'

type Warn = (cause: string, message: string) => void

/** A sensor row is [id, x, y, vx, vy, s, d]. With decimal commas, each of the last six may split in two. */
const ROW_LENGTH = 7
const LONGEST_SPLIT_ROW = 13

export const isHighwayFrame = (data: Fields): boolean =>
  'sensor_fusion' in data || 'previous_path_x' in data || 'previous_path_y' in data

/** Throws a FrameError if the frame cannot be used. Its s and d are never read: they are wrong in bends and at the seam. */
export function decodeHighway(data: Fields, warn: Warn): HighwayObservation & { time?: number } {
  const rows = readRows(data)
  if (hasDecimalCommas(data, rows)) throw localeFault()
  const speed = readNumber(data, 'speed') * MPH
  // Only a steered car tells the time, and only it can roll back.
  const time = data.time === undefined ? undefined : readNumber(data, 'time')
  if (speed < (time === undefined ? 0 : -HIGHEST_SPEED) || speed > HIGHEST_SPEED) {
    const range = `from 0 to ${Math.floor(HIGHEST_SPEED / MPH)} mph`
    throw new FrameError('speed', `A frame's "speed" is ${data.speed}, not ${range}. If it lasts, restart the scene.`)
  }
  return {
    x: readNumber(data, 'x'),
    y: readNumber(data, 'y'),
    psi: wrapAngle(readNumber(data, 'yaw') * DEGREE),
    speed,
    previousPath: readPath(data, 'previous_path_x', 'previous_path_y'),
    cars: readCars(rows, data.sensor_outlines, warn),
    ...(time !== undefined && { time }),
  }
}

export function encodeControl(path: Points, drive?: Drive): string {
  return `42["control",${JSON.stringify({ next_x: path.x, next_y: path.y, ...drive })}]`
}

/**
 * The reply to a frame that cannot be used. The simulator resumes any path at its point nearest to the car, so the
 * last path is sent again, with a gentle stop added in case no sound frame follows. Before the first command of a
 * connection, the frame's own path serves if it can be read.
 */
export function encodeLastPath(last: HighwayCommand | undefined, data?: Fields): string {
  if (last) return encodeControl(last.pathToStop())
  try {
    if (data && !hasDecimalCommas(data, [])) return encodeControl(readPath(data, 'previous_path_x', 'previous_path_y'))
  } catch (error) {
    if (!(error instanceof FrameError)) throw error
  }
  return encodeControl({ x: [], y: [] })
}

export function readPath(data: Fields, xKey: string, yKey: string): Points {
  const [x, y] = [xKey, yKey].map((key) => {
    refuseLongList(data, key, MOST_PATH_POINTS)
    return readNumbers(data, key)
  })
  if (x.length !== y.length) {
    const lengths = `"${xKey}" has ${x.length} numbers and "${yKey}" has ${y.length}`
    throw new FrameError(yKey, `A frame's ${lengths}, where they should match. If it lasts, restart the scene.`)
  }
  return { x, y }
}

function refuseLongList(data: Fields, key: string, most: number): void {
  const list = data[key]
  if (!Array.isArray(list) || list.length <= most) return
  throw new FrameError(key, `A frame's "${key}" has ${list.length} items, and at most ${most} are read. Send fewer.`)
}

function readRows(data: Fields): unknown[] {
  refuseLongList(data, 'sensor_fusion', MOST_CARS)
  if (Array.isArray(data.sensor_fusion)) return data.sensor_fusion
  throw new FrameError('sensor_fusion', 'A frame\'s "sensor_fusion" is not a list. If it lasts, restart the scene.')
}

/** Splitting at decimal commas leaves only whole numbers: too many in a row, or a path that leaps about. */
function hasDecimalCommas(data: Fields, rows: unknown[]): boolean {
  const isLong = (row: unknown): row is unknown[] =>
    Array.isArray(row) && row.length > ROW_LENGTH && row.length <= LONGEST_SPLIT_ROW
  const long = rows.filter(isLong)
  if (long.some((row) => row.every(Number.isInteger)) || 2 * long.length > rows.length) return true
  const path = data.previous_path_x
  if (!Array.isArray(path) || path.length < 4 || path.length > MOST_PATH_POINTS || !path.every(Number.isInteger))
    return false
  return Math.abs(path[1] - path[0]) > HIGHEST_SPEED / 10 && Math.abs(path[2] - path[0]) <= 1
}

function readCars(rows: unknown[], outlines: unknown, warn: Warn): SensedCar[] {
  const cars: SensedCar[] = []
  rows.forEach((row, index) => {
    const car = carOf(row)
    const outline = outlineOf(Array.isArray(outlines) ? outlines[index] : outlines)
    if (car && outline) cars.push(Object.assign(car, outline))
    else if (car)
      warn('sensor outline', `Row ${index} of "sensor_outlines" is not [length, width, yaw], so its car is dropped.`)
    else
      warn('sensor row', `Row ${index} of "sensor_fusion" is not a car's [id, x, y, vx, vy, s, d], so it is dropped.`)
  })
  return cars
}

/** Udacity's frames have none. Undefined if it is there but broken. */
function outlineOf(row: unknown): Partial<SensedCar> | undefined {
  if (row === undefined || row === null) return {}
  const [length, width, yaw] = Array.isArray(row) && row.length === 3 ? row : []
  return isSize(length) && isSize(width) && isSound(yaw) ? { length, width, psi: yaw * DEGREE } : undefined
}

/** A row whose only fault is in s or d still tells where its car is, and it is safer to know. */
function carOf(row: unknown): SensedCar | undefined {
  if (!Array.isArray(row) || row.length !== ROW_LENGTH) return undefined
  const [id, x, y, vx, vy] = row
  const isCar = isSound(id) && isSound(x) && isSound(y) && isSound(vx) && isSound(vy) && norm(vx, vy) <= HIGHEST_SPEED
  return isCar ? { id, x, y, vx, vy } : undefined
}
