// Refuses a road that the lanes do not fit, and closures or a goal that do not lie on it.
import { InputError, quote } from '../common/errors.ts'
import { Road } from '../geometry/road.ts'
import type { HighwaySettings } from './settings.ts'

/** m between the places at which a road's bends are measured, unless it is so long that they would be too many. */
const SPACING = 0.5
const MOST_SAMPLES = 200_000

const tightestBends = new WeakMap<Road, { s: number; radius: number }>()

/** The lanes lie to the right of the road's line, so only a right-hand bend can fold them. */
function tightestRightBend(road: Road): { s: number; radius: number } {
  const bend = tightestBends.get(road) ?? { s: 0, radius: Infinity }
  if (tightestBends.has(road)) return bend
  for (let s = 0; s < road.length; s += Math.max(SPACING, road.length / MOST_SAMPLES)) {
    const radius = -1 / road.curvature(s)
    if (radius > 0 && radius < bend.radius) Object.assign(bend, { s, radius })
  }
  tightestBends.set(road, bend)
  return bend
}

/** Throws an InputError that names the place or the option. */
export function checkRoad(road: Road, { lanes, laneWidth, closures, goal }: HighwaySettings): void {
  if (!(road instanceof Road)) throw new InputError(`The road must be a new Road({ x, y }), but is ${quote(road)}.`)
  const { s, radius } = tightestRightBend(road)
  if (radius <= lanes * laneWidth) {
    const { x, y } = road.toMap(s, 0)
    throw new InputError(
      `The lanes fold over at s = ${s.toFixed(0)} m (x ${x.toFixed(0)}, y ${y.toFixed(0)}): the road bends right with a ` +
        `radius of ${radius.toFixed(1)} m, and its lanes are ${+(lanes * laneWidth).toFixed(2)} m wide in all. ` +
        'Ease the bend, or use fewer or narrower lanes.',
    )
  }
  const places = closures.map(({ from }, i) => ({ field: `closures.${i}.from`, place: from }))
  if (goal) places.push({ field: 'goal.s', place: goal.s })
  // The road's length is a sum of rounded pieces, and its nominal end is on it.
  const outside = places.find(({ place }) => place > road.length + SPACING)
  if (!outside) return
  const range = `from 0 to ${road.length.toFixed(0)} m`
  throw new InputError(`${outside.field} must be on the road, ${range}, but is ${outside.place}.`)
}
