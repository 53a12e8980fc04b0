/** Input that cannot be used. The message names the cause and the cure. Code that catches a RangeError gets it too. */
export class InputError extends RangeError {
  override name = 'InputError'
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error))

const LONGEST_QUOTE = 40

/** A user's value as it may stand in a message: short, on one line, and with no control characters. */
export function quote(value: unknown): string {
  if (typeof value === 'string') {
    const cut = value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value
    return JSON.stringify(cut).replace(/\p{Cc}/gu, '?')
  }
  if (Array.isArray(value)) return 'a list'
  if (typeof value === 'function') return 'a function'
  if (typeof value === 'bigint') return 'a BigInt'
  return typeof value === 'object' && value !== null ? 'an object' : String(value)
}
