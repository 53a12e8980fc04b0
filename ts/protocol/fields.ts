// Reads the fields of a frame, which nobody has vouched for.
import { quote } from '../common/errors.ts'

export type Fields = Record<string, unknown>

/** Why a frame cannot be used. Frames with the same `cause` are reported once. */
export class FrameError extends Error {
  override name = 'FrameError'
  override readonly cause: string

  constructor(cause: string, message: string) {
    super(message)
    this.cause = cause
  }
}

export const localeFault = (): FrameError =>
  new FrameError(
    'locale',
    "The simulator writes numbers with a decimal comma, which cannot be read safely. Its machine's locale is the " +
      'cause: set the decimal symbol to a point (on Linux, start it with LC_ALL=C), and start it again.',
  )

/** No map is this large, and below it squares and cubes stay far from overflow. */
const LARGEST = 1e8

export const isSound = (value: unknown): value is number => typeof value === 'number' && Math.abs(value) <= LARGEST

function unsound(key: string, value: unknown, wanted: string): FrameError {
  const found = value === undefined ? 'is missing' : `holds ${quote(value)}`
  return new FrameError(key, `A frame's "${key}" ${found}, where ${wanted} belongs. If it lasts, restart the scene.`)
}

export function readNumber(data: Fields, key: string): number {
  const value = data[key]
  if (!isSound(value)) throw unsound(key, value, `a number within ±${LARGEST}`)
  return value
}

export function readNumbers(data: Fields, key: string): number[] {
  const values = data[key]
  if (!Array.isArray(values)) throw unsound(key, values, 'a list of numbers')
  for (const value of values) if (!isSound(value)) throw unsound(key, value, `a number within ±${LARGEST}`)
  return values
}

/** A number as the simulator holds and prints it: single precision, seven digits. */
export const asSingle = (value: number): number => Number(Math.fround(value).toPrecision(7))
