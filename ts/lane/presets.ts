import { MPH } from '../geometry/units.ts'
import { MPC_DEFAULTS } from '../solver/mpc-options.ts'
import { PATH_DEFAULTS } from '../solver/path-options.ts'
import type { AdaptiveSettings, LaneSettings, PresetName, PublishedSettings } from './settings.ts'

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
