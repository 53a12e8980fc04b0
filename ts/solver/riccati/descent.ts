// The quick method: Gauss-Newton with exact bounds on the controls, as in control-limited DDP (Tassa, Mansard and
// Todorov, 2014). It is the twin of crates/core/src/descent.rs, which gives the reasons for its numbers.
import { boundedSweep, chordSweep } from './bounded.ts'
import * as at from './layout.ts'
import type { Status, Workspace } from './workspace.ts'

const TOLERANCE = 2e-7
export const KEPT = 1e-6
export const LEAST_DAMPING = 1e-12
const SMALL_STEP = 1e-4
const TRUSTED_ERROR = 0.05
const NEXT_TOLERANCE = 1e-8
const SURPRISE = 1e-6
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
  for (let lastGain = 0, mayReuse = false; ; ) {
    const exhausted = space.spend()
    if (exhausted) return exhausted
    const [before, size] = [space.cost, sizeOf(space.cost)]
    memory[settings + at.DAMPING] = LEAST_DAMPING * size
    const chord: number = mayReuse ? chordSweep(space) : Number.POSITIVE_INFINITY
    const expected: number = chord <= SMALL_STEP * size ? chord : boundedSweep(space)
    if (!Number.isFinite(expected)) return undefined

    const tries = expected <= NEXT_TOLERANCE * size ? 0 : expected <= TOLERANCE * size ? 1 : HALVINGS + 1
    let [gain, share] = [0, 1]
    for (let i = 0; i < tries; i++, share /= 2) {
      memory[settings + at.SHARE] = share
      const cost = space.roll(space.routines.correct)
      if (before - cost > SUFFICIENT_GAIN * share * (2 - share) * expected) {
        space.accept(cost)
        gain = before - cost
        break
      }
    }

    const isNear = expected <= NEAR * size
    if ((isNear || share < SHORT_STEP) && space.breach(space.plan) > KEPT) return undefined
    const isTrusted = expected <= SMALL_STEP * size && Math.abs(gain - expected) <= TRUSTED_ERROR * expected
    if (expected <= TOLERANCE * size || (isTrusted && gain * gain <= NEXT_TOLERANCE * size * lastGain)) return 'optimal'
    if (gain === 0 || (isNear && lastGain > 0 && gain > SLOW * lastGain)) return undefined
    mayReuse = expected !== chord && share === 1 && (gain - expected) ** 2 <= SURPRISE * expected * sizeOf(space.cost)
    lastGain = gain
  }
}
