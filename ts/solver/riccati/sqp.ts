// The general method: sequential quadratic programming with elastic limits. It is the twin of crates/core/src/sqp.rs,
// which gives the reasons for its numbers.
import { KEPT, LEAST_DAMPING, sizeOf } from './descent.ts'
import { DAMPING, DUAL, MOVE, MULTIPLIER, PRICE, ROW, SHARE, VALUE } from './layout.ts'
import { solveQuadratic } from './quadratic.ts'
import { MOST_SHIFT, penalty, setShifts, setStiffness, squaredBreach, TOUCH, takeMultipliers } from './rows.ts'
import { NOISE } from './stage.ts'
import type { Status, Workspace } from './workspace.ts'

const TOLERANCE = 1e-6
const BROKEN_TOLERANCE = 3e-3
const SUFFICIENT_GAIN = 0.1
const HALVINGS = 10
const SHORT_STEP = 0.1
const FIRST_DAMPING = 1e-3
const MOST_DAMPING = 1e12
const NEAR = 0.1
const SLOW = 0.1
const SOFT = 1e2
const STIFF = 1e6
const STIFFEST = 1e9
const STIFFENING = 30
const DOMINANT = 30
const SAME_BREACH = 0.9
const MOST_SHIFTINGS = 5

/** What a quadratic program promises. */
interface Step {
  isNewton: boolean
  gap: number
  /** The penalty now, and after the step. */
  before: number
  after: number
  expected: number
}

export class Sqp {
  readonly #space: Workspace
  #curvature: number
  #stiffness = 0
  #damping = 0
  #roughness = BROKEN_TOLERANCE
  #wantsNewton = false
  /** Iterations for which Newton's method is left alone, after it has failed. */
  #rest = 0

  /** `isWarm` says that the rows hold the multipliers of a like problem. */
  constructor(space: Workspace, isWarm: boolean) {
    const { memory: m, rows, rowsEnd } = space
    this.#space = space
    this.#linearise()
    this.#curvature = this.#scaleOfCost() || 1
    this.#stiffen(isWarm ? STIFF : SOFT)
    for (let row = rows; row < rowsEnd; row += ROW) {
      m[row + PRICE] = 0
      if (!isWarm && m[row + VALUE] >= -KEPT) m[row + MULTIPLIER] = TOUCH
    }
  }

  run(): Status {
    const space = this.#space
    for (let lastExpected = Number.POSITIVE_INFINITY, shiftings = 0; ; this.#linearise()) {
      const exhausted = space.spend()
      if (exhausted) return exhausted
      const size = this.#size()
      const step = this.#findStep()
      let share = 0
      if (step) {
        const { expected, before, after } = step
        const tolerance =
          TOLERANCE * (size + before) + (space.breach(space.plan) > MOST_SHIFT ? this.#roughness * after : 0)
        const isSettled =
          Math.abs(expected) + step.gap <= tolerance && expected * this.#damping * size <= 100 * tolerance ** 2
        const promised = squaredBreach(space)
        share = isSettled
          ? this.#search(step, 0, -tolerance)
          : this.#search(step, HALVINGS, SUFFICIENT_GAIN * Math.abs(expected))
        const mayStiffen = this.#stiffness < STIFF && after < DOMINANT * size
        if (isSettled) {
          const breach = space.breach(space.plan)
          if (breach <= KEPT) return 'optimal'
          if (mayStiffen) this.#stiffen(STIFFENING * this.#stiffness)
          else if (
            breach > MOST_SHIFT
              ? share === 0 || SAME_BREACH * squaredBreach(space, space.plan) <= promised
              : ++shiftings >= MOST_SHIFTINGS
          ) {
            if (!this.#stiffenIfThatHelps()) return 'limit-broken'
            shiftings = 0
          } else this.#roughness /= 4
          continue
        }
        const isNear = expected < NEAR * (size + before)
        this.#wantsNewton ||= isNear && Number.isFinite(lastExpected) && (expected > SLOW * lastExpected || share < 1)
        lastExpected = expected
        if (mayStiffen && share === 1 && (isNear || after < 0.01 * before)) this.#stiffen(STIFFENING * this.#stiffness)
      }
      if (share === 1) this.#damping = this.#damping <= FIRST_DAMPING ? 0 : this.#damping / 10
      else if (step?.isNewton && share < 2 * SHORT_STEP) this.#rest = 2
      else if (share < SHORT_STEP) {
        if (this.#damping >= MOST_DAMPING) return step ? 'stalled' : 'failed'
        this.#damping = Math.max(FIRST_DAMPING, this.#damping * (share > 0 ? 4 : 30))
      }
    }
  }

  #size(): number {
    return sizeOf(this.#space.cost) + (NOISE * this.#curvature * this.#space.steps) / TOLERANCE
  }

  #scaleOfCost(): number {
    const space = this.#space
    let scale = 0
    for (let k = 0; k < space.steps; k++)
      scale = Math.max(scale, space.memory[space.workAt(k) + space.routines.work.scale])
    return scale
  }

  #linearise(): void {
    for (let k = 0; k < this.#space.steps; k++) this.#space.run(this.#space.routines.linearise, k)
  }

  #stiffen(stiffness: number): void {
    this.#stiffness = stiffness
    setStiffness(this.#space, stiffness, this.#curvature)
  }

  #solve(): number | undefined {
    const space = this.#space
    space.memory[space.settings + DAMPING] = Math.max(this.#damping, LEAST_DAMPING) * this.#size()
    setShifts(space)
    return solveQuadratic(space, this.#size(), this.#curvature)
  }

  /** Tries Newton's Hessian where that is wanted, and the convex one otherwise. */
  #findStep(): Step | undefined {
    const space = this.#space
    const { memory: m, rows, rowsEnd, routines } = space
    let gap: number | undefined
    if (this.#wantsNewton && routines.curve && this.#rest-- <= 0) {
      for (let k = space.steps - 1; k >= 0; k--) space.run(routines.curve, k)
      gap = this.#solve()
      if (gap === undefined) {
        this.#linearise()
        this.#rest = 1
      }
    }
    const isNewton = gap !== undefined
    gap ??= this.#solve()
    if (gap === undefined) return undefined
    let pulled = 0
    for (let row = rows; row < rowsEnd; row += ROW) pulled += m[row + DUAL] * m[row + MOVE]
    takeMultipliers(space, this.#curvature)
    const [before, after] = [penalty(space, space.plan), penalty(space)]
    return { isNewton, gap, before, after, expected: before - after - (space.total(routines.work.slope) - pulled) / 2 }
  }

  /** Takes the largest share of the step that gains that share of `wanted`, and returns it: 0, if none does. */
  #search({ before }: Step, mostHalvings: number, wanted: number): number {
    const space = this.#space
    for (let halvings = 0, share = 1; halvings <= mostHalvings; halvings++, share /= 2) {
      space.memory[space.settings + SHARE] = share
      const cost = space.roll(space.routines.correct)
      if (space.cost + before - cost - penalty(space, space.trial) > share * wanted) {
        space.accept(cost)
        return share
      }
    }
    return 0
  }

  /** Whether the limits are broken only because they are too soft. If so, they are made stiffer. */
  #stiffenIfThatHelps(): boolean {
    const space = this.#space
    this.#linearise()
    const scale = this.#scaleOfCost()
    if (this.#stiffness >= STIFFEST && scale <= 2 * this.#curvature) return false
    this.#curvature = Math.max(this.#curvature, scale)
    const next = Math.min(STIFFEST, STIFFENING ** 2 * this.#stiffness)
    this.#stiffen(STIFFEST)
    const helps = this.#solve() !== undefined && squaredBreach(space) < SAME_BREACH * squaredBreach(space, space.plan)
    this.#stiffen(next)
    return helps
  }
}
