import type { Command } from 'commander'
import { nameOf } from '../files/text.ts'
import { DEGREE, MPH } from '../geometry/units.ts'
import { decodeSteer, encodeLakeFrame } from '../protocol/lake.ts'
import { Circuit } from '../sim/lake/circuit.ts'
import { type LakeReport, LakeSimulation } from '../sim/lake/simulation.ts'
import { solverInUse } from '../solver/engine.ts'
import { addCommonFlags, addLaneFlags, type SettingsFlags, settingsFrom, wholeNumberFrom } from './flags.ts'
import { addInstrumentFlags, type InstrumentFlags } from './instruments.ts'
import { addLakeWorldFlags, type LakeWorldFlags, lakeWorldFrom } from './lake-world.ts'
import { lapRows, presetsBetween, presetsByLap } from './laps.ts'
import { incidentRows, type RunResult, run } from './run.ts'
import { print, printJson, tabulate } from './terminal.ts'

interface LakeFlags extends SettingsFlags, LakeWorldFlags, InstrumentFlags {
  track: string
  laps?: number
}

export function addDriveLake(drive: Command): void {
  const command = drive
    .command('lake')
    .description('lap a circuit under model predictive control')
    .option(
      '--laps <n>',
      'laps to drive, the first from rest (default: 1, or no end with --view)',
      wholeNumberFrom(1, 100_000),
    )
  addInstrumentFlags(addCommonFlags(addLaneFlags(addLakeWorldFlags(command)))).action(driveLake)
}

const lapsOf = ({ laps, view }: LakeFlags): number => laps ?? (view ? Number.POSITIVE_INFINITY : 1)
const outOf = (flags: LakeFlags): string => (Number.isFinite(lapsOf(flags)) ? ` of ${lapsOf(flags)}` : '')

async function driveLake(flags: LakeFlags): Promise<void> {
  const settings = settingsFrom(flags)
  const world = lakeWorldFrom(flags, lapsOf(flags))
  const { track, length } = new Circuit(world.track)
  await run({
    flags,
    setup: { settings, track },
    title: flags.track,
    isEndless: !Number.isFinite(world.laps),
    world,
    simulate: () => new LakeSimulation(world),
    encodeFrame: encodeLakeFrame,
    decodeReply: decodeSteer,
    describe: ({ lapSeconds }) => {
      const last = lapSeconds.length > 0 ? `, the last in ${lapSeconds[lapSeconds.length - 1].toFixed(2)} s` : ''
      return `lap ${Math.min(world.laps, lapSeconds.length + 1)}${outOf(flags)}${last}`
    },
    summarise: (result) => summarise(flags, length, result),
  })
}

function summarise(flags: LakeFlags, length: number, outcome: RunResult<LakeReport>): void {
  const { report, settings, history, tally, isInterrupted } = outcome
  const { preset } = settings.lane
  const solver = solverInUse(settings.lane.solver)
  const lapPresets = presetsByLap(report.lapSeconds, history)
  const presets = presetsBetween(history, 0, report.seconds).join(', then ')
  const result = {
    scene: 'lake',
    preset,
    car: flags.car,
    solver,
    native: solver !== 'js',
    interrupted: isInterrupted,
    incidents: report.incidents,
    lapSeconds: report.lapSeconds,
    lapPresets,
    liveChanges: history.length - 1,
    topMph: report.topSpeed / MPH,
    maxOffset: report.maxOffset,
    rmsOffset: report.rmsOffset,
    maxLateral: report.maxLateralAcceleration,
    rmsSteerStepDeg: report.rmsSteeringStep / DEGREE,
    frames: tally.frames,
    stepMicroseconds: tally.stepMicroseconds,
  }
  if (flags.json) printJson(result)
  else
    print(
      tabulate([
        ['Track', `${nameOf(flags.track)}, ${length.toFixed(0)} m`],
        ...(flags.car === 'tyres' ? [['Car', 'with tyres']] : []),
        ['Controller', `${presets}, on the ${result.native ? `native solver (${solver})` : 'JavaScript solver'}`],
        ['Laps', `${report.lapSeconds.length}${outOf(flags)} completed${isInterrupted ? ', then interrupted' : ''}`],
        ...lapRows(report.lapSeconds, presets === preset ? undefined : lapPresets),
        ...(history.length > 1 ? [['Live changes', String(history.length - 1)]] : []),
        ['Top speed', `${result.topMph.toFixed(1)} mph`],
        ['Offset', `${report.maxOffset.toFixed(2)} m at most, ${report.rmsOffset.toFixed(2)} m rms`],
        ['Control step', tally.describeTimes()],
        ...incidentRows(report.incidents, ({ distance }) => `after ${distance.toFixed(0)} m`),
      ]),
    )
}
