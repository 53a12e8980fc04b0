// A user's model on each solver.
import { InputError, messageOf } from '../common/errors.ts'
import { lengthOf } from '../common/inputs.ts'
import { isRecord } from '../common/options.ts'
import { Random } from '../common/random.ts'
import { formOf } from '../model/form.ts'
import type { Model, ParameterValue } from '../model/types.ts'
import { ModelMpc, type ModelPlan } from '../solver/model-mpc.ts'
import type { SolverName } from '../solver/plan.ts'
import { interleave, type Spread, spreadOf, timeEach } from './timing.ts'

/** The arguments of one solve. */
interface Case {
  state: Record<string, number>
  parameters?: Record<string, ParameterValue>
  previous?: Record<string, number>
}

export interface ModelRow extends Spread {
  solver: SolverName
  /** The mean. */
  iterations: number
  /** How many of the cases ended so. */
  optimal: number
}

export interface ModelReport {
  cases: number
  /** Whether the file had no cases, so that starts were made up. */
  drawn: boolean
  /** Of the first solver, in ms. The others reuse its work. */
  setUp: number
  solvers: ModelRow[]
}

const DRAWN_CASES = 20
const MOST_CASES = 1000

/** `content` is a model, or `{ model, cases }`. Every solve is cold. */
export function timeModel(content: unknown, names: SolverName[], seed: number, seconds: number): ModelReport {
  const file = isRecord(content) && 'model' in content ? content : { model: content }
  const model = file.model as Model
  const cases = (file.cases ?? drawCases(model, seed)) as Case[]
  lengthOf(cases, 'cases', 1, MOST_CASES)

  const start = performance.now()
  const first = new ModelMpc(model, { solver: names[0] })
  const setUp = performance.now() - start
  const solves = [first, ...names.slice(1).map((solver) => new ModelMpc(model, { solver }))].map(
    (mpc) =>
      (one: Case): ModelPlan => {
        mpc.reset()
        return mpc.solve(one?.state, one?.parameters, one?.previous)
      },
  )
  const plans = solves.map((solve) =>
    cases.map((one, i) => {
      try {
        return solve(one)
      } catch (error) {
        throw error instanceof InputError ? new InputError(`cases[${i}]: ${messageOf(error)}`) : error
      }
    }),
  )
  const times = interleave(
    solves.map((solve) => () => timeEach(cases, solve)),
    seconds,
  )
  const solvers = names.map((solver, i) => ({
    solver,
    ...spreadOf(times[i]),
    iterations: plans[i].reduce((sum, plan) => sum + plan.iterations, 0) / cases.length,
    optimal: plans[i].filter(({ status }) => status === 'optimal').length,
  }))
  return { cases: cases.length, drawn: !file.cases, setUp, solvers }
}

function drawCases(model: Model, seed: number): Case[] {
  const [{ states }, random] = [formOf(model), new Random(seed)]
  return Array.from({ length: DRAWN_CASES }, () => ({
    state: Object.fromEntries(states.map((name) => [name, random.between(0, 1)])),
  }))
}
