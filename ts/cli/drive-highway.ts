import { type Command, Option } from 'commander'
import { InputError } from '../common/errors.ts'
import { createHighwayDriver } from '../driver/driver.ts'
import { nameOf } from '../files/text.ts'
import { MILE, MPH } from '../geometry/units.ts'
import { checkRoad } from '../highway/road-check.ts'
import { resolveHighwaySettings } from '../highway/settings.ts'
import { roadOf } from '../protocol/highway-scene.ts'
import { decodeControl, encodeHighwayFrame } from '../protocol/highway-simulator.ts'
import type { Settings } from '../settings.ts'
import { LAYOUTS } from '../sim/highway/layout.ts'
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
  trucks?: boolean
  tyres?: boolean
  layout?: keyof typeof LAYOUTS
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
      `distance to drive (default: ${DEFAULT_MILES}, an open map to its end, or no end with --view)`,
      numberFrom(0.01, MOST_MILES),
    )
    .addOption(seedOption())
    .option('--hostile', 'cars cut in more often and brake hard')
    .option('--trucks', 'some vehicles are trucks of 16 m')
    .addOption(
      new Option('--layout <name>', 'close the rightmost lane in places, and start in it').choices(
        Object.keys(LAYOUTS),
      ),
    )
    .option('--tyres', 'steer a car with tyres, where the default puts it on its path')
  addInstrumentFlags(addCommonFlags(addHighwayFlags(addPathFlags(command)))).action(driveHighway)
}

async function driveHighway(flags: HighwayFlags): Promise<void> {
  const given = settingsFrom(flags)
  const map = flags.map === undefined ? builtInHighway() : nearOrigin(loadMap(flags.map, flags))
  const road = roadOf(map)
  const settings = withLayout(given, flags.layout, road.length)
  const { highway } = settings
  // Whatever a controller would refuse at the first frame is refused now.
  if (flags.tyres) createHighwayDriver(road, highway)
  else checkRoad(road, highway)
  const isEndless = flags.view === true && flags.miles === undefined && road.closed
  const usualMiles = isEndless ? MOST_MILES : road.closed ? DEFAULT_MILES : Infinity
  const { miles = usualMiles, seed, hostile, trucks, tyres } = flags
  const distance = Math.min(miles, MOST_MILES) * MILE
  const wholeMiles = road.closed ? miles : Math.min(miles, Number((road.length / MILE).toFixed(1)))
  const lane = flags.layout && highway.lanes - 1
  await run({
    flags,
    setup: { settings, map },
    title: flags.map ?? 'built-in loop',
    isEndless,
    simulate: () => new HighwaySimulation({ map, seed, hostile, trucks, tyres, lane, distance, settings: highway }),
    encodeFrame: encodeHighwayFrame,
    decodeReply: decodeControl,
    describe: ({ progress, incidents }) =>
      `mile ${(progress * wholeMiles).toFixed(1)}${isEndless ? '' : ` of ${wholeMiles}`}, ${count(incidents.length, 'incident')}`,
    summarise: (result) => summarise(flags, road.length, result),
  })
}

/** The layout's closures go into the settings, so that the planner, the page and a recording all know of them. */
function withLayout(settings: Settings, layout: HighwayFlags['layout'], length: number): Settings {
  if (!layout) return settings
  const { highway } = settings
  if (highway.lanes < 2) throw new InputError('--layout closes a lane, so it needs a road of 2 lanes or more.')
  const needed = Math.max(...LAYOUTS[layout].map(({ from }) => from))
  if (length < needed) {
    throw new InputError(
      `--layout ${layout} needs a road of ${needed} m or more, and this one has ${Math.floor(length)} m. ` +
        'Put closures of your own in a --config file.',
    )
  }
  const closures = LAYOUTS[layout].map((stretch) => ({ lane: highway.lanes - 1, ...stretch }))
  return {
    ...settings,
    highway: resolveHighwaySettings({ ...highway, closures: [...highway.closures, ...closures] }, 'highway'),
  }
}

const count = (n: number, noun: string): string => `${n} ${noun}${n === 1 ? '' : 's'}`

function summarise(flags: HighwayFlags, length: number, outcome: RunResult<HighwayReport>): void {
  const { report, settings, tally, isInterrupted } = outcome
  const { planner, goal } = settings.highway
  const result = {
    scene: 'highway',
    planner,
    tyres: flags.tyres === true,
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
    goal: report.goal,
    frames: tally.frames,
    stepMicroseconds: tally.stepMicroseconds,
  }
  if (flags.json) printJson(result)
  else
    print(
      tabulate([
        ['Road', `${nameOf(flags.map ?? 'built-in loop')}, ${length.toFixed(0)} m`],
        ['Planner', flags.tyres ? `${planner}, steering a car with tyres` : planner],
        [
          'Distance',
          `${result.miles.toFixed(2)} miles in ${report.time.toFixed(0)} s${isInterrupted ? ', then interrupted' : ''}`,
        ],
        ['Speed', `${result.meanMph.toFixed(1)} mph on average, ${result.topMph.toFixed(1)} at most`],
        ['Peaks', `${report.peakAcceleration.toFixed(1)} m/s², ${report.peakJerk.toFixed(1)} m/s³`],
        [
          'Lane changes',
          `${report.laneChanges}, with ${count(report.cutIns, 'cut-in')} and ${count(report.hardBrakes, 'hard stop')} ahead`,
        ],
        ...(goal ? [['Goal', `lane ${goal.lane} by ${goal.s} m: ${report.goal}`]] : []),
        ['Plan', tally.describeTimes()],
        ...incidentRows(report.incidents, ({ distance }) => `mile ${(distance / MILE).toFixed(2)}`),
      ]),
    )
}
