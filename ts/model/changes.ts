// Lays a user's entries over a built-in model.
import { InputError } from '../common/errors.ts'
import { entriesOf, entryName, MOST, refuseOtherParts } from './form.ts'
import type { Model, ModelChanges } from './types.ts'

const PARTS = ['parameters', 'let', 'next', 'costs', 'finalCosts', 'limits'] as const

export function withChanges(model: Model, changes: ModelChanges): Model {
  refuseOtherParts(changes, 'model', PARTS)
  const taken = Object.keys(changes.parameters ?? {}).find((name) => Object.hasOwn(model.parameters ?? {}, name))
  if (taken) throw new InputError(`${entryName('parameters', taken)} is set by the options. Choose another name.`)
  const merged = PARTS.map((part) => {
    const changed = entriesOf(changes[part], part, MOST[part === 'next' ? 'states' : part])
    // An entry of `let` that is replaced moves to where the user put it, so that it may use the user's own.
    const kept = Object.entries(model[part] ?? {}).filter(
      ([name]) => part !== 'let' || !Object.hasOwn(changes.let ?? {}, name),
    )
    return [part, Object.fromEntries([...kept, ...changed])]
  })
  return { ...model, ...Object.fromEntries(merged) }
}

/** Whether the changes use `prev`, and so need to be told the controls in force. */
export const looksBack = (changes: ModelChanges = {}): boolean =>
  PARTS.some((part) => Object.values(changes[part] ?? {}).some((text) => /\bprev\s*\(/.test(String(text))))
