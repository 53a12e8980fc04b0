// The solvers against each other, through the public Mpc.
import { cubicRecipe, Mpc, writeClassicProblem } from '../solver/mpc.ts'
import type { MpcOptions } from '../solver/mpc-options.ts'
import { requiredBinding } from '../solver/native.ts'
import type { Plan, SolverName } from '../solver/plan.ts'
import { Reconfigurable } from '../solver/reconfigurable.ts'
import { optionsFor, type Problem } from './problems.ts'
import { interleave, quantile, type Spread, spreadOf, timeEach } from './timing.ts'

export type Start = 'cold' | 'warm'

export interface SolverRow extends Spread {
  steps: number
  start: Start
  solver: SolverName
  /** The mean. */
  iterations: number
  /** The median, in µs. */
  perIteration: number
  /** The most by which a cost exceeds the optimum, as a share of it. */
  gap: number
  /** How many times as fast as `js`, by medians. */
  timesJs: number
}

/** Solves again from its own plan until nothing is left to gain. */
const POLISHES = 4
const REPEATS = 20

export function solverFor(mpc: Pick<Mpc, 'solve' | 'reset'>, start: Start): (problem: Problem) => Plan {
  return ({ state, path }) => {
    if (start === 'cold') mpc.reset()
    return mpc.solve(state, path)
  }
}

/** `solvers` must include `js`. */
export function compareSolvers(
  solvers: SolverName[],
  steps: number,
  start: Start,
  problems: Problem[],
  seconds: number,
): SolverRow[] {
  const options = optionsFor(steps)
  const solves = solvers.map((solver) => solverFor(new Mpc({ ...options, solver }), start))
  const times = interleave(
    solves.map((solve) => () => timeEach(problems, solve)),
    seconds,
  )
  const plans = solves.map((solve) => problems.map(solve))
  const optima = polishedCosts(options, problems).map((cost, k) => Math.min(cost, ...plans.map((own) => own[k].cost)))
  const jsMedian = quantile(times[solvers.indexOf('js')], 0.5)
  return solvers.map((solver, i) => {
    const spread = spreadOf(times[i])
    const perIteration = times[i].map((time, k) => time / plans[i][k % problems.length].iterations)
    return {
      steps,
      start,
      solver,
      ...spread,
      iterations: plans[i].reduce((sum, plan) => sum + plan.iterations, 0) / problems.length,
      perIteration: quantile(perIteration, 0.5),
      gap: Math.max(...plans[i].map((plan, k) => plan.cost / optima[k] - 1)),
      timesJs: jsMedian / spread.median,
    }
  })
}

function polishedCosts(options: MpcOptions, problems: Problem[]): number[] {
  const mpc = new Mpc(options)
  return problems.map(({ state, path }) => {
    mpc.reset()
    for (let i = 0; i < POLISHES; i++) mpc.solve(state, path)
    return mpc.solve(state, path).cost
  })
}

/** What Node adds to a cold `riccati` solve at N = 10, in µs: checks, the crossing, and making the plan. */
export function bindingCost(problems: Problem[], seconds: number): number {
  const options = { ...optionsFor(10), solver: 'riccati' as const }
  const solve = solverFor(new Mpc(options), 'cold')
  const bare = new Reconfigurable(cubicRecipe, options).next()
  const addedTo = (problem: Problem): number => {
    writeClassicProblem(bare, problem.state, problem.path)
    bare.solve()
    bare.reset()
    const inRust = 1e6 * requiredBinding('riccati').timeRun(bare.memory, REPEATS)
    const start = performance.now()
    for (let i = 0; i < REPEATS; i++) solve(problem)
    return (1000 * (performance.now() - start)) / REPEATS - inRust
  }
  return quantile(interleave([() => problems.map(addedTo)], seconds)[0], 0.5)
}
