import { z } from 'zod'
import { InputError } from '../common/errors.ts'
import { check, fields, isRecord, numberIn, type Optional, oneOf, overlay } from '../common/options.ts'
import { mpcShape } from '../solver/mpc-options.ts'
import { pathShape } from '../solver/path-options.ts'
import {
  type AdaptiveSettings,
  type LaneSettings,
  PRESET_NAMES,
  PRESETS,
  type PresetName,
  type PublishedSettings,
} from './presets.ts'

export type { AdaptiveSettings, LaneSettings, PresetName, PublishedSettings }

/** Whatever is left out takes the preset's value. The default preset is `steady`. */
export type LaneOptions = (Optional<PublishedSettings> & Pick<PublishedSettings, 'preset'>) | Optional<AdaptiveSettings>

const latency = numberIn(0, 2, 's')
const grip = numberIn(0.1, 1000, 'm/s²')

const publishedSchema = fields({
  preset: oneOf(['smooth', 'short', 'long', 'classic']),
  latency,
  compensation: oneOf(['project', 'substep', 'ahead']),
  ...mpcShape,
})

const adaptiveSchema = fields({
  preset: oneOf(['steady', 'race']),
  latency: latency.nullable(),
  maxSpeed: numberIn(0, 200, 'm/s'),
  firstGrip: grip,
  maxGrip: grip,
  racingLine: z.boolean({ error: 'must be true or false' }),
  ...pathShape,
})

const presetSchema = z.object({ preset: oneOf(PRESET_NAMES).default('steady') }, { error: 'must be an object' })

export const isAdaptive = (settings: LaneSettings): settings is AdaptiveSettings =>
  settings.preset === 'steady' || settings.preset === 'race'

/** Checks options, and fills them in from their preset. `section` goes before a field's name in an error. */
export function resolveLaneSettings(options: unknown = {}, section?: string): LaneSettings {
  const preset = PRESETS[check(presetSchema, options, section).preset]
  refuseOtherPresetsOptions(preset, options)
  const merged = overlay(preset, options)
  return isAdaptive(preset) ? check(adaptiveSchema, merged, section) : check(publishedSchema, merged, section)
}

/** Such an option is spelt rightly, so a spelling hint would mislead. */
function refuseOtherPresetsOptions(preset: LaneSettings, options: unknown): void {
  const keysOf = (value: unknown): string[] =>
    isRecord(value) ? [...Object.keys(value), ...Object.keys(value.weights ?? {}).map((key) => `weights.${key}`)] : []
  const [own, other] = [keysOf(preset), keysOf(isAdaptive(preset) ? PRESETS.classic : PRESETS.steady)]
  const stray = keysOf(options).find((key) => other.includes(key) && !own.includes(key))
  if (stray === undefined) return
  const owners = isAdaptive(preset) ? 'classic, smooth, short and long' : 'steady and race'
  throw new InputError(
    `"${stray}" is an option of the presets ${owners}, not of ${preset.preset}. Set "preset", or remove it.`,
  )
}

/** The option that a wish for a speed sets: the target of a published preset, or the cap of the others. */
export function speedKey(options: unknown): 'targetSpeed' | 'maxSpeed' {
  return isAdaptive(resolveLaneSettings({ preset: isRecord(options) ? options.preset : undefined }))
    ? 'maxSpeed'
    : 'targetSpeed'
}
