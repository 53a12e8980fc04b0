// What `roadhold drive path` does: read, choose a car, drive, report and plot.
import { resolve } from 'node:path'
import { InputError } from '../common/errors.ts'
import { checkOutput } from '../files/output.ts'
import { plotOf } from '../files/plot.ts'
import { type PathFile, readPath } from '../files/read-path.ts'
import { fileError, nameOf } from '../files/text.ts'
import { PathFollower } from '../follow/follower.ts'
import { type FollowerSettings, resolveFollowerSettings } from '../follow/settings.ts'
import { gapBetween } from '../geometry/thinning.ts'
import { USUAL_WHEELBASE } from '../geometry/vehicle.ts'
import { decodePathReply, encodePathFrame } from '../protocol/path-scene.ts'
import { drivable, suitedWheelbase } from '../sim/path/fitting.ts'
import { type PathReport, PathSimulation, type PathWorld } from '../sim/path/simulation.ts'
import { overridesFrom, type SettingsFlags } from './flags.ts'
import { type InstrumentFlags, inputsOf } from './instruments.ts'
import { lapRows } from './laps.ts'
import { type PathFlags, pathOptionsFrom, withNotesSaid } from './path-flags.ts'
import { incidentRows, type RunResult, run } from './run.ts'
import { print, printJson, say, tabulate } from './terminal.ts'

export interface DrivePathFlags extends SettingsFlags, PathFlags, InstrumentFlags {
  track: string
  plot?: string
  laps?: number
  grip: number
  noise: number
  seed: number
  delay?: number
}

/** In s, for a car of the usual size. Both go with the root of the size, as a car's own times do. */
const [CYCLE, LATENCY] = [0.05, 0.1]
const SHORTEST_CYCLE = 0.01
const MOST_BENDS_LISTED = 3

/** A time for a car of this wheelbase, in whole ms. */
const scaled = (seconds: number, wheelbase: number): number =>
  Math.round(1000 * seconds * Math.sqrt(wheelbase / USUAL_WHEELBASE)) / 1000

export async function drivePath(flags: DrivePathFlags): Promise<void> {
  const { track, grip, noise, seed } = flags
  const override = overridesFrom(flags)
  const plotter = plotterFrom(flags)
  const file = readPath(track, pathOptionsFrom(flags))
  const given = withNotesSaid(track, file)
  const settings = override(undefined, (wheelbase = aboutFile(track, () => suitedWheelbase(given))) => ({
    car: { wheelbase },
    latency: scaled(LATENCY, wheelbase),
  }))
  const follow = settings.path ?? resolveFollowerSettings()
  const { car } = follow
  const { path } = withNotesSaid(track, drivable(given, car.wheelbase))
  const bends = aboutFile(track, () => new PathFollower(path, follow).tightBends)
  for (const { message } of bends.slice(0, MOST_BENDS_LISTED)) say(`warning: ${message}`)
  if (bends.length > MOST_BENDS_LISTED) say('warning: More bends are too tight. Try a smaller --wheelbase.')
  if (flags.laps !== undefined && flags.laps > 1 && !path.closed) {
    throw fileError(track, undefined, 'An open path is driven once. Leave out --laps, or add --closed.')
  }

  const laps = flags.laps ?? (flags.view ? Number.POSITIVE_INFINITY : 1)
  const delay = flags.delay === undefined ? follow.latency : flags.delay / 1000
  const cycle = Math.max(SHORTEST_CYCLE, scaled(CYCLE, car.wheelbase))
  const world: PathWorld = { path, car, laps, cycle, delay, grip, noise, seed }
  await run({
    flags,
    setup: { settings, path },
    title: track,
    isEndless: path.closed && !Number.isFinite(laps),
    world,
    simulate: () => new PathSimulation(world),
    encodeFrame: encodePathFrame,
    decodeReply: decodePathReply,
    describe: ({ lapSeconds, time }) =>
      path.closed ? `lap ${Math.min(laps, lapSeconds.length + 1)}` : `${time.toFixed(0)} s`,
    summarise: (result) => {
      summarise(flags, file, follow, result)
      plotter?.(plotOf(track, path, result.report.trace.points))
    },
  })
}

/** What the follower says of a path is said of its file. */
function aboutFile<Result>(file: string, action: () => Result): Result {
  try {
    return action()
  } catch (error) {
    throw error instanceof InputError ? fileError(file, undefined, error.message) : error
  }
}

/** Refuses now a plot that could not be written. The page may start the drive over, and each then replaces the last. */
function plotterFrom(flags: DrivePathFlags): ((picture: string) => void) | undefined {
  const { plot, record, force } = flags
  if (plot === undefined) return undefined
  if (record !== undefined && resolve(record) === resolve(plot))
    throw new InputError('--plot and --record name the same file. Choose two.')
  const inputs = [...inputsOf(flags), ...(record === undefined ? [] : [record])]
  checkOutput(plot, force, inputs)
  let mayReplace = force
  return (picture) => {
    const output = checkOutput(plot, mayReplace, inputs)
    output.write(picture)
    output.close()
    mayReplace = true
    say(`Plotted in ${nameOf(plot)}.`)
  }
}

function summarise(
  flags: DrivePathFlags,
  file: PathFile,
  { car }: FollowerSettings,
  outcome: RunResult<PathReport>,
): void {
  const { report, tally, isInterrupted } = outcome
  const { x, closed, notes } = file
  const metres = x.reduce((sum, _, i) => sum + (i > 0 || closed ? gapBetween(file, i, (i || x.length) - 1) : 0), 0)
  const { incidents, seconds, lapSeconds, topSpeed, maxOffset, rmsOffset, endError } = report
  if (flags.json) {
    printJson({
      scene: 'path',
      closed,
      points: x.length,
      metres,
      notes,
      wheelbase: car.wheelbase,
      interrupted: isInterrupted,
      incidents,
      seconds,
      lapSeconds,
      topSpeed,
      maxOffset,
      rmsOffset,
      maxLateral: report.maxLateralAcceleration,
      endError,
      frames: tally.frames,
      stepMicroseconds: tally.stepMicroseconds,
    })
    return
  }
  const length = (value: number): string => `${value.toFixed(car.wheelbase < 1 ? 3 : 2)} m`
  print(
    tabulate([
      ['Path', `${nameOf(flags.track)}, ${closed ? 'a loop' : 'open'}, ${x.length} points, ${metres.toFixed(1)} m`],
      ['Car', `a wheelbase of ${car.wheelbase} m, ${length(car.length)} by ${length(car.width)}`],
      ['Time', `${seconds.toFixed(1)} s${isInterrupted ? ', then interrupted' : ''}`],
      ...lapRows(lapSeconds),
      ['Top speed', `${topSpeed.toFixed(1)} m/s`],
      ['Offset', `${length(maxOffset)} at most, ${length(rmsOffset)} rms`],
      ...(endError === undefined ? [] : [['From the end', length(endError)]]),
      ['Control step', tally.describeTimes()],
      ...incidentRows(incidents, ({ distance }) => `after ${distance.toFixed(0)} m`),
    ]),
  )
}
