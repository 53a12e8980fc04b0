import type { Command } from 'commander'
import { nameOf } from '../files/text.ts'
import { MILE, MPH } from '../geometry/units.ts'
import { roadOf } from '../protocol/highway-scene.ts'
import { decodeControl, encodeHighwayFrame } from '../protocol/highway-simulator.ts'
import { builtInHighway } from '../sim/highway/map.ts'
import { type HighwayReport, HighwaySimulation } from '../sim/highway/simulation.ts'
import { addCommonFlags, addHighwayFlags, numberFrom, type SettingsFlags, seedOption, settingsFrom } from './flags.ts'
import { addInstrumentFlags, type InstrumentFlags } from './instruments.ts'
import { loadMap } from './map-file.ts'
import { nearOrigin } from './near-origin.ts'
import { addPathFlags, type PathFlags } from './path-flags.ts'
import { incidentRows, type RunResult, run } from './run.ts'
import { print, printJson, tabulate } from './terminal.ts'

interface HighwayFlags extends SettingsFlags, PathFlags, InstrumentFlags {
  map?: string
  miles?: number
  seed: number
  hostile?: boolean
}

/** The course's pass mark. */
const DEFAULT_MILES = 4.32
/** Months of driving at real time, so it also stands for a drive with no end. */
const MOST_MILES = 100_000

export function addDriveHighway(drive: Command): void {
  const command = drive
    .command('highway')
    .description('drive through traffic in the built-in simulator')
    .option('--map <file>', 'a map file (default: the built-in loop)')
    .option(
      '--miles <n>',
      `distance to drive (default: ${DEFAULT_MILES}, or no end with --view)`,
      numberFrom(0.01, MOST_MILES),
    )
    .addOption(seedOption())
    .option('--hostile', 'cars cut in more often and brake hard')
  addInstrumentFlags(addCommonFlags(addHighwayFlags(addPathFlags(command)))).action(driveHighway)
}

async function driveHighway(flags: HighwayFlags): Promise<void> {
  const settings = settingsFrom(flags)
  const { lanes, laneWidth, speedLimit } = settings.highway
  const map = flags.map === undefined ? builtInHighway() : nearOrigin(loadMap(flags.map, flags))
  const isEndless = flags.view === true && flags.miles === undefined
  const { miles = isEndless ? MOST_MILES : DEFAULT_MILES, seed, hostile } = flags
  await run({
    flags,
    setup: { settings, map },
    title: flags.map ?? 'built-in loop',
    isEndless,
    simulate: () => new HighwaySimulation({ map, seed, hostile, distance: miles * MILE, lanes, laneWidth, speedLimit }),
    encodeFrame: encodeHighwayFrame,
    decodeReply: decodeControl,
    describe: ({ progress, incidents }) =>
      `mile ${(progress * miles).toFixed(1)}${isEndless ? '' : ` of ${miles}`}, ${incidents.length} incidents`,
    summarise: (result) => summarise(flags, roadOf(map).length, result),
  })
}

function summarise(flags: HighwayFlags, length: number, outcome: RunResult<HighwayReport>): void {
  const { report, settings, tally, isInterrupted } = outcome
  const { planner } = settings.highway
  const result = {
    scene: 'highway',
    planner,
    interrupted: isInterrupted,
    incidents: report.incidents,
    miles: report.distance / MILE,
    seconds: report.time,
    meanMph: report.meanSpeed / MPH,
    topMph: report.topSpeed / MPH,
    maxAcceleration: report.peakAcceleration,
    maxJerk: report.peakJerk,
    laneChanges: report.laneChanges,
    cutIns: report.cutIns,
    hardBrakes: report.hardBrakes,
    frames: tally.frames,
    stepMicroseconds: tally.stepMicroseconds,
  }
  if (flags.json) printJson(result)
  else
    print(
      tabulate([
        ['Road', `${nameOf(flags.map ?? 'built-in loop')}, ${length.toFixed(0)} m`],
        ['Planner', planner],
        [
          'Distance',
          `${result.miles.toFixed(2)} miles in ${report.time.toFixed(0)} s${isInterrupted ? ', then interrupted' : ''}`,
        ],
        ['Speed', `${result.meanMph.toFixed(1)} mph on average, ${result.topMph.toFixed(1)} at most`],
        ['Peaks', `${report.peakAcceleration.toFixed(1)} m/s², ${report.peakJerk.toFixed(1)} m/s³`],
        [
          'Lane changes',
          `${report.laneChanges}, with ${report.cutIns} cut-ins and ${report.hardBrakes} hard stops ahead`,
        ],
        ['Plan', tally.describeTimes()],
        ...incidentRows(report.incidents, ({ distance }) => `mile ${(distance / MILE).toFixed(2)}`),
      ]),
    )
}
