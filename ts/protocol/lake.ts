// The term 2 scene's frames and replies, to and from SI values. The simulator steers right for a positive number.
import type { Points } from '../geometry/frame.ts'
import { clamp, wrap } from '../geometry/scalar.ts'
import { DEGREE, MPH } from '../geometry/units.ts'
import type { Actuation, LaneObservation } from '../lane/types.ts'
import { asSingle, type Fields, localeFault, readNumber, readNumbers } from './fields.ts'
import { decodeEvent, encodeEvent } from './packet.ts'

const FULL_LOCK = 25 * DEGREE
const WAYPOINTS = 6
/** Each point costs the simulator an object. */
const MOST_DRAWN = 24
const NO_POINTS: Points = { x: [], y: [] }

export const isLakeFrame = (data: Fields): boolean => 'ptsx' in data || 'ptsy' in data || 'psi' in data

export function decodeLake(data: Fields): LaneObservation {
  const waypoints = { x: readNumbers(data, 'ptsx'), y: readNumbers(data, 'ptsy') }
  // A decimal comma splits each number in two. More waypoints with fractions come from some other, sound client.
  const isSplit = (values: number[]): boolean => values.length > WAYPOINTS && values.every(Number.isInteger)
  if (isSplit(waypoints.x) && isSplit(waypoints.y)) throw localeFault()
  return {
    waypoints,
    x: readNumber(data, 'x'),
    y: readNumber(data, 'y'),
    psi: readNumber(data, 'psi'),
    speed: readNumber(data, 'speed') * MPH,
    steering: -readNumber(data, 'steering_angle'),
    throttle: readNumber(data, 'throttle'),
  }
}

export function encodeSteer({ steering, throttle }: Actuation, plan = NO_POINTS, reference = NO_POINTS): string {
  if (!Number.isFinite(steering + throttle)) throw new Error('The command is not a number.')
  const [green, yellow] = [drawable(plan), drawable(reference)]
  return encodeEvent('steer', {
    steering_angle: rounded(clamp(-steering / FULL_LOCK, -1, 1), 1e6),
    throttle: rounded(clamp(throttle, -1, 1), 1e6),
    mpc_x: green.x,
    mpc_y: green.y,
    next_x: yellow.x,
    next_y: yellow.y,
  })
}

const rounded = (value: number, parts: number): number => Math.round(value * parts) / parts

/** Thinned, rounded to a millimetre, and without points too far off to draw. */
function drawable({ x, y }: Points): Points {
  const kept: Points = { x: [], y: [] }
  for (let i = 0; i < x.length; i += Math.ceil(x.length / MOST_DRAWN)) {
    if (!(Math.abs(x[i]) + Math.abs(y[i]) < 1e6)) continue
    kept.x.push(rounded(x[i], 1e3))
    kept.y.push(rounded(y[i], 1e3))
  }
  return kept
}

/** The simulator's side: a frame as it would send it. */
export function encodeLakeFrame({ waypoints, x, y, psi, speed, steering, throttle }: LaneObservation): string {
  return encodeEvent('telemetry', {
    ptsx: waypoints.x.map(asSingle),
    ptsy: waypoints.y.map(asSingle),
    psi_unity: asSingle(wrap(Math.PI / 2 - psi, 2 * Math.PI)),
    psi: asSingle(wrap(psi, 2 * Math.PI)),
    x: asSingle(x),
    y: asSingle(y),
    steering_angle: asSingle(-steering),
    throttle: asSingle(throttle),
    speed: asSingle(speed / MPH),
  })
}

/** The simulator's side: what a reply tells the car to do. */
export function decodeSteer(reply: string): Actuation {
  const data = decodeEvent(reply) ?? {}
  return { steering: -readNumber(data, 'steering_angle') * FULL_LOCK, throttle: readNumber(data, 'throttle') }
}
