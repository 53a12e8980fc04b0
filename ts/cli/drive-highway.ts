import type { Command } from 'commander'
import { nameOf } from '../files/text.ts'
import { MILE, MPH } from '../geometry/units.ts'
import { decodeControl, encodeHighwayFrame } from '../protocol/highway-simulator.ts'
import { builtInHighway } from '../sim/highway/map.ts'
import { HighwaySimulation } from '../sim/highway/simulation.ts'
import { addCommonFlags, addHighwayFlags, numberFrom, type SettingsFlags, seedOption, settingsFrom } from './flags.ts'
import { nearOrigin } from './lake-world.ts'
import { loadMap } from './map-file.ts'
import { incidentRows, run } from './run.ts'
import { print, printJson, tabulate } from './terminal.ts'

interface HighwayFlags extends SettingsFlags {
  map?: string
  miles: number
  seed: number
  hostile?: boolean
}

/** The course's pass mark. */
const DEFAULT_MILES = 4.32

export function addDriveHighway(drive: Command): void {
  const command = drive
    .command('highway')
    .description('drive through traffic with the state-machine planner')
    .option('--map <file>', 'a map file (default: the built-in loop)')
    .option('--miles <n>', 'distance to drive', numberFrom(0.01, 100_000), DEFAULT_MILES)
    .addOption(seedOption())
    .option('--hostile', 'cars cut in more often and brake hard')
  addCommonFlags(addHighwayFlags(command)).action(driveHighway)
}

async function driveHighway(flags: HighwayFlags): Promise<void> {
  const settings = settingsFrom(flags)
  const { planner, lanes, laneWidth, speedLimit } = settings.highway
  const map = flags.map === undefined ? builtInHighway() : nearOrigin(loadMap(flags.map))
  const { miles, seed, hostile } = flags
  const simulation = new HighwaySimulation({ map, seed, hostile, distance: miles * MILE, lanes, laneWidth, speedLimit })
  const { report, tally, isInterrupted } = await run({
    setup: { settings, map },
    simulation,
    encodeFrame: encodeHighwayFrame,
    decodeReply: decodeControl,
    describe: () =>
      `mile ${(simulation.progress * miles).toFixed(1)} of ${miles}, ${simulation.incidents.length} incidents`,
  })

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
  if (flags.json) return printJson(result)
  print(
    tabulate([
      ['Road', `${nameOf(flags.map ?? 'built-in loop')}, ${simulation.road.length.toFixed(0)} m`],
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
