// A solver's memory, and the passes over its steps. It is the twin of crates/core/src/workspace.rs.
import type { Compiled } from '../../model/compile.ts'
import { FAR } from '../../model/equations.ts'
import { CONSTANTS } from '../../model/graph.ts'
import { NODE } from '../../model/program.ts'
import * as header from '../memory.ts'
import * as at from './layout.ts'
import type { Pair, Routines } from './routines.ts'

export type Status = (typeof header.STATUSES)[number]

export class Workspace {
  readonly model: Compiled
  readonly routines: Routines
  readonly steps: number
  readonly memory: Float64Array
  readonly regions: header.Regions
  readonly rowsAStep: number
  /** Where these start in the memory. */
  readonly settings: number
  readonly rows: number
  readonly rowsEnd: number
  readonly work: number
  plan: number
  trial: number
  cost = 0.5
  #deadline = Number.POSITIVE_INFINITY
  readonly #bases = new Int32Array(6)

  constructor(model: Compiled, routines: Routines, steps: number) {
    this.model = model
    this.routines = routines
    this.steps = steps
    this.regions = header.regionsOf(model, steps)
    this.rowsAStep = model.limits.length + 2 * model.controls
    this.settings = this.regions.own
    this.rows = this.settings + at.SIDES + model.controls
    // The last step has no control, and so no bounds.
    this.rowsEnd = this.rows + at.ROW * (steps * this.rowsAStep - 2 * model.controls)
    this.work = this.rowsEnd
    this.memory = new Float64Array(this.work + steps * routines.workLength)
    this.#bases[at.SETTINGS] = this.settings
    ;[this.plan, this.trial] = this.regions.plans
  }

  startClock(): void {
    const limit = this.memory[header.TIME_LIMIT]
    this.#deadline = limit < 0 ? Number.POSITIVE_INFINITY : performance.now() + 1000 * limit
    this.memory[header.ITERATIONS] = 0
  }

  /** Counts one more iteration, or says why there is none. */
  spend(): Status | undefined {
    const iterations = this.memory[header.ITERATIONS]
    if (iterations >= this.memory[header.MAX_ITERATIONS]) return 'iteration-limit'
    if (iterations > 0 && Number.isFinite(this.#deadline) && performance.now() >= this.#deadline) return 'time-limit'
    this.memory[header.ITERATIONS]++
    return undefined
  }

  constantsAt(k: number): number {
    return this.regions.constants + Math.min(k, this.memory[header.CONSTANT_ROWS] - 1) * this.model.constantsLength
  }

  workAt(k: number): number {
    return this.work + k * this.routines.workLength
  }

  /** Where the values of step k's limits start, in the plan or the trial. */
  limitsAt(nodes: number, k: number): number {
    return nodes + k * this.model.nodeLength + this.model.states + this.model.controls + 1
  }

  run(routine: Pair, k: number, other = this.workAt(k + 1)): void {
    const bases = this.#bases
    bases[CONSTANTS] = this.constantsAt(k)
    bases[NODE] = this.plan + k * this.model.nodeLength
    bases[at.OTHER] = other
    bases[at.WORK] = this.workAt(k)
    bases[at.ROWS] = this.rows + k * this.rowsAStep * at.ROW
    routine[k === this.steps - 1 ? 1 : 0](this.memory, bases)
  }

  /** Works out the constants, and says whether every control has room between its bounds. */
  prepare(): boolean {
    const { memory, model } = this
    let isSound = true
    for (let k = 0; k < memory[header.CONSTANT_ROWS]; k++) {
      this.#bases[CONSTANTS] = this.constantsAt(k)
      this.routines.prepare(memory, this.#bases)
      const low = this.constantsAt(k) + model.given
      for (let i = low; i < low + model.controls && k < this.steps - 1; i++)
        isSound &&= memory[i] <= memory[i + model.controls]
    }
    return isSound
  }

  /** Drives the model from the start into the trial, and returns its cost: infinite, if it or a limit is not finite. */
  roll(routine: Pair): number {
    const { memory, trial } = this
    const { states, nodeLength, limits } = this.model
    for (let i = 0; i < states; i++) memory[trial + i] = memory[header.START + i]
    let [cost, rest] = [0, 0]
    for (let k = 0; k < this.steps; k++) {
      const [node, first] = [trial + k * nodeLength, this.limitsAt(trial, k)]
      this.run(routine, k, node)
      cost += memory[first - 1]
      for (let i = 0; i < limits.length; i++) rest += memory[first + i]
    }
    return Number.isFinite(cost + rest) ? cost : Number.POSITIVE_INFINITY
  }

  /** A state with no cost can overflow without a trace in the cost. */
  hasFiniteStates(): boolean {
    const { states, controls, nodeLength } = this.model
    let sum = 0
    for (let k = 0; k < this.steps; k++) {
      for (let i = 0; i < states + controls; i++) sum += this.memory[this.plan + k * nodeLength + i]
    }
    return Number.isFinite(sum)
  }

  accept(cost: number): void {
    const { plan } = this
    this.plan = this.trial
    this.trial = plan
    this.cost = cost
  }

  /** The most by which the plan or the trial breaks a limit. */
  breach(nodes: number): number {
    let most = -FAR
    for (let k = 0; k < this.steps; k++) {
      for (let i = 0; i < this.model.limits.length; i++) most = Math.max(most, this.memory[this.limitsAt(nodes, k) + i])
    }
    return most
  }

  /** Runs a routine at each step, from the last, and says whether it met no trouble. */
  backward(routine: Pair): boolean {
    for (let k = this.steps - 1; k >= 0; k--) {
      this.run(routine, k)
      if (this.memory[this.workAt(k) + this.routines.work.trouble] > 0) return false
    }
    return true
  }

  /** Solves the linearised problem under the rows' weights and pulls, unless it is not convex. */
  weightedStep(): boolean {
    const { work, weightedSweep, forward } = this.routines
    if (!this.backward(weightedSweep)) return false
    for (let k = 0; k < this.steps; k++) this.run(forward, k)
    return Number.isFinite(this.total(work.slope))
  }

  /** The sum of one number of each step's work. */
  total(place: number): number {
    let sum = 0
    for (let k = 0; k < this.steps; k++) sum += this.memory[this.workAt(k) + place]
    return sum
  }
}
