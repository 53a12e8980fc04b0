// Roadhold against Ipopt and FATROP: cold solves of the same problems, by turns in one run, with the optima compared.
//   npm run bench:rivals [-- --problems FILE] [--chart FILE]
// FILE of --problems has one JSON object a line, with a `state` and a cubic `path`.
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { parseArgs } from 'node:util'
import { describeMachine } from '../ts/bench/machine.ts'
import { observeLaps, optionsFor, type Problem, scatteredProblems } from '../ts/bench/problems.ts'
import { solverFor } from '../ts/bench/solvers.ts'
import { quantile, timeEach } from '../ts/bench/timing.ts'
import { tabulate } from '../ts/cli/terminal.ts'
import { drawChart, type Result } from './chart.ts'
import { type Rivals, type Solved, startRivals } from './python.ts'

// The built package, as its users get it.
const { Mpc }: typeof import('../ts/index.ts') = createRequire(import.meta.url)('roadhold')

const ROUNDS = 8
const PROBLEMS = 200
/** Our solvers pass over the problems for this long in each round, in ms, which is about what FATROP takes. */
const TURN = 100

type Contestant = [name: string, pass: () => Promise<Solved[]>]

function ours(solver: 'riccati' | 'osqp' | 'js', steps: number, problems: Problem[]): Contestant {
  const solve = solverFor(new Mpc({ ...optionsFor(steps), solver }), 'cold')
  const plans = problems.map(solve)
  const pass = async (): Promise<Solved[]> => {
    const passes: number[][] = []
    for (const end = performance.now() + TURN; performance.now() < end; ) passes.push(timeEach(problems, solve))
    return passes.flatMap((times) => plans.map(({ cost, iterations }, k) => ({ time: times[k], cost, iterations })))
  }
  return [solver, pass]
}

async function compare(rivals: Rivals, steps: number, problems: Problem[]): Promise<Result[]> {
  const contestants: Contestant[] = [
    ...(['riccati', 'js', 'osqp'] as const).map((solver) => ours(solver, steps, problems)),
    ...['FATROP', 'Ipopt'].map(
      (name): Contestant => [name, () => rivals.pass(name.toLowerCase(), optionsFor(steps), problems)],
    ),
  ]
  const rounds = contestants.map((): Solved[][] => [])
  for (let round = 0; round <= ROUNDS; round++) {
    console.error(`N = ${steps}: ${round === 0 ? 'compiling and warming up' : `round ${round} of ${ROUNDS}`}`)
    for (const [i, [, pass]] of contestants.entries()) rounds[i].push(await pass())
  }
  const ipopt = rounds[contestants.length - 1][0]
  return contestants.map(([name], i) => {
    const solved = rounds[i].slice(1).flat()
    const times = solved.map(({ time }) => time)
    return {
      name,
      steps,
      median: quantile(times, 0.5),
      p99: quantile(times, 0.99),
      iterations: solved.reduce((sum, { iterations }) => sum + iterations, 0) / solved.length,
      gap: Math.max(...ipopt.map(({ cost }, k) => solved[k].cost / cost - 1)),
    }
  })
}

const { values } = parseArgs({ options: { problems: { type: 'string' }, chart: { type: 'string' } } })
const problems: Problem[] = values.problems
  ? readFileSync(values.problems, 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line))
  : scatteredProblems(observeLaps('classic', 1, 1), PROBLEMS, 1)
const rivals = startRivals()
const results = [...(await compare(rivals, 10, problems)), ...(await compare(rivals, 40, problems))]
rivals.close()

const rows = results.map(({ name, steps, median, p99, iterations, gap }) => {
  const fatrop = results.find((result) => result.name === 'FATROP' && result.steps === steps)?.median ?? Number.NaN
  const figures = [median.toFixed(2), p99.toFixed(1), iterations.toFixed(1), gap.toExponential(0)]
  return [String(steps), name, ...figures, `${(fatrop / median).toFixed(2)}×`]
})
console.log(`${describeMachine()}. ${problems.length} cold problems. Times in µs.\n`)
console.log(tabulate([['N', 'solver', 'median', 'p99', 'iterations', 'above Ipopt', 'speed / FATROP'], ...rows], 2))
if (values.chart) writeFileSync(values.chart, drawChart(results))
