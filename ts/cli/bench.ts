import type { Command } from 'commander'
import { describeMachine } from '../bench/machine.ts'
import { type PartRow, timeParts } from '../bench/parts.ts'
import { HORIZONS, lapProblems, observeLaps, scatteredProblems } from '../bench/problems.ts'
import { bindingCost, compareSolvers, type SolverRow } from '../bench/solvers.ts'
import { optionalBinding } from '../solver/native.ts'
import type { SolverName } from '../solver/plan.ts'
import { numberFrom, seedOption } from './flags.ts'
import { print, printJson, progressBar, showStatus, tabulate } from './terminal.ts'

interface BenchFlags {
  seed: number
  seconds: number
  json?: boolean
}

/** Long horizons take the first few only, or one pass of `osqp` would outlast its turn. */
const PROBLEMS = 200
const MOST_STEPS_A_PASS = 16_000
/** Shares of the time. The solvers have the rest. */
const PARTS_SHARE = 0.25
const BINDING_SHARE = 0.05

export function addBench(program: Command): void {
  program
    .command('bench')
    .description('time the solvers and the controllers on this machine')
    .addOption(seedOption())
    .option('--seconds <n>', 'about how long to measure', numberFrom(0, 600), 12)
    .option('--json', 'print the result as JSON')
    .action(bench)
}

function bench({ seed, seconds, json }: BenchFlags): void {
  const names: SolverName[] = optionalBinding() ? ['riccati', 'osqp', 'js'] : ['js']
  const lap = observeLaps('classic', 1, seed)
  const problems = { cold: scatteredProblems(lap, PROBLEMS, seed), warm: lapProblems(lap).slice(-PROBLEMS) }
  const cases = HORIZONS.flatMap((steps) => (['cold', 'warm'] as const).map((start) => ({ steps, start })))
  const each = (seconds * (1 - PARTS_SHARE - BINDING_SHARE)) / cases.length

  const solvers = cases.flatMap(({ steps, start }, i) => {
    showStatus(() => `${progressBar((i / cases.length) * (1 - PARTS_SHARE))}  N = ${steps}, ${start}`)
    return compareSolvers(names, steps, start, problems[start].slice(0, MOST_STEPS_A_PASS / steps), each)
  })
  showStatus(() => `${progressBar(1 - PARTS_SHARE)}  controllers`)
  const binding = optionalBinding() ? bindingCost(problems.cold, seconds * BINDING_SHARE) : null
  const parts = timeParts(seed, seconds * PARTS_SHARE)

  if (json) printJson({ machine: describeMachine(), unit: 'µs', solvers, binding, parts })
  else print([`${describeMachine()}. Times in µs.`, solverTable(solvers), partTable(parts, binding)].join('\n\n'))
}

const time = (microseconds: number): string => microseconds.toFixed(microseconds < 100 ? 2 : 0)

function solverTable(rows: SolverRow[]): string {
  const cells = rows.map((row) => [
    String(row.steps),
    row.start,
    row.solver,
    time(row.median),
    time(row.p99),
    row.iterations.toFixed(1),
    row.gap.toExponential(0),
    `${row.timesJs.toFixed(2)}×`,
  ])
  return tabulate([['N', 'start', 'solver', 'median', 'p99', 'iterations', 'above optimum', 'speed / js'], ...cells], 3)
}

function partTable(rows: PartRow[], binding: number | null): string {
  const cells = rows.map(({ name, median, p99 }) => [name, time(median), time(p99)])
  const added = binding === null ? [] : [['added to a solve by Node', time(binding)]]
  return tabulate([['', 'median', 'p99'], ...cells, ...added], 1)
}
