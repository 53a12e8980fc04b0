// The solver in JavaScript: the same method as the native one, on the same memory. It is the twin of
// crates/core/src/solver.rs.
import type { Compiled } from '../../model/compile.ts'
import { FAR } from '../../model/equations.ts'
import * as header from '../memory.ts'
import { descend, KEPT } from './descent.ts'
import { MULTIPLIER, ROW } from './layout.ts'
import { Routines } from './routines.ts'
import { isLimit } from './rows.ts'
import { Sqp } from './sqp.ts'
import { type Status, Workspace } from './workspace.ts'

const routinesByModel = new WeakMap<Compiled, Routines>()

export function createJsEngine(model: Compiled, steps: number): header.Engine {
  const routines = routinesByModel.get(model) ?? new Routines(model)
  routinesByModel.set(model, routines)
  const space = new Workspace(model, routines, steps)
  const { memory, regions } = space
  const run = (): void => {
    if (header.TASKS[memory[header.TASK]] === 'terms') {
      for (let k = 0; k < steps; k++) space.run(routines.terms, k, regions.terms + k * model.costs.length)
      return
    }
    const status = solve(space)
    memory[header.STATUS] = header.STATUSES.indexOf(space.hasFiniteStates() ? status : 'failed')
    memory[header.COST] = space.cost
    memory[header.PLAN] = regions.plans.indexOf(space.plan)
  }
  return { memory, run }
}

function solve(space: Workspace): Status {
  const { memory } = space
  const isWarm = memory[header.IS_WARM] !== 0
  const wasLimited = isWarm && memory[header.HAS_MULTIPLIERS] !== 0
  memory[header.HAS_MULTIPLIERS] = 0
  space.startClock()
  if (!space.prepare()) return 'failed'
  const resumes = start(space, isWarm, wasLimited) && wasLimited
  if (!Number.isFinite(space.cost)) return 'failed'
  if (resumes) return refine(space, true)
  const breachAtStart = space.breach(space.plan)
  const quick = descend(space)
  if (quick === 'optimal') return quick
  if (quick) return space.breach(space.plan) > KEPT ? 'limit-broken' : quick
  const status = refine(space, false)
  // Leaving the limits out can lead to where they cannot be regained, as through an obstacle.
  if (status !== 'limit-broken' || breachAtStart > KEPT || memory[header.ITERATIONS] >= memory[header.MAX_ITERATIONS])
    return status
  start(space, false, false)
  return refine(space, false)
}

/** Runs the general method, judges the limits, and notes whether any binds. */
function refine(space: Workspace, isWarm: boolean): Status {
  const { memory, rows, rowsEnd } = space
  for (let row = rows; row < rowsEnd && !isWarm; row += ROW) memory[row + MULTIPLIER] = 0
  const status = new Sqp(space, isWarm).run()
  if (status !== 'failed' && space.breach(space.plan) > KEPT) return 'limit-broken'
  for (let row = rows; row < rowsEnd && status === 'optimal'; row += ROW) {
    if (memory[row + MULTIPLIER] > 0 && isLimit(space, row)) memory[header.HAS_MULTIPLIERS] = 1
  }
  return status
}

/** Starts from the last plan's controls or from none, whichever is better. Returns whether it was the last plan's. */
function start(space: Workspace, isWarm: boolean, wasLimited: boolean): boolean {
  const { repeat } = space.routines
  const warm = isWarm ? space.roll(repeat) : Number.POSITIVE_INFINITY
  const warmBreach = wasLimited ? Math.max(KEPT, space.breach(space.trial)) : 0
  // The last plan's controls have been copied, so its place is free for the cold start.
  space.accept(warm)
  const cold = rollFrom(space, () => 0)
  const keepsLimitsBetter = wasLimited && Number.isFinite(warm) && warmBreach < space.breach(space.trial)
  if (warm < cold || keepsLimitsBetter) return true
  // Zero may be where a function has no value, as for log(u).
  space.accept(Number.isFinite(cold) ? cold : rollFrom(space, middle))
  return false
}

/** A unit inside, where there is only one bound. */
function middle(low: number, high: number): number {
  if (high - low < FAR / 2) return (low + high) / 2
  return low > -FAR ? low + 1 : Math.min(high - 1, 1)
}

/** Rolls out the controls that `choose` picks from their bounds, and leaves the plan as it is. */
function rollFrom(space: Workspace, choose: (low: number, high: number) => number): number {
  const { memory, model, plan } = space
  for (let k = 0; k < space.steps - 1; k++) {
    for (let i = 0, low = space.constantsAt(k) + model.given; i < model.controls; i++, low++) {
      memory[space.trial + k * model.nodeLength + model.states + i] = choose(memory[low], memory[low + model.controls])
    }
  }
  space.plan = space.trial
  const cost = space.roll(space.routines.repeat)
  space.plan = plan
  return cost
}
