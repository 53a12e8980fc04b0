// Which two columns hold the position, where no name says so.
import { closesLoop } from '../../geometry/loop.ts'
import { gapsOf } from '../../geometry/thinning.ts'
import { BRIDGED } from './closure.ts'
import {
  countsUp,
  extentOf,
  hasUnitLength,
  isConstant,
  isDistance,
  isRising,
  isScattered,
  isSliver,
  looksLikeDegrees,
  matchHeading,
  median,
  type Polyline,
  rangeOf,
  runsBeside,
  shareReversed,
  stepsOf,
  unevenness,
  type Values,
} from './evidence.ts'
import { flagFor, type Layout } from './layout.ts'
import { type Column, FURTHEST, Refusal, titleOf } from './table.ts'

/** Unevenness up to this comes from rounding alone. */
const ROUNDING = 0.002

export const lineOf = (x: Column, y: Column): Polyline => ({ x: x.values, y: y.values })
const varies = ({ values }: Column): boolean => !isConstant(values)

export function refusePoseMatrices(columns: Column[]): void {
  for (const start of [0, 1].filter((i) => columns.length >= i + 12)) {
    const rowAt = (row: number): Values[] =>
      columns.slice(start + 4 * row, start + 4 * row + 3).map(({ values }) => values)
    if (![0, 1, 2].every((row) => hasUnitLength(rowAt(row)))) continue
    const [x, y, z] = [3, 7, 11].map((i) => columns[start + i].number)
    throw new Refusal(
      "Each row seems to be a camera's pose as a matrix, as KITTI writes it, and that does not say which way is up. " +
        `Add --columns x=${x},y=${z} if the ground is the x–z plane, as in KITTI, or --columns x=${x},y=${y} if z is up.`,
    )
  }
}

/** The index of x, which y follows: the pair that other columns bear out best, or else the first that can be one. */
export function findPosition(columns: Column[]): number {
  const supportFor = (x: Column, y: Column): number => {
    const line = lineOf(x, y)
    // Along a sliver, any column that moves with the long side looks like a distance.
    if (columns.length < 3 || !varies(x) || !varies(y) || isSliver(line) || isScattered(line)) return 0
    const others = columns.filter((other) => other !== x && other !== y).map(({ values }) => values)
    const closeness = Math.max(...others.map((values) => matchHeading(values, line)?.closeness ?? 0))
    // Any two columns that rise make a smooth curve, and a heading may match that by chance.
    const isClose = closeness > (isRising(x.values) || isRising(y.values) ? 0.8 : 0.5)
    return Number(others.some((values) => isDistance(values, line))) + (isClose ? closeness : 0)
  }
  // A pose is x, y and z, and then its quaternion.
  const isQuaternion = (run: Column[]): boolean =>
    run.length === 4 && hasUnitLength(run.map(({ values }) => values)) && run[3].values.some(Boolean)
  const pose = columns.findLastIndex((_, i) => isQuaternion(columns.slice(i + 3, i + 7)))
  const [x, y, z] = columns.slice(Math.max(0, pose))
  if (pose >= 0 && varies(x) && (!isRising(x.values) || rangeOf(z.values) < rangeOf(y.values) / 10 || pose > 0))
    return pose
  const support = columns.slice(1).map((y, i) => supportFor(columns[i], y))
  if (support.some(Boolean)) return support.indexOf(Math.max(...support))
  let first = 0
  while (columns.length - first > 2 && isBeforePosition(columns.slice(first))) first++
  return first
}

/** Whether the first column is a number, a time or a distance before x and y, and not x itself. */
function isBeforePosition(columns: Column[]): boolean {
  const [lead, second, third, ...rest] = columns
  const [here, next] = [lineOf(lead, second), lineOf(second, third)]
  if (Math.abs(median(lead.values)) > FURTHEST) return true
  if (looksLikeDegrees(here) && varies(lead) && varies(second)) return false
  if (looksLikeDegrees(next) && varies(second) && varies(third)) return true
  // A constant is a label, or the x of a road that runs due north.
  if (!varies(lead))
    return Number.isInteger(lead.values[0]) && (varies(second) ? !isSliver(next) : varies(third) && rest.some(varies))
  if (!isRising(lead.values)) return false
  if ([third, ...rest].some(({ values }) => isDistance(values, here)) && !countsUp(lead.values)) return false
  if (!varies(third) || isScattered(next)) return rest.length > 0 && !varies(second) && countsUp(lead.values)
  if (countsUp(lead.values) || isDistance(lead.values, next)) return true

  // Points tend to be evenly spaced along a path.
  const steps = stepsOf(lead.values)
  const [ifHere, ifNext] = [here, next].map((line) => unevenness(gapsOf(line)))
  if (ifHere < Math.min(unevenness(steps), ifNext) / 2 + ROUNDING && ifHere < ifNext / 2 && unevenness(steps) > 1e-6)
    return false
  if (ifNext < ifHere / 4) return true
  if ([third, ...rest].some(({ values }) => matchHeading(values, here))) return false

  // A road's z changes little beside its x and y.
  const isLevel = rangeOf(third.values) < 0.1 * extentOf(here)
  if (!isSliver(next) && closesLoop(next, BRIDGED.loop) && !(isLevel && shareReversed(next) > 0)) return true
  const isClock = unevenness(steps) < 0.25 && median(steps) <= 1
  if (isClock && (!isLevel || rangeOf(second.values) > 2 * rangeOf(lead.values))) return true
  if (isLevel && !isClock) return false
  throw new Refusal(
    `The numbers in ${titleOf(lead)} only rise, so they may be x, or a time before x and y. ` +
      `Add ${flagFor({ x: lead, y: second })} or ${flagFor({ x: second, y: third })}.`,
  )
}

/** Two or three lines side by side, as DeepRacer gives a centre and both edges. */
export function findEdges(columns: Column[]): (Layout & Required<Pick<Layout, 'edges'>>) | undefined {
  if (columns.length !== 4 && columns.length !== 6) return undefined
  const pairs = [0, 2, 4].filter((i) => i < columns.length).map((i): [Column, Column] => [columns[i], columns[i + 1]])
  const lines = pairs.map((pair) => lineOf(...pair))
  if (!lines.slice(1).every((line) => runsBeside(lines[0], line))) return undefined
  if (pairs.length === 2) return { edges: pairs }
  const distanceToOthers = ({ x, y }: Polyline): number =>
    median(x.map((_, i) => lines.reduce((total, other) => total + Math.hypot(x[i] - other.x[i], y[i] - other.y[i]), 0)))
  const distances = lines.map(distanceToOthers)
  const [[x, y]] = pairs.splice(distances.indexOf(Math.min(...distances)), 1)
  return { x, y, edges: pairs }
}
