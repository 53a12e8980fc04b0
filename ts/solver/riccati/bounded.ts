// Sweeps that keep the controls within their bounds. It is the twin of crates/core/src/bounded.rs.
import { SIDES } from './layout.ts'
import type { Workspace } from './workspace.ts'

const AT_BOUND = 1e-12

/** Gauss-Newton's sweep, and the gain that it expects. Where the plan's controls reach or leave a bound, it guesses anew. */
export function boundedSweep(space: Workspace): number {
  const { memory, routines, steps } = space
  const { controls } = space.model
  space.run(routines.boundedSweep, steps - 1)
  for (let k = steps - 2; k >= 0; k--) {
    for (let i = 0; i < controls; i++) {
      const side = sideAt(space, k, i)
      if (k === steps - 2 || side !== sideAt(space, k + 1, i)) memory[space.settings + SIDES + i] = side
    }
    for (let tries = 1; ; tries++) {
      space.run(routines.boundedSweep, k)
      if (!(memory[space.workAt(k) + routines.work.trouble] > 0) || tries > 4 * controls) break
      changeSides(space, k, tries > 2)
    }
  }
  return space.total(routines.work.expected)
}

function sideAt(space: Workspace, k: number, i: number): number {
  const { memory, model } = space
  const control = memory[space.plan + k * model.nodeLength + model.states + i]
  const low = space.constantsAt(k) + model.given + i
  return Number(control >= memory[low + model.controls] - AT_BOUND) - Number(control < memory[low] + AT_BOUND)
}

function changeSides(space: Workspace, k: number, onlyFirst: boolean): void {
  const { memory, routines } = space
  for (
    let i = 0, here = space.workAt(k), side = space.settings + SIDES;
    i < space.model.controls;
    i++, here++, side++
  ) {
    if (!(memory[here + routines.work.misfits] > 0)) continue
    memory[side] = memory[side] === 0 ? Math.sign(memory[here + routines.work.step]) : 0
    if (onlyFirst) return
  }
}

/** A sweep with the last one's Hessian. It expects an infinite gain if other controls must be held. */
export const chordSweep = (space: Workspace): number =>
  space.backward(space.routines.chordSweep) ? space.total(space.routines.work.expected) : Number.POSITIVE_INFINITY
