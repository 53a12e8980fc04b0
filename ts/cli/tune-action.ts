// What `roadhold tune` does: start the threads, search or sweep, and report.
import { availableParallelism } from 'node:os'
import { configText } from '../files/config.ts'
import { checkOutput, type Output } from '../files/output.ts'
import { nameOf } from '../files/text.ts'
import { DEGREE, MPH } from '../geometry/units.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import { isAdaptive } from '../lane/settings.ts'
import type { Settings } from '../settings.ts'
import { knobsOf, readKnob } from '../tune/knobs.ts'
import { startPool } from '../tune/pool.ts'
import { type Found, search } from '../tune/search.ts'
import { type Axis, axesOf, sweep } from '../tune/sweep.ts'
import { CARS, type Driver, type Summary } from '../tune/trials.ts'
import { configFrom, overridesFrom, type SettingsFlags } from './flags.ts'
import { inputsOf } from './instruments.ts'
import { type LakeWorldFlags, lakeWorldFrom } from './lake-world.ts'
import { gridText } from './sweep-grid.ts'
import { EXIT_INCIDENTS, interruption, print, printJson, progressBar, say, showStatus, tabulate } from './terminal.ts'

export interface TuneFlags extends SettingsFlags, LakeWorldFlags {
  out?: string
  force?: boolean
  generations: number
  threads?: number
  sweep?: string
}

/** A generation has no work for more. */
const MOST_THREADS = 24

export async function tune(flags: TuneFlags, isForAnyTrack: boolean): Promise<void> {
  const config = configFrom(flags)
  // The follower's options stay as they were written, as its defaults depend on the path.
  const settings = { ...overridesFrom(flags, config)(), path: config.path }
  const { lane } = settings
  // Throws now, not in each thread, if the solver is missing.
  new LaneKeeper(lane)
  // `steady` and `race` learn the track on the first lap, and are at their fastest on the second.
  const world = lakeWorldFrom(flags, isAdaptive(lane) ? 2 : 1)
  const job =
    flags.sweep === undefined
      ? checkOutput(flags.out ?? `tuned-${lane.preset}.json`, flags.force, inputsOf(flags))
      : axesOf(flags.sweep, lane)
  const stop = interruption()
  const pool = startPool({ world, isForAnyTrack }, flags.threads ?? Math.min(availableParallelism(), MOST_THREADS))
  try {
    if (Array.isArray(job)) await runSweep(flags, settings, job, pool.drive, stop)
    else await runSearch(flags, settings, job, pool.drive, stop)
  } finally {
    await pool.close()
  }
}

async function runSearch(
  flags: TuneFlags,
  settings: Pick<Settings, 'lane' | 'highway'>,
  output: Output,
  drive: Driver,
  stop: AbortSignal,
): Promise<void> {
  const start = settings.lane
  const { seed, generations } = flags
  const knobs = knobsOf(start, flags.speed !== undefined)
  say(`Tuning ${knobs.length} settings of ${start.preset} on ${nameOf(flags.track)}. Ctrl-C keeps the best so far.`)
  const onProgress = (done: number, lap: number | null): void =>
    showStatus(
      () =>
        `${progressBar(done / generations)}  ${lap === null ? 'nothing holds the margin yet' : `best lap ${lap.toFixed(1)} s`}`,
    )
  const found = await search({ start, knobs, seed, generations, drive, stop, onProgress })
  const { before, after, better } = found
  if (better) save(output, configText(flags.config === undefined ? { lane: better } : { ...settings, lane: better }))
  else if (before.incidents > 0) process.exitCode = EXIT_INCIDENTS

  if (flags.json) {
    const file = better && output.path
    const interrupted = found.generations < generations
    const figures = { before: figuresOf(before), after: after && figuresOf(after) }
    return printJson({
      preset: start.preset,
      seed,
      generations: found.generations,
      interrupted,
      improved: better !== null,
      file,
      ...figures,
      lane: better,
    })
  }
  const summaries = after ? [before, after] : [before]
  const row = (title: string, cellOf: (summary: Summary) => string): string[] => [title, ...summaries.map(cellOf)]
  const shown = (name: string, value: number): string =>
    name === 'targetSpeed' ? `${(value / MPH).toFixed(1)} mph` : String(Number(value.toPrecision(4)))
  const rows = [
    ['', 'Before', after ? 'After' : ''],
    row('Lap', ({ lapSeconds }) => (lapSeconds === null ? 'none' : `${lapSeconds.toFixed(2)} s`)),
    row('Incidents', ({ incidents, runs }) => `${incidents} in ${runs}`),
    row('Largest offset', ({ maxOffset }) => `${maxOffset.toFixed(2)} m`),
    row('Steering step', ({ rmsSteeringStep }) => `${(rmsSteeringStep / DEGREE).toFixed(2)}° rms`),
    ...(better ? knobs.map(({ name, start }) => [name, shown(name, start), shown(name, readKnob(better, name))]) : []),
  ]
  const basis = `On ${nameOf(flags.track)} with ${CARS} cars and seeds that the search did not use, after ${found.generations} of ${generations} generations:`
  print(`${basis}\n\n${tabulate(rows, 1)}\n\n${verdictOn(found, nameOf(output.path))}`)
}

/** If the file cannot be written after all, the search's work is not lost with it. */
function save(output: Output, text: string): void {
  try {
    output.write(text)
    output.close()
  } catch (error) {
    say(`The result could not be saved, so here it is:\n${text}`)
    throw error
  }
}

function verdictOn({ before, after, better }: Found, file: string): string {
  if (!better) {
    const cure =
      before.incidents > 0
        ? 'Try more --generations, a lower --speed or another --preset.'
        : 'Keep the start, or try more --generations.'
    return `Nothing was found that keeps the safety margin and beats the start, so no file is written. ${cure}`
  }
  const gain =
    before.incidents === 0 && before.lapSeconds && after?.lapSeconds
      ? `Laps take ${(100 * (1 - after.lapSeconds / before.lapSeconds)).toFixed(1)}% less time.`
      : 'The car now keeps to the road.'
  return `${gain} To use it, add --config ${file}`
}

function figuresOf({ rmsSteeringStep, ...summary }: Summary): object {
  return { ...summary, rmsSteerStepDeg: rmsSteeringStep / DEGREE }
}

async function runSweep(
  flags: TuneFlags,
  { lane }: Pick<Settings, 'lane'>,
  axes: Axis[],
  drive: Driver,
  stop: AbortSignal,
): Promise<void> {
  const onProgress = (share: number): void => showStatus(() => progressBar(share))
  const grid = await sweep({ start: lane, axes, seed: flags.seed, drive, stop, onProgress })
  const interrupted = grid.length < axes[0].values.length
  if (flags.json)
    return printJson({ preset: lane.preset, seed: flags.seed, interrupted, axes, cells: grid.flat().map(figuresOf) })
  const subject = `${lane.preset} on ${nameOf(flags.track)}${interrupted ? ', until interrupted' : ''}`
  const key = `A cell gives the mean lap in s and the largest offset in m,\nor how many of ${CARS} cars left the road or stalled.`
  print(`${subject}\n${key}\n\n${gridText(axes, grid)}`)
}
