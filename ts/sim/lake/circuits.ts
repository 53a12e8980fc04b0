// The built-in circuits. Each is a polygon whose corners are rounded, so it closes exactly.
import { mix, norm, wrapAngle } from '../../geometry/scalar.ts'
import type { Track } from '../../geometry/track.ts'

/** x, y and the radius of the bend there, in m. */
type Corner = readonly [number, number, number]

// biome-ignore format: one circuit a row is easier to compare
const CORNERS = {
  /** Sweeping bends round a lake, with one inlet. */
  lakeside: [[330, 0, 55], [370, 150, 42], [250, 235, 60], [160, 140, 45], [50, 215, 50], [-75, 165, 60], [-60, 0, 48]],
  /** Switchbacks and a chicane. */
  hairpins: [[260, 0, 12], [260, 26, 12], [90, 40, 11], [90, 64, 11], [230, 85, 14], [230, 150, 25], [130, 150, 16], [112, 172, 16], [-40, 172, 30], [-40, 0, 18]],
  /** A figure of eight, which crosses itself. */
  eight: [[150, 80, 45], [250, 0, 60], [150, -80, 45], [-150, 80, 45], [-250, 0, 60], [-150, -80, 45]],
  /** Two long straights for top speed. */
  oval: [[560, 0, 90], [560, 190, 90], [-90, 190, 90], [-90, 0, 90]],
} satisfies Record<string, Corner[]>

export type CircuitName = keyof typeof CORNERS
export const CIRCUIT_NAMES = Object.keys(CORNERS) as CircuitName[]
export const isCircuitName = (name: string): name is CircuitName => Object.hasOwn(CORNERS, name)

/** Waypoints lie about this far apart, in m, as they do in Udacity's scene. */
const SPACING_ON_STRAIGHTS = 20
const spacingInBend = (radius: number): number => Math.min(15, Math.sqrt(3.5 * radius))

export function builtInCircuit(name: CircuitName): Track {
  const corners: readonly Corner[] = CORNERS[name]
  const bends = corners.map((corner, i) =>
    bendAt(corners.at(i - 1) ?? corner, corner, corners[(i + 1) % corners.length]),
  )
  const track: Track = { x: [], y: [] }
  bends.forEach((bend, i) => {
    const [fromX, fromY] = bends.at(i - 1)?.at(-1) ?? bend[0]
    const [toX, toY] = bend[0]
    const length = norm(toX - fromX, toY - fromY)
    // Bends that almost touch share a waypoint.
    const pieces = length < 4 ? 0 : Math.ceil(length / SPACING_ON_STRAIGHTS)
    const straight = Array.from({ length: pieces }, (_, k) => [
      mix(fromX, toX, k / pieces),
      mix(fromY, toY, k / pieces),
    ])
    for (const [x, y] of [...straight, ...bend.slice(0, -1)]) {
      track.x.push(x)
      track.y.push(y)
    }
  })
  return track
}

/** Points on the arc that rounds a corner, from where it leaves one side to where it meets the next. */
function bendAt([fromX, fromY]: Corner, [x, y, radius]: Corner, [toX, toY]: Corner): number[][] {
  const entry = Math.atan2(y - fromY, x - fromX)
  const turn = wrapAngle(Math.atan2(toY - y, toX - x) - entry)
  const toLeft = Math.sign(turn) * radius
  const early = radius * Math.abs(Math.tan(turn / 2))
  const centreX = x - early * Math.cos(entry) - toLeft * Math.sin(entry)
  const centreY = y - early * Math.sin(entry) + toLeft * Math.cos(entry)
  const pieces = Math.ceil((radius * Math.abs(turn)) / spacingInBend(radius))
  return Array.from({ length: pieces + 1 }, (_, k) => {
    const heading = entry + (turn * k) / pieces
    return [centreX + toLeft * Math.sin(heading), centreY - toLeft * Math.cos(heading)]
  })
}
