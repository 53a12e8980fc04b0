// Checks of the numbers given to a solve. They run on every call, so they are written by hand and not as schemas.
import { InputError, quote } from './errors.ts'

export function finite(value: number, field: string): number {
  if (!Number.isFinite(value)) throw notFinite(value, field)
  return value
}

export const notFinite = (value: unknown, field: string): InputError =>
  new InputError(`${field} must be a finite number, but is ${quote(value)}.`)

export function requireObject(value: unknown, field: string): void {
  if (typeof value !== 'object' || value === null) {
    throw new InputError(`${field} must be an object, but is ${quote(value)}.`)
  }
}

/** The length of an array or anything like one. */
export function lengthOf(values: ArrayLike<unknown>, field: string, least: number, most: number): number {
  const length = typeof values === 'object' && values !== null ? values.length : Number.NaN
  if (length >= least && length <= most && Number.isInteger(length)) return length
  if (!Number.isInteger(length)) throw new InputError(`${field} must be a list, but is ${quote(values)}.`)
  const wanted = least === most ? least : `from ${least} to ${most}`
  throw new InputError(`${field} must have ${wanted} values, but has ${length}.`)
}

export function copyFinite(
  values: ArrayLike<number>,
  count: number,
  field: string,
  to: Float64Array,
  at: number,
): void {
  for (let i = 0; i < count; i++) {
    const value = values[i]
    if (!Number.isFinite(value)) throw notFinite(value, `${field}[${i}]`)
    to[at + i] = value
  }
}
