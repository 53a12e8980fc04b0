// The settings that the page shows, and the changes that it may make to them while the car drives.
import { z } from 'zod'
import { check, fields, numberIn, oneOf, overlay } from '../common/options.ts'
import { type FollowerSettings, resolveFollowerSettings } from '../follow/settings.ts'
import { resolveHighwaySettings } from '../highway/settings.ts'
import { PRESET_NAMES } from '../lane/presets.ts'
import { isAdaptive, type LaneSettings, type PresetName, resolveLaneSettings, speedKey } from '../lane/settings.ts'
import type { ModelChanges } from '../model/types.ts'
import type { Sessions } from '../protocol/sessions.ts'
import type { Setup } from '../settings.ts'
import type { MpcPanel, Status } from './api.ts'
import type { Routes } from './server.ts'

/** How late a command really acts. */
export interface Delay {
  seconds: number
}

const presetSchema = fields({ preset: oneOf(PRESET_NAMES) })
const delaySchema = fields({ delay: numberIn(0, 2, 's') })
/** The road and the car are drawn once, and the simulator was built for them, so they stay. */
const highwaySchema = fields({ maxSpeed: z.unknown().optional(), timeGap: z.unknown().optional() })
const pathSchema = fields(
  Object.fromEntries(['maxSpeed', 'steps', 'dt', 'latency', 'weights'].map((key) => [key, z.unknown().optional()])),
)

const mpcPanel = (speed: number, { steps, dt, latency, weights }: LaneSettings | FollowerSettings): MpcPanel => ({
  speed,
  steps,
  dt,
  latency,
  weights: { ...weights },
})

export function panelsOf({ settings, path }: Setup): Pick<Status, 'lane' | 'highway' | 'path'> {
  if (path) return { path: settings.path && mpcPanel(settings.path.maxSpeed, settings.path) }
  const { lane, highway } = settings
  return {
    lane: {
      ...mpcPanel(isAdaptive(lane) ? lane.maxSpeed : lane.targetSpeed, lane),
      presets: PRESET_NAMES,
      preset: lane.preset,
      speedKey: speedKey(lane),
      compensation: isAdaptive(lane) ? undefined : lane.compensation,
      parameters: Object.entries(modelOf(lane)?.parameters ?? {}).map(([name, value]) => [name, Number(value)]),
    },
    highway: { maxSpeed: highway.maxSpeed, timeGap: highway.timeGap },
  }
}

const modelOf = (lane: LaneSettings): ModelChanges | undefined => (isAdaptive(lane) ? undefined : lane.model)

export function settingChanges(sessions: Sessions): Routes['changes'] {
  const settings = (): Setup['settings'] => sessions.setup.settings
  if (sessions.setup.path) {
    return {
      '/path': (body) =>
        sessions.configurePath(resolveFollowerSettings(overlay(settings().path, check(pathSchema, body)))),
    }
  }
  return {
    ...laneChanges(sessions),
    '/highway': (body) =>
      sessions.configureHighway(resolveHighwaySettings(overlay(settings().highway, check(highwaySchema, body)))),
  }
}

function laneChanges(sessions: Sessions): Routes['changes'] {
  const current = (): LaneSettings => sessions.setup.settings.lane
  const first = current()
  // The solver and the latency describe the machine and the link, so a choice of them holds for every preset. A user's
  // own terms hold for every preset that can take them.
  const latency = first.latency === resolveLaneSettings({ preset: first.preset }).latency ? undefined : first.latency
  const fresh = (preset: PresetName): LaneSettings => {
    const lane = resolveLaneSettings({ preset, solver: first.solver, latency })
    return isAdaptive(lane) || !modelOf(first) ? lane : { ...lane, model: modelOf(first) }
  }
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
