// Finds the bends that a car cannot steer.
import { wrapAngle } from '../geometry/scalar.ts'
import type { Vehicle } from '../geometry/vehicle.ts'
import type { Route } from './route.ts'
import { leastRadius } from './speed-profile.ts'
import type { TightBend } from './types.ts'

/** A bend is measured over this many wheelbases, at up to this many places between two points. */
const WINDOW = 0.5
const MOST_LOOKS = 16
const MOST_REPORTED = 100

/** The tightest place of each such bend, in driving order. */
export function findTightBends(route: Route, car: Vehicle): TightBend[] {
  const least = leastRadius(car)
  const window = WINDOW * car.wheelbase
  const bends: TightBend[] = []
  for (const { curve, points, along } of route.runs) {
    const { knots } = curve
    let lastTight = Number.NEGATIVE_INFINITY
    for (let i = 0; i + 1 < knots.length && bends.length < MOST_REPORTED; i++) {
      const gap = knots[i + 1] - knots[i]
      const looks = Math.min(MOST_LOOKS, Math.ceil((2 * gap) / window))
      for (let k = 0; k < looks; k++) {
        const s = knots[i] + (gap * k) / looks
        const turn = Math.abs(wrapAngle(curve.heading(s + window / 2) - curve.heading(s - window / 2)))
        const radius = (window * curve.stretch(s)) / turn
        if (radius >= least) continue
        const isSameBend = s - lastTight < 2 * car.wheelbase
        lastTight = s
        if (isSameBend && radius >= bends[bends.length - 1].radius) continue
        if (isSameBend) bends.pop()
        const { x, y } = curve.at(s)
        const message =
          `The bend ${(along + s).toFixed(1)} m along the path, at ${x.toFixed(2)}, ${y.toFixed(2)}, has a radius of ` +
          `${radius.toPrecision(2)} m, but the car turns no tighter than ${least.toPrecision(2)} m. It will run wide there.`
        bends.push({ point: points[curve.pointBefore(s)], along: along + s, x, y, radius, leastRadius: least, message })
      }
    }
  }
  return bends
}
