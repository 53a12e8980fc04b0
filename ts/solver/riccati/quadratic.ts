// Solves the linearised problem with all its rows, by Riccati sweeps. It is the twin of crates/core/src/quadratic.rs,
// which gives the reasons for its numbers.
import { FAR } from '../../model/equations.ts'
import { COMPLIANCE, DUAL, MOVE, MULTIPLIER, PULL, ROW, SHIFT, SLACK, STEEPNESS, VALUE, WEIGHT } from './layout.ts'
import { FIRM, isFirm, TOUCH } from './rows.ts'
import type { Workspace } from './workspace.ts'

const GUESSES = 8
const EXACT = 1e-8
const FIRM_AS_GUESSED = 1e6
const FIRM_AT_START = 1e2
const MOST_ITERATIONS = 60
const FIRST_BARRIER = 0.03
const LEAST_CENTRING = 0.06
const CENTRING = 0.3
const TO_BOUNDARY = 0.995
const LEAST_GAP = 1e-8
const FORCING = 1e-3

/** Leaves the step in the work and its multipliers in the rows. Returns the duality gap, or nothing on failure. */
export const solveQuadratic = (space: Workspace, size: number, curvature: number): number | undefined =>
  guessActiveSet(space) ? 0 : interiorPoint(space, size, curvature)

/** The primal-dual active-set method, from the rows that have multipliers. It is quick, but need not end. */
function guessActiveSet(space: Workspace): boolean {
  const { memory: m, rows, rowsEnd } = space
  for (let row = rows; row < rowsEnd; row += ROW) m[row + DUAL] = m[row + MULTIPLIER]
  for (let guess = 0, lastChanges = Number.POSITIVE_INFINITY; guess < GUESSES; guess++) {
    for (let row = rows; row < rowsEnd; row += ROW) {
      const isActive = m[row + DUAL] > 0
      const firm = isActive && isFirm(space, row)
      m[row + WEIGHT] = isActive ? (firm ? FIRM_AS_GUESSED / FIRM : 1) / m[row + COMPLIANCE] : 0
      m[row + PULL] = m[row + WEIGHT] * m[row + VALUE] + (firm ? m[row + DUAL] : m[row + WEIGHT] * m[row + SHIFT])
    }
    if (!space.weightedStep()) return false
    let [changes, isExact] = [0, true]
    for (let row = rows; row < rowsEnd; row += ROW) {
      const reached = m[row + VALUE] + m[row + MOVE]
      const dual = m[row + PULL] + m[row + WEIGHT] * m[row + MOVE]
      const joins = m[row + WEIGHT] === 0 && reached > EXACT
      if (joins || dual < 0) changes++
      else if (dual > 0 && isFirm(space, row)) isExact &&= Math.abs(reached) <= 10 * EXACT
      m[row + DUAL] = joins ? TOUCH : Math.max(dual, 0)
    }
    if (changes === 0 && isExact) return true
    if (changes > lastChanges + 2) return false
    lastChanges = changes
  }
  return false
}

/** A primal-dual interior-point method. */
function interiorPoint(space: Workspace, size: number, curvature: number): number | undefined {
  const { memory: m, rows, rowsEnd } = space
  let [count, stake] = [0, size]
  for (let row = rows; row < rowsEnd; row += ROW) {
    if (m[row + VALUE] > -FAR / 2) count++
    if (m[row + VALUE] > 0)
      stake += (m[row + VALUE] ** 2 / m[row + COMPLIANCE]) * (isFirm(space, row) ? FIRM_AT_START / FIRM : 1)
  }
  let barrier = FIRST_BARRIER * stake
  for (let row = rows; row < rowsEnd; row += ROW) {
    const natural = Math.sqrt((FIRST_BARRIER * size * (m[row + STEEPNESS] + 1e-6)) / curvature)
    m[row + SLACK] = Math.max(Math.abs(m[row + VALUE] + m[row + SHIFT]), natural)
    m[row + DUAL] = m[row + VALUE] > -FAR / 2 ? barrier / m[row + SLACK] : 0
  }
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    for (let row = rows; row < rowsEnd; row += ROW) {
      const inverse = m[row + DUAL] > 0 ? 1 / (m[row + SLACK] + m[row + COMPLIANCE] * m[row + DUAL]) : 0
      m[row + WEIGHT] = m[row + DUAL] * inverse
      m[row + PULL] = (m[row + DUAL] * (m[row + VALUE] + m[row + SHIFT] + m[row + SLACK]) + barrier) * inverse
    }
    if (!space.weightedStep()) return undefined
    let [primalFall, dualFall, gap, effort, products] = [0, 0, 0, 0, 0]
    for (let row = rows; row < rowsEnd; row += ROW) {
      if (m[row + DUAL] === 0) continue
      const [dual, slack] = [fullDual(m, row), fullSlack(m, row)]
      primalFall = Math.max(primalFall, 1 - slack / m[row + SLACK])
      dualFall = Math.max(dualFall, 1 - dual / m[row + DUAL])
      gap += Math.abs(dual * slack)
      effort += Math.abs(dual * m[row + MOVE]) + m[row + COMPLIANCE] * dual * dual
    }
    const slope = Math.abs(space.total(space.routines.work.slope))
    const isDone =
      Math.max(primalFall, dualFall) <= 1 &&
      gap <= LEAST_GAP * (size + effort) + FORCING * Math.min(effort, size, slope)
    const [primalShare, dualShare] = [primalFall, dualFall].map((fall) =>
      isDone ? 1 : Math.min(1, TO_BOUNDARY / fall),
    )
    for (let row = rows; row < rowsEnd; row += ROW) {
      if (m[row + DUAL] === 0) continue
      m[row + SLACK] += primalShare * (fullSlack(m, row) - m[row + SLACK])
      m[row + DUAL] += dualShare * (fullDual(m, row) - m[row + DUAL])
      products += m[row + SLACK] * m[row + DUAL]
    }
    if (isDone) return gap
    barrier = (products / count) * Math.max(LEAST_CENTRING, CENTRING * (1 - Math.min(primalShare, dualShare)) ** 2)
  }
  return undefined
}

/** A row's multiplier and slack after the whole step. */
const fullDual = (m: Float64Array, row: number): number => m[row + PULL] + m[row + WEIGHT] * m[row + MOVE]
const fullSlack = (m: Float64Array, row: number): number =>
  m[row + COMPLIANCE] * fullDual(m, row) - m[row + VALUE] - m[row + SHIFT] - m[row + MOVE]
