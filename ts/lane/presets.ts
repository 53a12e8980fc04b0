import { MPH } from '../geometry/units.ts'
import { MPC_DEFAULTS, type MpcSettings } from '../solver/mpc-options.ts'
import { PATH_DEFAULTS, type PathMpcSettings } from '../solver/path-options.ts'

/** The settings of the four published presets, which fit a cubic to the waypoints. */
export interface PublishedSettings extends MpcSettings {
  preset: 'smooth' | 'short' | 'long' | 'classic'
  /** The delay to compensate, from 0 to 2 s. Default 0.1. */
  latency: number
  /** How to compensate it. See docs/methods.md. */
  compensation: 'project' | 'substep' | 'ahead'
}

/** The settings of `steady` and `race`, which learn the track and the car. */
export interface AdaptiveSettings extends PathMpcSettings {
  preset: 'steady' | 'race'
  /** The delay to compensate, from 0 to 2 s. Default `null`: measure it from the observations. */
  latency: number | null
  /** From 0 to 200 m/s. Default 60. */
  maxSpeed: number
  /** The sideways acceleration to plan with before the car has shown its grip, from 0.1 to 1,000 m/s². */
  firstGrip: number
  /** The most to plan with once it has, from 0.1 to 1,000 m/s². */
  maxGrip: number
  /** Whether to use the whole corridor once the lap is known. */
  racingLine: boolean
}

export type LaneSettings = PublishedSettings | AdaptiveSettings
export type PresetName = LaneSettings['preset']

export const PRESET_NAMES = ['steady', 'race', 'classic', 'smooth', 'short', 'long'] as const

/** Under this target, in m/s, the weights of `smooth` let the car drift off the road. */
export const SMOOTH_LEAST_SPEED = 80 * MPH

const classic: PublishedSettings = { preset: 'classic', latency: 0.1, compensation: 'project', ...MPC_DEFAULTS }

const steady: AdaptiveSettings = {
  preset: 'steady',
  latency: null,
  maxSpeed: 60,
  firstGrip: 7,
  maxGrip: 14,
  racingLine: false,
  ...PATH_DEFAULTS,
}

// No write-up gives its target speed, and those of `short` and `classic` give no weights: these were found by measuring.
export const PRESETS: Record<PresetName, LaneSettings> = {
  steady,
  race: {
    ...steady,
    preset: 'race',
    firstGrip: 9,
    maxGrip: 21,
    racingLine: true,
    limits: { ...steady.limits, lateralAcceleration: 24 },
  },
  classic,
  smooth: {
    ...classic,
    preset: 'smooth',
    compensation: 'substep',
    steps: 40,
    dt: 0.025,
    targetSpeed: 100 * MPH,
    weights: {
      ...classic.weights,
      cte: 1,
      heading: 1,
      speed: 1,
      steering: 1200,
      acceleration: 60,
      steeringChange: 800,
      accelerationChange: 40,
    },
  },
  short: {
    ...classic,
    preset: 'short',
    compensation: 'ahead',
    steps: 15,
    dt: 0.05,
    weights: { ...classic.weights, cteChange: 100, headingChange: 300 },
  },
  long: {
    ...classic,
    preset: 'long',
    dt: 0.25,
    targetSpeed: 35 * MPH,
    weights: {
      ...classic.weights,
      cte: 2000,
      heading: 2000,
      speed: 3,
      steering: 40,
      acceleration: 20,
      steeringChange: 1000,
      accelerationChange: 100,
    },
  },
}
