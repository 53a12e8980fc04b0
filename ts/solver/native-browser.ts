// Stands in for native.ts in the build for browsers, where having no binary is no cause for a warning.
import { InputError } from '../common/errors.ts'
import type { Binding } from './binding.ts'

export const optionalBinding = (): Binding | undefined => undefined

export function requiredBinding(solver: string): Binding {
  throw new InputError(`solver "${solver}" is native, and a browser cannot load it. Choose the solver "auto" or "js".`)
}
