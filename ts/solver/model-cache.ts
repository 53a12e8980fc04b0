// Compiled models, by their text. The same model with other steps, dt or parameters is compiled once.
import { type Compiled, compile } from '../model/compile.ts'
import type { Form } from '../model/form.ts'

/** Small models that are kept with no solver using them. A large one counts as several. */
const ROOM = 32
const NUMBERS_IN_A_SMALL_MODEL = 50_000

const cache = new Map<string, Compiled>()

export function compiledFrom(form: Form): Compiled {
  const key = JSON.stringify(form)
  const model = cache.get(key) ?? compile(form)
  // A Map keeps its order, so the least recently used comes first.
  cache.delete(key)
  cache.set(key, model)
  let used = 0
  for (const [other, { stages }] of [...cache].reverse()) {
    if (used >= ROOM) cache.delete(other)
    used += Math.ceil(stages[0].derivatives.code.length / NUMBERS_IN_A_SMALL_MODEL)
  }
  return model
}
