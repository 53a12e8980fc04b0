// The flags that several commands share, and the settings that they and a configuration file make together.
import { type Command, InvalidArgumentError, Option } from 'commander'
import { InputError, quote } from '../common/errors.ts'
import { isRecord, overlay } from '../common/options.ts'
import { readConfig } from '../files/config.ts'
import { fileError } from '../files/text.ts'
import type { FollowerOptions } from '../follow/settings.ts'
import { MPH } from '../geometry/units.ts'
import { PLANNERS } from '../highway/settings.ts'
import { PRESET_NAMES, SMOOTH_LEAST_SPEED } from '../lane/presets.ts'
import { speedKey } from '../lane/settings.ts'
import { resolveSettings, type Settings } from '../settings.ts'
import { SOLVERS } from '../solver/plan.ts'
import { say } from './terminal.ts'

export interface SettingsFlags {
  preset?: string
  solver?: string
  planner?: string
  latency?: number
  timeGap?: number
  wheelbase?: number
  steps?: number
  dt?: number
  speed?: number
  config?: string
  json?: boolean
}

export function numberFrom(low: number, high: number): (text: string) => number {
  return (text) => {
    const value = /\d/.test(text) ? Number(text) : Number.NaN
    if (value >= low && value <= high) return value
    throw new InvalidArgumentError(`Give a number from ${low} to ${high}.`)
  }
}

export function wholeNumberFrom(low: number, high: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= low && Number(text) <= high) return Number(text)
    throw new InvalidArgumentError(`Give a whole number from ${low} to ${high}.`)
  }
}

export const milliseconds = numberFrom(0, 2000)
export const seedOption = (): Option =>
  new Option('--seed <n>', 'seed of the random numbers').argParser(wholeNumberFrom(0, 2 ** 32 - 1)).default(1)

export function addLaneFlags(command: Command): Command {
  return addSolveFlags(
    command
      .addOption(new Option('--preset <name>', 'lane controller (default: steady)').choices(PRESET_NAMES))
      .option('--latency <ms>', 'delay to compensate (default: measured by steady and race, else 100)', milliseconds),
  )
}

export const addSolveFlags = (command: Command): Command =>
  command
    .option('--steps <n>', "N, the states in a plan (default: the controller's own)", wholeNumberFrom(2, 1000))
    .option('--dt <s>', "the time between them (default: the controller's own)", numberFrom(0.0001, 10))
    .addOption(new Option('--solver <name>', 'optimiser (default: auto)').choices(SOLVERS))

export const addHighwayFlags = (command: Command): Command =>
  command
    .addOption(new Option('--planner <name>', 'highway planner (default: lookahead)').choices(PLANNERS))
    .option('--time-gap <s>', 'highway: the least time gap to choose, ahead and behind', numberFrom(0, 5))

export function addCommonFlags(
  command: Command,
  speedIs = 'a cap, or the target of the lane presets classic, smooth, short and long',
): Command {
  return command
    .option('--speed <mph>', speedIs, numberFrom(1, 300))
    .option('--config <file>', 'settings as JSON; flags override them')
    .option('--json', 'print the result as JSON')
}

/** Commander gives a flag whose value was forgotten the next flag instead: `--record --json` would make such a file. */
export function refuseSwallowedFlags(command: Command): void {
  for (const option of command.options) {
    const value: unknown = command.getOptionValue(option.attributeName())
    if (typeof value === 'string' && /^--?[a-z]/.test(value)) {
      throw new InputError(`${option.flags} needs its value before ${quote(value)}. Start a file of that name with ./`)
    }
  }
}

export const forceOption = (): Option => new Option('--force', 'replace an output file that exists')

export const configFrom = ({ config }: SettingsFlags): Record<string, unknown> =>
  config === undefined ? {} : readConfig(config)

export const settingsFrom = (flags: SettingsFlags): Settings => overridesFrom(flags)()

/** The follower's defaults for the path at hand, given the wheelbase if the user has chosen one. */
type PathDefaults = (wheelbase?: number) => FollowerOptions

/** Reads the configuration file once. The result lays it and the flags over recorded settings, or over the defaults. */
export function overridesFrom(
  flags: SettingsFlags,
  file = configFrom(flags),
): (recorded?: Settings, pathDefaults?: PathDefaults) => Settings {
  const filePreset = isRecord(file.lane) ? file.lane.preset : undefined
  const fileCar = isRecord(file.path) && isRecord(file.path.car) ? file.path.car : {}
  const wheelbase = flags.wheelbase ?? (typeof fileCar.wheelbase === 'number' ? fileCar.wheelbase : undefined)
  return (recorded, pathDefaults) => {
    const preset = flags.preset ?? filePreset ?? recorded?.lane.preset
    if (flags.config !== undefined) checkConfig(flags.config, file, preset, filePreset)
    // One preset's weights mean nothing to another.
    const base = recorded && recorded.lane.preset === preset ? recorded.lane : {}
    const chosen = overlay(overlay(base, file.lane), { preset })
    const speed = flags.speed && flags.speed * MPH
    const { solver, steps, dt } = flags
    const solve = { solver, steps, dt, latency: flags.latency && flags.latency / 1000 }
    const lane = { ...solve, [speedKey(chosen)]: speed }
    const highway = overlay(overlay(recorded?.highway, file.highway), {
      planner: flags.planner,
      maxSpeed: speed,
      timeGap: flags.timeGap,
    })
    const follower = recorded?.path ?? pathDefaults?.(wheelbase)
    const path = follower && overlay(overlay(follower, file.path), { ...solve, maxSpeed: speed, car: { wheelbase } })
    const settings = resolveSettings({ lane: overlay(chosen, lane), highway, path })
    if (settings.lane.preset === 'smooth' && settings.lane.targetSpeed < SMOOTH_LEAST_SPEED && !recorded) {
      const least = Math.round(SMOOTH_LEAST_SPEED / MPH)
      say(`warning: smooth drifts off the road with a target under ${least} mph. It drives at under half its target.`)
    }
    return settings
  }
}

/** Checked by itself, so that its errors can name the file. */
function checkConfig(path: string, options: Record<string, unknown>, preset: unknown, own: unknown): void {
  if (own && own !== preset) {
    throw fileError(path, undefined, `It holds the settings of another preset than ${preset}. Leave out --preset.`)
  }
  try {
    resolveSettings(overlay({ lane: { preset } }, options))
  } catch (error) {
    throw error instanceof InputError ? fileError(path, undefined, error.message) : error
  }
}
