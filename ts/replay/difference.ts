// How far two replies to one frame are apart, in what moves the car. The lines that the simulator draws do not count.
import { norm } from '../geometry/scalar.ts'
import { type Fields, FrameError, readNumber, readNumbers } from '../protocol/fields.ts'
import { decodeEvent } from '../protocol/packet.ts'

/** The controls as they are sent (from −1 to 1 on the lake, else in SI units), and the paths' largest distance in m. */
export interface Gaps {
  steering: number
  throttle: number
  acceleration: number
  path: number
}

/** Processors differ in fused multiply-add, so the last digits of a solve do too. */
export const TOLERANCE: Gaps = { steering: 1e-4, throttle: 1e-4, acceleration: 1e-3, path: 1e-3 }
export const NO_GAPS: Gaps = { steering: 0, throttle: 0, acceleration: 0, path: 0 }
export const GAP_NAMES = ['steering', 'throttle', 'acceleration', 'path'] as const

export interface Comparison extends Gaps {
  /** What differs beyond the tolerance, in words. */
  difference?: string
}

export function compareReplies(recorded: string, replayed: string): Comparison {
  if (recorded === replayed) return NO_GAPS
  try {
    const [then, now] = [decodeEvent(recorded) ?? {}, decodeEvent(replayed) ?? {}]
    if ('steering_angle' in now) return compareControls(then, now, LAKE_CONTROLS)
    return 'acceleration' in now ? compareControls(then, now, DRIVE_CONTROLS) : comparePaths(then, now)
  } catch (error) {
    if (!(error instanceof FrameError)) throw error
    return { ...NO_GAPS, difference: 'the replies are of different kinds' }
  }
}

/** Each control's name, and its key in a reply. */
const LAKE_CONTROLS = [
  ['steering', 'steering_angle'],
  ['throttle', 'throttle'],
] as const
const DRIVE_CONTROLS = [
  ['steering', 'steering'],
  ['acceleration', 'acceleration'],
] as const

function compareControls(
  then: Fields,
  now: Fields,
  controls: typeof LAKE_CONTROLS | typeof DRIVE_CONTROLS,
): Comparison {
  const gaps = { ...NO_GAPS }
  const words: string[] = []
  for (const [name, key] of controls) {
    const [before, after] = [readNumber(then, key), readNumber(now, key)]
    gaps[name] = Math.abs(after - before)
    if (gaps[name] > TOLERANCE[name]) words.push(`${name} was ${before.toFixed(4)}, is ${after.toFixed(4)}`)
  }
  return { ...gaps, difference: words.join('; ') || undefined }
}

function comparePaths(then: Fields, now: Fields): Comparison {
  const [before, after] = [then, now].map((data) => ({
    x: readNumbers(data, 'next_x'),
    y: readNumbers(data, 'next_y'),
  }))
  const shared = Math.min(before.x.length, before.y.length, after.x.length)
  let path = 0
  for (let i = 0; i < shared; i++) path = Math.max(path, norm(after.x[i] - before.x[i], after.y[i] - before.y[i]))
  if (path > TOLERANCE.path) return { ...NO_GAPS, path, difference: `the paths are up to ${path.toFixed(3)} m apart` }
  const isSameLength = before.x.length === after.x.length && before.y.length === after.y.length
  return {
    ...NO_GAPS,
    path,
    difference: isSameLength ? undefined : `the path had ${before.x.length} points, has ${after.x.length}`,
  }
}
