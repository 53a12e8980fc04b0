// Takes the rounding and the noise out of close points, by Whittaker's smoother: least squares with a penalty on the
// third derivative. The penalty is eased wherever it would move a point by more than the noise, so real corners stay.
import { BandedQuadratic, variableOf } from './banded-qp.ts'
import type { Points } from './frame.ts'
import { norm } from './scalar.ts'
import { gapBetween, turnAt, usualGap } from './thinning.ts'

/** Fewer points than this say too little about their noise. */
const FEWEST_POINTS = 12
/** In 1/m. Noise that bends the line less than this, a radius of 10 km, is left in. */
const HARMLESS_CURVATURE = 1e-4
/** In m. Roughness up to the first is taken for noise, and covers rounding to 1 cm. Up to the second, only if it is plain. */
const SMALL_NOISE = 0.004
const LARGEST_NOISE = 0.3
/** Noise is plain among this many points, no further apart than this in m, that zigzag far more than they turn. */
const PLAIN = { points: 30, gap: 3, stride: 4, zigzag: 2 }
/** A point may move by this many standard deviations of the noise. */
const TOLERANCE = 3.5
/** Points nearer than this many standard deviations can be out of order. */
export const LEAST_GAP_IN_NOISE = 12
/** The smoothing reaches over at most this many gaps, which keeps its equations well conditioned. */
const MOST_GAPS = 40
const EASING = 0.6
const MOST_PASSES = 12

/** The standard deviation of the points' noise, in m, or 0 if it makes no bends to speak of. */
export function noiseOf(points: Points): number {
  const count = points.x.length
  if (count < FEWEST_POINTS) return 0
  const gap = usualGap(points)
  const isHarmless = (noise: number): boolean => (Math.sqrt(6) * noise) / gap ** 2 < HARMLESS_CURVATURE
  if (gap > PLAIN.gap && isHarmless(SMALL_NOISE)) return 0
  const along = distancesAlong(points, false)
  const misfits: number[] = []
  const factors = [0, 0, 0, 0, 0]
  for (let i = 0; i + 4 < count; i++) {
    // A fourth difference is blind to any cubic, so on a smooth line it sees only the noise.
    dividedDifference(along, i, factors)
    let [x, y, squares] = [0, 0, 0]
    for (let k = 0; k < 5; k++) {
      x += factors[k] * (points.x[i + k] - points.x[i])
      y += factors[k] * (points.y[i + k] - points.y[i])
      squares += factors[k] ** 2
    }
    misfits.push(norm(x, y) / Math.sqrt(squares))
  }
  const rms = (most: number): number =>
    Math.sqrt(misfits.reduce((sum, misfit) => sum + Math.min(misfit, 3 * most) ** 2, 0) / misfits.length)
  let noise = Math.min(rms(SMALL_NOISE), SMALL_NOISE)
  if (isHarmless(noise)) return 0
  if (count >= PLAIN.points && gap <= PLAIN.gap && turning(points, 1) > PLAIN.zigzag * turning(points, PLAIN.stride)) {
    noise = Math.min(rms(rms(LARGEST_NOISE)), LARGEST_NOISE)
  }
  // Along an axis, rounded points show their rounding only now and then.
  const grid = [0.01, 0.001].find((step) => isOnGrid(points.x, step) && isOnGrid(points.y, step)) ?? 0
  return Math.max(noise, grid / Math.sqrt(12))
}

export function denoise(points: Points, closed: boolean, noise: number): Points {
  const count = points.x.length
  if (count < FEWEST_POINTS) return points
  const along = distancesAlong(points, closed)
  const spans = closed ? count : count - 3
  const gapAt = (i: number): number => (along[i + 3] - along[i]) / 3
  const widest = Math.sqrt(noise / HARMLESS_CURVATURE)
  const reaches = Array.from({ length: spans }, (_, i) => Math.min(widest, MOST_GAPS * gapAt(i)))
  const [factors, variables] = [
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ]
  const shiftsOf = (values: number[]): number[] => {
    const quadratic = new BandedQuadratic(count, closed ? 6 : 3)
    for (let i = 0; i < count; i++) quadratic.addSquare(0, [i], [1])
    for (let i = 0; i < spans; i++) {
      dividedDifference(along, i, factors)
      let roughness = 0
      for (let k = 0; k < 4; k++) {
        factors[k] *= 6 * reaches[i] ** 3
        variables[k] = variableOf((i + k) % count, count, closed)
        roughness += factors[k] * (values[(i + k) % count] - values[i])
      }
      quadratic.addSquare(roughness, variables, factors)
    }
    const solution = quadratic.minimise()
    return values.map((_, i) => solution[variableOf(i, count, closed)])
  }

  for (let pass = 1; ; pass++) {
    const [dx, dy] = [shiftsOf(points.x), shiftsOf(points.y)]
    const eased = new Set<number>()
    for (let i = 0; i < count; i++) {
      if (norm(dx[i], dy[i]) <= TOLERANCE * noise) continue
      const span = Math.min(i, spans - 1)
      const around = 3 + Math.ceil(reaches[span] / gapAt(span))
      for (let k = i - around; k < i + around; k++) eased.add(closed ? (k + MOST_GAPS * count) % count : k)
    }
    if (eased.size === 0 || pass === MOST_PASSES) {
      return { x: points.x.map((x, i) => x + dx[i]), y: points.y.map((y, i) => y + dy[i]) }
    }
    for (const i of eased) if (i >= 0 && i < spans) reaches[i] *= EASING
  }
}

/** The distance to each point. On a loop it runs on for three points of the next lap. */
function distancesAlong(points: Points, closed: boolean): number[] {
  const count = points.x.length
  const along = [0]
  for (let i = 1; i < (closed ? count + 3 : count); i++) {
    along.push(along[i - 1] + gapBetween(points, (i - 1) % count, i % count))
  }
  return along
}

/** Fills `factors` with the weights of the divided difference over the places from `first` on. */
function dividedDifference(along: number[], first: number, factors: number[]): void {
  for (let k = 0; k < factors.length; k++) {
    let product = 1
    for (let j = 0; j < factors.length; j++) if (j !== k) product *= along[first + k] - along[first + j]
    factors[k] = 1 / product
  }
}

/** The sum of the sizes of the turns, through every `stride`th point. */
function turning(points: Points, stride: number): number {
  let sum = 0
  for (let i = stride; i + stride < points.x.length; i += stride) {
    sum += Math.abs(turnAt(points, i - stride, i, i + stride))
  }
  return sum
}

const isOnGrid = (values: number[], step: number): boolean =>
  values.every((value) => Math.abs((value - values[0]) / step - Math.round((value - values[0]) / step)) < 1e-3)
