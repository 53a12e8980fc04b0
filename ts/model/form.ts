// Checks the form of a model: its parts, names and sizes. It is written by hand, since a schema would drop a name such
// as __proto__, and these are the user's to choose.
import { InputError, quote } from '../common/errors.ts'
import { lengthOf } from '../common/inputs.ts'
import { isRecord } from '../common/options.ts'
import { closestWord } from '../common/suggest.ts'
import { NAME } from './parser.ts'
import type { Model } from './types.ts'

export const MOST = { states: 40, controls: 20, parameters: 200, let: 500, costs: 200, finalCosts: 200, limits: 100 }
const LONGEST_NAME = 100
const LONGEST_EXPRESSION = 10_000
const LONGEST_MODEL = 200_000
const BUILT_IN = ['k', 'dt', 'pi']
const PARTS = ['steps', 'dt', 'next', 'rates', ...Object.keys(MOST)]

export type Entries<Value = string> = [name: string, value: Value][]

/** All of a model that its compiled code depends on: no `steps`, `dt` or defaults. */
export interface Form {
  states: string[]
  controls: Entries<[low: string | null, high: string | null]>
  parameters: string[]
  let: Entries
  motion: 'next' | 'rates'
  /** In the order of the states. */
  equations: Entries
  costs: Entries
  finalCosts: Entries
  limits: Entries
}

/** An entry's place in the model, as an error names it. */
export const entryName = (part: string, name: string): string =>
  NAME.test(name) && name.length <= LONGEST_NAME ? `${part}.${name}` : `${part}[${quote(name)}]`

export function suggest(word: string, known: readonly string[], kind: string): string {
  const meant = closestWord(word, known)
  if (meant) return `Did you mean ${quote(meant)}?`
  if (known.length === 0) return `There are no ${kind}.`
  return `The ${kind} are ${known.slice(0, 30).join(', ')}${known.length > 30 ? ', …' : '.'}`
}

export function refuseOtherParts(model: unknown, field: string, parts: readonly string[]): void {
  if (!isRecord(model)) throw new InputError(`${field} must be an object, but is ${quote(model)}.`)
  const stray = Object.keys(model).find((key) => !parts.includes(key))
  if (stray !== undefined)
    throw new InputError(`${field} has no part ${quote(stray)}. ${suggest(stray, parts, 'parts')}`)
}

export function formOf(model: Model): Form {
  refuseOtherParts(model, 'The model', PARTS)
  let characters = 0
  const text = (value: unknown, entry: string): string => {
    if (typeof value !== 'string' && !Number.isFinite(value)) {
      throw new InputError(`${entry} must be an expression in quotes or a finite number, but is ${quote(value)}.`)
    }
    const { length } = String(value)
    characters += length
    if (length > LONGEST_EXPRESSION) {
      throw new InputError(
        `${entry} has ${length} characters, and may have ${LONGEST_EXPRESSION}. Name its parts under "let".`,
      )
    }
    if (characters > LONGEST_MODEL)
      throw new InputError(`A model's expressions may have ${LONGEST_MODEL} characters in all.`)
    return String(value)
  }
  const expressions = (part: keyof Model, most: number): Entries =>
    entriesOf(model[part], part, most).map(([name, value]) => [name, text(value, entryName(part, name))])
  const bounds = ([name, pair]: [string, unknown]): Form['controls'][number] => {
    const entry = entryName('controls', name)
    if (!Array.isArray(pair) || pair.length !== 2)
      throw new InputError(`${entry} must be a list of two bounds, as in [-1, 1].`)
    const bound = (at: number, none: number): string | null =>
      pair[at] === none ? null : text(pair[at], `${entry}[${at}]`)
    return [name, [bound(0, Number.NEGATIVE_INFINITY), bound(1, Number.POSITIVE_INFINITY)]]
  }

  if ((model.next === undefined) === (model.rates === undefined)) {
    throw new InputError('A model needs either "next", each state a step later, or "rates", its derivative.')
  }
  const motion = model.next === undefined ? 'rates' : 'next'
  const form: Form = {
    states: Array.from({ length: lengthOf(model.states, 'states', 1, MOST.states) }, (_, i) => model.states[i]),
    controls: entriesOf(model.controls, 'controls', MOST.controls).map(bounds),
    parameters: entriesOf(model.parameters, 'parameters', MOST.parameters).map(([name]) => name),
    let: expressions('let', MOST.let),
    motion,
    equations: expressions(motion, MOST.states),
    costs: expressions('costs', MOST.costs),
    finalCosts: expressions('finalCosts', MOST.finalCosts),
    limits: expressions('limits', MOST.limits),
  }
  if (form.controls.length === 0) throw new InputError('controls must name at least one, as in { a: [-1, 1] }.')
  if (form.costs.length + form.finalCosts.length === 0) {
    throw new InputError('A model needs something to minimise: give "costs" or "finalCosts".')
  }
  checkNames(form)
  return { ...form, equations: inOrderOfStates(form) }
}

export function entriesOf(part: unknown, field: string, most: number): Entries<unknown> {
  if (part === undefined) return []
  if (!isRecord(part)) throw new InputError(`${field} must be an object of named entries, but is ${quote(part)}.`)
  const names = Object.keys(part)
  if (names.length > most) throw new InputError(`${field} has ${names.length} entries, and may have ${most}.`)
  const long = names.find((name) => name.length > LONGEST_NAME)
  if (long) throw new InputError(`${entryName(field, long)}: a name may have ${LONGEST_NAME} characters.`)
  return names.map((name) => [name, part[name]])
}

function checkNames(form: Form): void {
  const owners = new Map(BUILT_IN.map((name) => [name, 'built in']))
  const namesOf = (entries: Entries<unknown>): string[] => entries.map(([name]) => name)
  const parts = {
    states: form.states,
    controls: namesOf(form.controls),
    parameters: form.parameters,
    let: namesOf(form.let),
  }
  for (const [part, names] of Object.entries(parts)) {
    for (const name of names) {
      if (typeof name !== 'string' || name.length > LONGEST_NAME || !NAME.test(name)) {
        throw new InputError(
          `${part}: ${quote(name)} is no name. Use up to ${LONGEST_NAME} letters, digits and _, with no digit first.`,
        )
      }
      const owner = owners.get(name)
      if (owner) throw new InputError(`${part}: the name ${quote(name)} is already ${owner}. Choose another.`)
      owners.set(name, `in "${part}"`)
    }
  }
}

function inOrderOfStates({ states, motion, equations }: Form): Entries {
  const [stray] = equations.find(([name]) => !states.includes(name)) ?? []
  if (stray !== undefined) {
    throw new InputError(`${entryName(motion, stray)} is for no state. ${suggest(stray, states, 'states')}`)
  }
  return states.map((state) => {
    const equation = equations.find(([name]) => name === state)
    if (!equation) throw new InputError(`${motion} has no entry for the state ${quote(state)}. It needs one for each.`)
    return equation
  })
}
