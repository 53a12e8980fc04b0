// The simulator's side of the highway scene: what it measures becomes a frame, and a reply becomes a path.
import { isRecord } from '../common/options.ts'
import type { Drive } from '../follow/types.ts'
import type { Points } from '../geometry/frame.ts'
import { wrap } from '../geometry/scalar.ts'
import { DEGREE, MPH } from '../geometry/units.ts'
import type { HighwayTelemetry, SensedCar } from '../highway/types.ts'
import { asSingle, FrameError, readNumber } from './fields.ts'
import { readPath } from './highway.ts'

const EVENT_PREFIX = '42'

/** A whole telemetry frame, in single precision with seven digits. The faults are those that the telemetry holds. */
export function encodeHighwayFrame(telemetry: HighwayTelemetry): string {
  const data = {
    x: asSingle(telemetry.x),
    y: asSingle(telemetry.y),
    yaw: asSingle(wrap(telemetry.psi / DEGREE, 360)),
    speed: asSingle(telemetry.speed / MPH),
    s: asSingle(telemetry.s),
    d: asSingle(telemetry.d),
    previous_path_x: telemetry.previousPath.x.map(asSingle),
    previous_path_y: telemetry.previousPath.y.map(asSingle),
    end_path_s: asSingle(telemetry.pathEnd.s),
    end_path_d: asSingle(telemetry.pathEnd.d),
    time: telemetry.time,
    sensor_outlines: telemetry.cars.some(({ length }) => length) ? telemetry.cars.map(outlineOf) : undefined,
    sensor_fusion: telemetry.cars.map(({ id, x, y, vx, vy, s, d }) => [id, x, y, vx, vy, s, d].map(asSingle)),
  }
  return EVENT_PREFIX + JSON.stringify(['telemetry', data])
}

const outlineOf = ({ length, width, psi }: SensedCar): number[] | null =>
  length && width && psi !== undefined ? [length, width, psi / DEGREE].map(asSingle) : null

/** The path in a control reply, rounded as the simulator reads it. Throws a FrameError if the simulator could not. */
export function decodeControl(reply: string): { path: Points; drive?: Drive } {
  const event = parseEvent(reply)
  if (!Array.isArray(event) || event[0] !== 'control' || !isRecord(event[1])) {
    throw new FrameError('reply', 'A reply to a highway frame must be 42["control",{"next_x":[…],"next_y":[…]}].')
  }
  const { x, y } = readPath(event[1], 'next_x', 'next_y')
  const path = { x: x.map(asSingle), y: y.map(asSingle) }
  if (!('steering' in event[1])) return { path }
  return {
    path,
    drive: { steering: readNumber(event[1], 'steering'), acceleration: readNumber(event[1], 'acceleration') },
  }
}

function parseEvent(reply: string): unknown {
  try {
    return reply.startsWith(EVENT_PREFIX) ? JSON.parse(reply.slice(EVENT_PREFIX.length)) : undefined
  } catch {
    return undefined
  }
}
