// The quick method: Gauss-Newton with exact bounds on the controls, as in control-limited DDP (Tassa, Mansard and
// Todorov, 2014). It is the twin of crates/core/src/descent.rs, which gives the reasons for its numbers.
import * as at from './layout.ts'
import type { Status, Workspace } from './workspace.ts'

export const TOLERANCE = 2e-7
export const KEPT = 1e-6
export const LEAST_DAMPING = 1e-12
const SMALL_STEP = 1e-4
const TRUSTED_ERROR = 0.05
const NEXT_TOLERANCE = 1e-8
const SUFFICIENT_GAIN = 0.6
const HALVINGS = 8
const NEAR = 0.1
const SLOW = 0.25
const SHORT_STEP = 0.2

/** The size of a cost, kept from zero. */
export const sizeOf = (cost: number): number => Math.abs(cost) + 1e-30

/** Improves the plan. It returns nothing where the general method must go on: a limit binds, or progress is slow. */
export function descend(space: Workspace): Status | undefined {
  const { memory, settings } = space
  for (let lastGain = 0; ; ) {
    const exhausted = space.spend()
    if (exhausted) return exhausted
    const [before, size] = [space.cost, sizeOf(space.cost)]
    memory[settings + at.DAMPING] = LEAST_DAMPING * size
    const expected = space.boundedSweep()
    if (!Number.isFinite(expected)) return undefined
    if (expected <= NEXT_TOLERANCE * size) return space.breach(space.plan) <= KEPT ? 'optimal' : undefined

    let isSettled = expected <= TOLERANCE * size
    let gain = 0
    for (let halvings = 0, share = 1; halvings <= (isSettled ? 0 : HALVINGS) && gain === 0; halvings++, share /= 2) {
      memory[settings + at.SHARE] = share
      const cost = space.roll(space.routines.correct)
      if (before - cost > SUFFICIENT_GAIN * share * (2 - share) * expected) {
        space.accept(cost)
        gain = before - cost
      }
    }
    isSettled ||=
      expected <= SMALL_STEP * size &&
      Math.abs(gain - expected) <= TRUSTED_ERROR * expected &&
      gain * gain <= NEXT_TOLERANCE * size * lastGain
    if (isSettled || expected <= NEAR * size) {
      if (space.breach(space.plan) > KEPT) return undefined
      if (isSettled) return 'optimal'
      if (gain > SLOW * lastGain && lastGain > 0) return undefined
    }
    if (gain === 0 || (memory[settings + at.SHARE] < SHORT_STEP && space.breach(space.plan) > KEPT)) return undefined
    lastGain = gain
  }
}
