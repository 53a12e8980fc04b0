// Finds and loads the addon that crates/node builds. The build for browsers takes native-browser.ts in its place.
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import own from '../../package.json' with { type: 'json' }
import { InputError, messageOf } from '../common/errors.ts'
import { installedManifest, ownFiles, requireFrom, resolveFrom } from '../common/installed.ts'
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

/** A bundle outlives an upgrade of the package, and must not call another release's binary. */
function checkRelease(manifest: string): void {
  const found: unknown = requireFrom(manifest)(manifest).version
  if (found !== own.version)
    throw new Error(`this code is from Roadhold ${own.version}, but ${dirname(manifest)} holds ${found}`)
}

/** In order: built in the package's own folder, in the platform's package, and copied beside a bundle. */
function placesOf(platform: string): { file: string; manifest?: string }[] {
  const name = `roadhold.${platform}.node`
  const root = installedManifest()
  const manifests = [root, root && resolveFrom(root, `@roadhold/${platform}/package.json`)]
  return [
    ...manifests.flatMap((manifest) => (manifest ? [{ file: join(dirname(manifest), name), manifest }] : [])),
    ...ownFiles().map((file) => ({ file: join(dirname(file), name) })),
  ]
}

function load(): Loaded {
  const faults: string[] = []
  for (const { file, manifest } of platformNames().flatMap(placesOf)) {
    if (!existsSync(file)) continue
    try {
      if (manifest) checkRelease(manifest)
      return { binding: requireFrom(file)(file) }
    } catch (error) {
      faults.push(messageOf(error).split('\n')[0])
    }
  }
  return { reason: faults[0] ?? `no binary for ${process.platform}-${process.arch} is installed` }
}

const explain = (reason: string): string =>
  `The native solver did not load: ${reason}. Roadhold's docs/install.md says how to get it. In a clone, run "npm run build".`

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
