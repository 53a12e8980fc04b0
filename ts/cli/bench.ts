import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Command } from 'commander'
import { describeMachine } from '../bench/machine.ts'
import { type ModelReport, timeModel } from '../bench/own-model.ts'
import { type PartRow, timeParts } from '../bench/parts.ts'
import { HORIZONS, lapProblems, observeLaps, scatteredProblems } from '../bench/problems.ts'
import { bindingCost, compareSolvers, type SolverRow } from '../bench/solvers.ts'
import { InputError } from '../common/errors.ts'
import { readJson } from '../files/json.ts'
import { fileError } from '../files/text.ts'
import { optionalBinding } from '../solver/native.ts'
import type { SolverName } from '../solver/plan.ts'
import { numberFrom, seedOption } from './flags.ts'
import { interruption, print, printJson, progressBar, showStatus, tabulate } from './terminal.ts'

interface BenchFlags {
  seed: number
  seconds: number
  model?: string
  json?: boolean
}

/** Long horizons take the first few only, or one pass of `osqp` would outlast its turn. */
const PROBLEMS = 200
const MOST_STEPS_A_PASS = 16_000
/** Shares of the time. The solvers have the rest. */
const PARTS_SHARE = 0.25
const BINDING_SHARE = 0.05
/** Of a model's file. */
const MOST_MEBIBYTES = 4

export function addBench(program: Command): void {
  program
    .command('bench')
    .description('time the solvers and the controllers on this machine')
    .addOption(seedOption())
    .option('--seconds <n>', 'about how long to measure', numberFrom(0, 600), 12)
    .option('--model <file>', 'time your own model instead: a JSON file')
    .option('--json', 'print the result as JSON')
    .action((flags: BenchFlags) => (flags.model === undefined ? bench(flags) : benchModel(flags.model, flags)))
}

const solverNames = (): SolverName[] => (optionalBinding() ? ['riccati', 'osqp', 'js'] : ['js'])

function benchModel(path: string, { seed, seconds, json }: BenchFlags): void {
  const content = readJson(path, 'model', MOST_MEBIBYTES)
  let report: ModelReport
  try {
    report = timeModel(content, solverNames(), seed, seconds)
  } catch (error) {
    throw error instanceof InputError ? fileError(path, undefined, error.message) : error
  }
  if (json) {
    printJson({ machine: describeMachine(), unit: 'µs', ...report })
    return
  }
  const { cases, drawn, setUp, solvers } = report
  const cells = solvers.map((row) => [
    row.solver,
    time(row.median),
    time(row.p99),
    row.iterations.toFixed(1),
    `${row.optimal} of ${cases}`,
  ])
  const table = tabulate([['solver', 'median', 'p99', 'iterations', 'optimal'], ...cells], 1)
  const note = drawn ? '\nThe file has no "cases", so each state starts at random between 0 and 1.' : ''
  print(
    `${describeMachine()}. Cold solves, in µs.\n\n${table}\n\nThe model was ready in ${setUp.toFixed(0)} ms.${note}`,
  )
}

async function bench({ seed, seconds, json }: BenchFlags): Promise<void> {
  const stop = interruption()
  const names = solverNames()
  const lap = observeLaps('classic', 1, seed)
  const problems = { cold: scatteredProblems(lap, PROBLEMS, seed), warm: lapProblems(lap).slice(-PROBLEMS) }
  const cases = HORIZONS.flatMap((steps) => (['cold', 'warm'] as const).map((start) => ({ steps, start })))
  const each = (seconds * (1 - PARTS_SHARE - BINDING_SHARE)) / cases.length

  const solvers: SolverRow[] = []
  for (const [i, { steps, start }] of cases.entries()) {
    showStatus(() => `${progressBar((i / cases.length) * (1 - PARTS_SHARE))}  N = ${steps}, ${start}`)
    solvers.push(...compareSolvers(names, steps, start, problems[start].slice(0, MOST_STEPS_A_PASS / steps), each))
    await nextTurn()
    if (stop.aborted) break
  }
  const interrupted = stop.aborted
  if (!interrupted) showStatus(() => `${progressBar(1 - PARTS_SHARE)}  controllers`)
  const binding = !interrupted && optionalBinding() ? bindingCost(problems.cold, seconds * BINDING_SHARE) : null
  const parts = interrupted ? [] : timeParts(seed, seconds * PARTS_SHARE)

  if (json) return printJson({ machine: describeMachine(), unit: 'µs', interrupted, solvers, binding, parts })
  const rest = interrupted ? 'Interrupted.' : partTable(parts, binding)
  print([`${describeMachine()}. Times in µs.`, solverTable(solvers), rest].join('\n\n'))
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
