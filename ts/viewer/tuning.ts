// The settings that the page shows, and the changes that it may make to them while the car drives.
import { check, fields, numberIn, oneOf, overlay } from '../common/options.ts'
import { PRESET_NAMES } from '../lane/presets.ts'
import { isAdaptive, type LaneSettings, type PresetName, resolveLaneSettings, speedKey } from '../lane/settings.ts'
import type { Sessions } from '../protocol/sessions.ts'
import type { LanePanel } from './api.ts'
import type { Routes } from './server.ts'

/** How late a command really acts. */
export interface Delay {
  seconds: number
}

const presetSchema = fields({ preset: oneOf(PRESET_NAMES) })
const delaySchema = fields({ delay: numberIn(0, 2, 's') })

export const lanePanel = (lane: LaneSettings): LanePanel => ({
  presets: PRESET_NAMES,
  preset: lane.preset,
  speedKey: speedKey(lane),
  speed: isAdaptive(lane) ? lane.maxSpeed : lane.targetSpeed,
  steps: lane.steps,
  dt: lane.dt,
  latency: lane.latency,
  compensation: isAdaptive(lane) ? undefined : lane.compensation,
  weights: { ...lane.weights },
})

export function laneChanges(sessions: Sessions): Routes['changes'] {
  const current = (): LaneSettings => sessions.setup.settings.lane
  const first = current()
  // The solver and the latency describe the machine and the link, so a choice of them holds for every preset.
  const latency = first.latency === resolveLaneSettings({ preset: first.preset }).latency ? undefined : first.latency
  const fresh = (preset: PresetName): LaneSettings => resolveLaneSettings({ preset, solver: first.solver, latency })
  /** Each preset as it was left, so that a look at another loses no tuning. */
  const left = new Map<PresetName, LaneSettings>()
  return {
    '/lane': (body) => sessions.configure(resolveLaneSettings(overlay(current(), body))),
    '/reset': () => sessions.configure(current().preset === first.preset ? first : fresh(current().preset)),
    '/preset': (body) => {
      const { preset } = check(presetSchema, body)
      left.set(current().preset, current())
      sessions.configure(left.get(preset) ?? fresh(preset))
    },
  }
}

/** `note` is told of each change, in words. */
export const delayChanges = (delay: Delay, note: (text: string) => void): Routes['changes'] => ({
  '/delay': (body) => {
    const seconds = check(delaySchema, body).delay
    if (seconds === delay.seconds) return
    delay.seconds = seconds
    note(`latency ${Math.round(1000 * seconds)} ms`)
  },
})
