// Finds Roadhold's own folder and its dependencies at run time, also from inside a bundle.
import { realpathSync } from 'node:fs'
import Module from 'node:module'
import { isAbsolute } from 'node:path'
import { fileURLToPath } from 'node:url'

/** Called by reflection, as bundlers rewrite or drop every `createRequire` that they can see. */
export const requireFrom = (file: string): NodeJS.Require => Reflect.get(Module, 'createRequire')(file)

/** Nothing, where `find` throws. */
function attempt(find: () => string): string | undefined {
  try {
    return find()
  } catch {
    return undefined
  }
}

export const resolveFrom = (file: string, specifier: string): string | undefined =>
  attempt(() => requireFrom(file).resolve(specifier))

/**
 * The file that holds this code, and then the program that was started. A CommonJS bundle has no `import.meta.url`,
 * and webpack fixes it at build time. The working folder is never searched: anyone's code may lie there.
 */
export function ownFiles(): string[] {
  const files = [
    attempt(() => fileURLToPath(import.meta.url)),
    attempt(() => __filename),
    attempt(() => realpathSync(process.argv[1])),
  ]
  return files.filter((file): file is string => file !== undefined && isAbsolute(file))
}

/** The package.json of the installed Roadhold, if there is one. */
export function installedManifest(): string | undefined {
  for (const file of ownFiles()) {
    const manifest = resolveFrom(file, 'roadhold/package.json')
    if (manifest) return manifest
  }
  return undefined
}

/** Loads one of Roadhold's dependencies when it is first needed. No bundler takes it in. */
export const requireDependency = (name: string): unknown => requireFrom(installedManifest() ?? ownFiles()[0])(name)
