// The settings that a search or a sweep may turn.
import { clamp } from '../geometry/scalar.ts'
import { isAdaptive, type LaneSettings, resolveLaneSettings } from '../lane/settings.ts'

export interface Knob {
  /** As a configuration file spells it, such as `dt` or `weights.cte`. */
  name: string
  start: number
  /** One unit of the search multiplies the value by this. */
  stride: number
  low: number
  high: number
}

/** No weight moves further than this factor from where it starts. */
const WEIGHT_REACH = 100
const LARGEST_WEIGHT = 1e12
const DIGITS = 3

/** A weight of zero is a term that the preset does without, and stays zero. */
export function knobsOf(lane: LaneSettings, isSpeedFixed = false): Knob[] {
  const knob = (name: string, start: number, stride: number, low: number, high: number): Knob => ({
    name,
    start,
    stride,
    low: Math.min(low, start),
    high: Math.max(high, start),
  })
  // `steady` and `race` take their speed from the grip that they plan with.
  const pace = isAdaptive(lane)
    ? [
        knob('firstGrip', lane.firstGrip, 1.1, 2, 12),
        knob('maxGrip', lane.maxGrip, 1.15, 2, lane.limits.lateralAcceleration),
      ]
    : isSpeedFixed
      ? []
      : [knob('targetSpeed', lane.targetSpeed, 1.15, 2, 100)]
  const weights = Object.entries(lane.weights).map(([name, start]: [string, number]) =>
    knob(`weights.${name}`, start, 2, start / WEIGHT_REACH, Math.min(LARGEST_WEIGHT, start * WEIGHT_REACH)),
  )
  const horizon = [knob('steps', lane.steps, 1.2, 5, 25), knob('dt', lane.dt, 1.2, 0.02, 0.3)]
  return [...pace, ...horizon, ...weights].filter(({ start }) => start > 0)
}

/** The values at a point of the search, rounded so that the file that is written holds what was tried. */
export function valuesAt(knobs: Knob[], point: number[]): Record<string, number> {
  const valueAt = ({ name, start, stride, low, high }: Knob, i: number): [string, number] => {
    const value = start * stride ** point[i]
    return [name, clamp(name === 'steps' ? Math.round(value) : Number(value.toPrecision(DIGITS)), low, high)]
  }
  return Object.fromEntries(knobs.map(valueAt))
}

export function withValues(lane: LaneSettings, values: Record<string, number>): LaneSettings {
  const weights: Record<string, number> = { ...lane.weights }
  const options: Record<string, unknown> = { ...lane, weights }
  for (const [name, value] of Object.entries(values)) {
    const [outer, inner] = name.split('.')
    if (inner) weights[inner] = value
    else options[outer] = value
  }
  return resolveLaneSettings(options)
}

export function readKnob(lane: LaneSettings, name: string): number {
  const [outer, inner] = name.split('.')
  return new Map(Object.entries(inner ? lane.weights : lane)).get(inner ?? outer)
}
