// Configuration files.
import { quote } from '../common/errors.ts'
import { isRecord } from '../common/options.ts'
import type { Settings } from '../settings.ts'
import { readJson } from './json.ts'
import { fileError } from './text.ts'

export const CONFIG_VERSION = 1
const MOST_MEBIBYTES = 1

/** The options in a file, not yet checked: the command line may add to them. */
export function readConfig(path: string): Record<string, unknown> {
  const content = readJson(path, 'configuration', MOST_MEBIBYTES)
  if (!isRecord(content))
    throw fileError(path, 1, 'A configuration is one object, as in { "lane": { "preset": "race" } }.')
  const { version = CONFIG_VERSION, ...options } = content
  if (version === CONFIG_VERSION) return options
  const cure = typeof version === 'number' && version > CONFIG_VERSION ? 'Upgrade Roadhold' : 'Correct it'
  throw fileError(
    path,
    undefined,
    `Its version is ${quote(version)}, but this Roadhold reads ${CONFIG_VERSION}. ${cure}.`,
  )
}

export const configText = (settings: { [Section in keyof Settings]?: unknown }): string =>
  `${JSON.stringify({ version: CONFIG_VERSION, ...settings }, null, 2)}\n`
