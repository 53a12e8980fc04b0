// What is plotted in each scene, and in which units.
import { DEGREE, MPH } from '../../geometry/units.ts'
import type { Sample, SceneName } from '../api.ts'

export type Quantity = keyof Sample

export interface Chart {
  title: string
  unit: string
  /** One of that unit, in SI units. */
  per: number
  digits: number
  /** The scale covers at least this, so that noise does not look like a swerve. */
  least: [number, number]
  quantity: Quantity
  /** A dashed second line. */
  second?: { name: string; quantity: Quantity }
  /** For values whose rare peaks would flatten the rest. */
  isLogarithmic?: boolean
}

const chart = (title: string, unit: string, quantity: Quantity, digits: number, reach: number): Chart => ({
  title,
  unit,
  per: 1,
  digits,
  least: [-reach, reach],
  quantity,
})

const SPEED: Chart = {
  ...chart('Speed', 'mph', 'speed', 1, 0),
  per: MPH,
  least: [0, 50],
  second: { name: 'target', quantity: 'targetSpeed' },
}
const SPEED_IN_SI: Chart = { ...SPEED, unit: 'm/s', per: 1, digits: 2, least: [0, 1] }
const OFFSET = chart('Offset', 'm left', 'offset', 2, 0.5)
export const STEERING: Chart = { ...chart('Steering', '° left', 'steering', 1, 2), per: DEGREE }
const ALONG = chart('Acceleration', 'm/s²', 'acceleration', 1, 2)
export const ACROSS = chart('Cornering', 'm/s² left', 'lateralAcceleration', 1, 2)
const ALONG_AND_ACROSS: Chart = { ...ALONG, second: { name: 'sideways', quantity: 'lateralAcceleration' } }
const LANE: Chart = {
  ...chart('Lane', 'from the left', 'lane', 0, 0),
  least: [0, 2],
  second: { name: 'target', quantity: 'targetLane' },
}
const CONTROL_STEP: Chart = {
  ...chart('Control step', 'µs', 'microseconds', 0, 0),
  least: [10, 1000],
  isLogarithmic: true,
}

/** The first of each is the speed. Udacity's highway car follows points, so it has neither steering nor pedals. */
export const CHARTS: Record<SceneName, Chart[]> = {
  lake: [SPEED, OFFSET, STEERING, chart('Throttle', '−1 to 1', 'pedal', 2, 1), ALONG_AND_ACROSS, CONTROL_STEP],
  highway: [SPEED, OFFSET, LANE, ALONG, ACROSS, CONTROL_STEP],
  path: [
    SPEED_IN_SI,
    { ...OFFSET, digits: 3, least: [-0.05, 0.05] },
    STEERING,
    chart('Pedal', 'm/s²', 'pedal', 2, 1),
    ALONG_AND_ACROSS,
    CONTROL_STEP,
  ],
}

/** For the car with tyres. */
export const STEERED_HIGHWAY = [SPEED, OFFSET, LANE, STEERING, ALONG_AND_ACROSS, CONTROL_STEP]

/** In the chart's unit. */
export function valueIn({ per, isLogarithmic }: Chart, value: number | undefined): number | null {
  if (value === undefined) return null
  return isLogarithmic ? Math.max(1, value / per) : value / per
}

export const textIn = (chart: Chart, value: number | undefined): string =>
  valueIn(chart, value)
    ?.toFixed(chart.digits)
    .replace(/^-(?=[0.]+$)/, '') ?? '–'
