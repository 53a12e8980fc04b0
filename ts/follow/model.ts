// The follower's control problem: the car of single-track.ts in the coordinates of the path, along the stations of
// stations.ts. Offsets, headings and speeds are those of the direction of travel.
import type { Model } from '../model/types.ts'

/** One value a step. See stations.ts. */
export const STATION_PARAMETERS = [
  'duration',
  'pace',
  'pathTurn',
  'bend',
  'lead',
  'frontSoftness',
  'rearSoftness',
  'targetSpeed',
  'targetSteering',
  'mostRate',
  'leastPush',
  'mostPush',
  'share',
  'effort',
] as const

const CAR_PARAMETERS = [
  'direction',
  'cycle',
  'interval',
  'size',
  'wheelbase',
  'rearAxle',
  'maxSteering',
  'maxLateral',
  'steeringGain',
  'steeringBias',
  'crab',
  'slip',
  'slipLag',
  'understeer',
  'yawLag',
  'rackLag',
  'offsetWeight',
  'headingWeight',
  'speedWeight',
  'lateralAccelerationWeight',
  'steeringWeight',
  'accelerationWeight',
  'steeringChangeWeight',
  'accelerationChangeWeight',
] as const

export type StationParameters = Record<(typeof STATION_PARAMETERS)[number], Float64Array>
export type CarParameters = Record<(typeof CAR_PARAMETERS)[number], number>

/** Half a step by backward Euler, from the values that end in `from` to those that end in `to`. */
const halfStep = (from: string, to: string, asked: string): Record<string, string> => ({
  [`wheels${to}`]: `wheels${from} + (${asked} - wheels${from}) * half / (rackLag + half)`,
  [`kept${to}`]: `load${from} * slipSteps / (slipSteps + 1 / rearSoftness)`,
  [`curvature${to}`]: `(wheelbase * yawSteps * curvature${from} + steeringGain * tan(wheels${to}) + steeringBias - balance * kept${to}) / resistance`,
  [`load${to}`]: `kept${to} + perCurvature * curvature${to}`,
  [`slipAngle${to}`]: `atan(rearAxle * curvature${to} - slip * load${to}) + crab`,
  [`turn${to}`]: `pace * half * curvature${to} / sqrt(1 + (rearAxle * curvature${to})^2)`,
  [`heading${to}`]: `heading${from} + turn${to} - pathTurn * (1 + bend * offset) / 2`,
  [`offset${to}`]: `offset${from} + direction * pace * half * sin((heading${from} + heading${to}) / 2 + slipAngle${to})`,
})

export const FOLLOWER_MODEL: Omit<Model, 'steps'> = {
  states: ['offset', 'heading', 'command', 'wheels', 'curvature', 'load', 'speed'],
  controls: { steeringRate: ['-mostRate', 'mostRate'], acceleration: ['leastPush', 'mostPush'] },
  // Each step has a duration of its own.
  dt: 1,
  parameters: Object.fromEntries([...STATION_PARAMETERS, ...CAR_PARAMETERS].map((name) => [name, 1])),
  let: {
    half: 'duration / 2',
    slipSteps: 'slipLag * slip * abs(pace) / half',
    yawSteps: 'yawLag * frontSoftness * abs(pace) / half',
    perCurvature: 'pace * abs(pace) / (slipSteps + 1 / rearSoftness)',
    balance: '(slip + understeer) * frontSoftness / rearSoftness - slip',
    resistance: 'max(wheelbase * (1 + yawSteps) + balance * perCurvature, wheelbase / 4)',
    slipAngle: 'atan(rearAxle * curvature - slip * load) + crab',
    // Within a step that is longer than a cycle, the commands go up in stairs.
    ...halfStep('', '1', 'command + steeringRate * max(cycle, (half + cycle) / 2)'),
    ...halfStep('1', '2', 'command + steeringRate * min(duration, (3 * half + cycle) / 2)'),
    // Slip that comes at once would let the solver meet the limit by flicking the wheel, so only a real tyre's counts.
    sideways: '(speed + acceleration * half) * (turn1 + turn2 + slipLag * (slipAngle2 - slipAngle)) / duration',
    // Backwards, holding the course alone would let the body swing out, as a trailer's does.
    angle: 'heading + (1 + direction) / 2 * slipAngle + lead',
  },
  next: {
    offset: 'offset2',
    heading: 'heading2',
    command: 'command + steeringRate * duration',
    wheels: 'wheels2',
    curvature: 'curvature2',
    load: 'load2',
    speed: 'speed + acceleration * duration',
  },
  costs: {
    offset: 'offsetWeight * share / size^2 * offset^2',
    heading: 'headingWeight * share * effort * angle^2',
    speed: 'speedWeight * share / size * (speed - targetSpeed)^2',
    lateralAcceleration: 'lateralAccelerationWeight * share * sideways^2',
    steering: 'steeringWeight * share * effort * (command + steeringRate * duration - targetSteering)^2',
    acceleration: 'accelerationWeight * share * acceleration^2',
    steeringChange: 'steeringChangeWeight * share * effort * interval^2 * steeringRate^2',
    accelerationChange: 'accelerationChangeWeight * (acceleration - prev(acceleration))^2',
  },
  limits: {
    steering: '-maxSteering <= command <= maxSteering',
    lateralAcceleration: '-maxLateral <= sideways <= maxLateral',
  },
}
