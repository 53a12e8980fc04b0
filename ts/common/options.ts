// Checks options against a zod schema, with messages that name the field and what it takes.
import { z } from 'zod'
import { InputError, quote } from './errors.ts'
import { closestWord } from './suggest.ts'

/** Every field may be left out, in nested objects too. */
export type Optional<T> = { [K in keyof T]?: T[K] extends object ? Partial<T[K]> : T[K] }

export function numberIn(low: number, high: number, unit = ''): z.ZodNumber {
  const error = `must be a number from ${low} to ${high >= 1e9 ? high.toExponential() : high}${unit && ` ${unit}`}`
  return z.number({ error }).min(low, { error }).max(high, { error })
}

export function wholeNumberIn(low: number, high: number): z.ZodNumber {
  const error = `must be a whole number from ${low} to ${high}`
  return z.number({ error }).int({ error }).min(low, { error }).max(high, { error })
}

export function oneOf<const Words extends readonly string[]>(words: Words): z.ZodType<Words[number]> {
  return z.enum(words, { error: `must be one of ${words.join(', ')}` })
}

/** An object that refuses unknown keys, and suggests the key that was meant. */
export function fields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'unrecognized_keys' ? adviseOnKey(issue.keys[0], shape) : 'must be an object'),
  })
}

function adviseOnKey(key: string, shape: z.ZodRawShape): string {
  const known = Object.keys(shape)
  const meant = closestWord(key, known)
  if (meant) return `Did you mean "${meant}"?`
  for (const [name, field] of Object.entries(shape)) {
    const inner = field instanceof z.ZodObject ? closestWord(key, Object.keys(field.shape)) : undefined
    if (inner) return `Did you mean "${inner}", inside "${name}"?`
  }
  return `The options are ${known.join(', ')}.`
}

/** Returns a checked copy of `input`, or throws an InputError. `section` goes before each field's name. */
export function check<T>(schema: z.ZodType<T>, input: unknown, section?: string): T {
  const result = schema.safeParse(input, { reportInput: true })
  if (result.success) return result.data
  const { issues } = result.error
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0]
  const path = [...(section ? [section] : []), ...issue.path.map(String)]
  if (issue.code === 'unrecognized_keys') {
    throw new InputError(`Unknown option ${quote([...path, issue.keys[0]].join('.'))}. ${issue.message}`)
  }
  throw new InputError(`${path.join('.') || 'The options'} ${issue.message}, but is ${quote(issue.input)}.`)
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value)

/** Lays `given` over `defaults`, in nested objects too. Whatever does not fit is kept, for `check` to refuse. */
export function overlay(defaults: unknown, given: unknown): unknown {
  if (given === undefined) return defaults
  if (!isRecord(defaults) || !isRecord(given)) return given
  const keys = new Set([...Object.keys(defaults), ...Object.keys(given)])
  return Object.fromEntries([...keys].map((key) => [key, overlay(defaults[key], given[key])]))
}
