// Finds and loads the addon that crates/node builds.
import { existsSync } from 'node:fs'
import { createRequire } from 'node:module'
import { dirname, join } from 'node:path'
import { InputError, messageOf } from '../common/errors.ts'
import type { Binding } from './binding.ts'

type Loaded = { binding: Binding } | { binding?: undefined; reason: string }

let loaded: Loaded | undefined
let hasWarned = false

/** napi-rs's names for the binaries that may run here. Trying both on Linux is quicker than finding out the libc. */
function platformNames(): string[] {
  const base = `${process.platform}-${process.arch}`
  if (process.platform === 'linux') return [`${base}-gnu`, `${base}-musl`]
  return [process.platform === 'win32' ? `${base}-msvc` : base]
}

function load(): Loaded {
  const requireHere = createRequire(import.meta.url)
  const locate = (specifier: string): string | undefined => {
    try {
      return requireHere.resolve(specifier)
    } catch {
      return undefined
    }
  }
  const manifest = locate('roadhold/package.json')
  const faults: string[] = []
  for (const name of platformNames()) {
    // A binary built here comes before the published one.
    for (const file of [manifest && join(dirname(manifest), `roadhold.${name}.node`), locate(`roadhold-${name}`)]) {
      try {
        if (file && existsSync(file)) return { binding: requireHere(file) }
      } catch (error) {
        faults.push(messageOf(error).split('\n')[0])
      }
    }
  }
  return { reason: faults[0] ?? `no binary for ${process.platform}-${process.arch} is installed` }
}

const explain = (reason: string): string =>
  `The native solver did not load: ${reason}. Install Rust and CMake, and then Roadhold again, or in its clone run "npm run build".`

/** The binding, or nothing and one warning. */
export function optionalBinding(): Binding | undefined {
  loaded ??= load()
  if (!loaded.binding && !hasWarned) {
    hasWarned = true
    process.emitWarning(`${explain(loaded.reason)} Using the JavaScript solver.`, 'RoadholdWarning')
  }
  return loaded.binding
}

export function requiredBinding(solver: string): Binding {
  loaded ??= load()
  if (loaded.binding) return loaded.binding
  throw new InputError(`solver "${solver}" is native. ${explain(loaded.reason)} Or choose the solver "auto" or "js".`)
}
