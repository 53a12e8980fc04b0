import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { configText, readConfig } from '../../ts/files/config.ts'
import { PRESET_NAMES } from '../../ts/lane/presets.ts'
import { resolveSettings } from '../../ts/settings.ts'
import { root, scratchFolder } from '../support/files.ts'

const { write } = scratchFolder()
const load = (content) => resolveSettings(readConfig(write('config.json', content)))
const CLEAN = '{\n"lane": { "preset": "classic", "dt": 0.12 },\n"highway": { "lanes": 2 }\n}'

it.each([
  ['as it is', CLEAN],
  ['with a BOM and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
  ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
  ['with comments and a trailing comma', `// mine\n${CLEAN.replace('2 }', '2, /* two */ }')}`],
  ['with curly quotes', CLEAN.replace(/"(\w+)"/g, '“$1”')],
])('reads a configuration %s', (_, content) => {
  expect(load(content)).toMatchObject({ lane: { preset: 'classic', dt: 0.12, steps: 10 }, highway: { lanes: 2 } })
})

it.each([
  [CLEAN.replace('0.12', '0,12'), /line 2: .*decimal point/],
  [CLEAN.replace('"lanes": 2', '"lanes": 2, "lanes": 3'), 'line 3: "lanes" is given twice'],
  [CLEAN.replace('highway', 'hihgway'), 'Did you mean "highway"?'],
  ['{ "preset": "race" }', 'Did you mean "preset", inside "lane"?'],
  ['{ "lanes": 2 }', 'Did you mean "lanes", inside "highway"?'],
  ['{ "lane": { "__proto__": { "steps": 3 } } }', 'Unknown option'],
  ['{ "version": 2 }', 'Upgrade Roadhold'],
  ['[]', 'one object'],
  ['['.repeat(100_000), 'brackets'],
  [' '.repeat(2 ** 20 + 1), 'over the limit of 1 MiB'],
])('refuses bad configuration %#', (content, message) => {
  expect(() => load(content)).toThrow(message)
})

it.each(PRESET_NAMES)('reads back what it writes for %s', (preset) => {
  const settings = resolveSettings({ lane: { preset } })
  expect(load(configText(settings))).toEqual(settings)
})

it.each(['config-v1-classic.json', 'config-v1-race.json'])('opens %s whole', (name) => {
  const path = join(root, '__test__', 'fixtures', name)
  expect({ version: 1, ...resolveSettings(readConfig(path)) }).toMatchObject(JSON.parse(readFileSync(path, 'utf8')))
})
