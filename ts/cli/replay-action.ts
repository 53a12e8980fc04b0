// What `roadhold replay` does: read, replay, export, report and show.
import manifest from '../../package.json' with { type: 'json' }
import { checkOutput } from '../files/output.ts'
import type { Entry, RecordingHeader } from '../files/recording-format.ts'
import { openRecording } from '../files/recording-reader.ts'
import { fileError, nameOf } from '../files/text.ts'
import { findMap } from '../files/track.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import { WHERE_TO_GET_THE_MAP } from '../protocol/highway-scene.ts'
import { once } from '../protocol/session.ts'
import { CsvExport } from '../replay/csv.ts'
import { GAP_NAMES, TOLERANCE } from '../replay/difference.ts'
import { type Finding, Replay, type ReplayReport } from '../replay/replay.ts'
import type { Setup } from '../settings.ts'
import { solverInUse } from '../solver/horizon.ts'
import { overridesFrom, type SettingsFlags } from './flags.ts'
import { announcePage, type InputFlags, inputsOf, type ViewFlags } from './instruments.ts'
import { loadMap } from './map-file.ts'
import { loadTrack, type PathFlags } from './path-flags.ts'
import {
  EXIT_INCIDENTS,
  interruption,
  print,
  printJson,
  say,
  showStatus,
  tabulate,
  untilAborted,
  warn,
} from './terminal.ts'

export interface ReplayFlags extends SettingsFlags, PathFlags, ViewFlags, InputFlags {
  csv?: string
  force?: boolean
}

const MOST_ROWS = 10
/** A short file needs no progress line. */
const LINES_A_STATUS = 1000

export async function replayFile(file: string, flags: ReplayFlags): Promise<void> {
  const stop = interruption()
  const override = overridesFrom(flags)
  const recording = await openRecording(file)
  const { header } = recording
  const map = flags.map ?? (header ? undefined : findMap('.'))
  const output =
    flags.csv === undefined ? undefined : checkOutput(flags.csv, flags.force, [file, ...inputsOf({ ...flags, map })])
  const setup: Setup = {
    settings: override(header?.settings),
    track: flags.track === undefined ? header?.track : loadTrack(flags.track, flags),
    map: map === undefined ? header?.map : loadMap(map, flags),
  }
  // Throws now, not at each frame, if the solver is missing.
  new LaneKeeper(setup.settings.lane)

  const source = header?.source ?? 'serve'
  const replay = new Replay(
    setup,
    source,
    override,
    once((cause, message) => warn(cause, nameOf(message))),
  )
  const csv = output && new CsvExport(output)
  const viewer = flags.view
    ? await (await import('../viewer/recorded.ts')).viewReplay(setup, source, file, flags.viewPort)
    : undefined
  try {
    if (viewer) announcePage(viewer.url)
    for await (const entry of recording.entries) {
      if (stop.aborted) break
      if (!header && !setup.map) refuseHighway(file, entry)
      const replayed = replay.take(entry)
      csv?.add(replayed)
      viewer?.add(replayed)
      if (entry.line % LINES_A_STATUS === 0)
        showStatus(() => `line ${entry.line}, ${replay.report.differing} frames differ`)
    }
    csv?.close()

    const { report, seconds } = replay
    const { cutLine = null } = recording
    if (cutLine) say(`note: ${nameOf(file)} ends in the middle of line ${cutLine}, which is passed over.`)
    if (header && report.differing > 0) explainDifferences(header, setup)
    if (report.differing + report.incidentCount > 0) process.exitCode = EXIT_INCIDENTS
    const origin = { source: header?.source ?? 'log', interrupted: stop.aborted, cutLine, seconds }
    if (flags.json) printJson({ ...origin, ...report, tolerance: TOLERANCE })
    else
      print(
        tabulate([
          ['File', `${nameOf(file)}, ${header ? `recorded by ${source}` : 'a raw log'}`],
          ...rowsOf(report, origin),
        ]),
      )

    if (!viewer || stop.aborted) return
    viewer.finish(describeReplies(report))
    say('The page stays open. Ctrl-C stops.')
    await untilAborted(stop)
  } finally {
    await viewer?.close()
  }
}

function refuseHighway(file: string, entry: Entry): void {
  if (entry.type !== 'exchange' || !entry.frame.includes('"sensor_fusion"')) return
  throw fileError(file, entry.line, `A raw log of the highway does not hold the map. ${WHERE_TO_GET_THE_MAP}`)
}

function explainDifferences({ roadhold, native }: RecordingHeader, { settings: { lane } }: Setup): void {
  if (roadhold !== manifest.version)
    say(`note: Roadhold ${nameOf(roadhold)} recorded this, and this is ${manifest.version}.`)
  if (native !== (solverInUse(lane.solver) !== 'js')) {
    say(`note: This was recorded on the ${native ? 'native' : 'JavaScript'} solver, and replayed on the other.`)
  }
  if (lane.timeLimit !== null) say('note: With a timeLimit, a solve depends on the speed of the machine.')
}

function describeReplies({ compared, differing }: ReplayReport): string {
  if (compared === 0) return 'no recorded replies to compare'
  return differing === 0 ? `no difference in ${compared} replies` : `${differing} of ${compared} replies differ`
}

function rowsOf(report: ReplayReport, origin: { source: string; interrupted: boolean; seconds: number }): string[][] {
  const { frames, faults, differing, largestDifference, differences, incidents, incidentCount } = report
  const about = origin.source === 'drive' ? '' : 'about '
  const list = (title: string, findings: Finding[], count: number): string[][] => [
    ...findings
      .slice(0, MOST_ROWS)
      .map(({ line, time, text }, i) => [
        i === 0 ? title : '',
        `line ${line}, at ${about}${time.toFixed(1)} s: ${nameOf(text)}`,
      ]),
    ...(count > MOST_ROWS ? [['', 'and more: --csv lists all']] : []),
  ]
  const largest = GAP_NAMES.filter((name) => largestDifference[name] > 0).map(
    (name) => `${name} ${largestDifference[name].toPrecision(3)}${name === 'path' ? ' m' : ''}`,
  )
  const ending = `${faults > 0 ? `, of which ${faults} gave no plan` : ''}${origin.interrupted ? ', then interrupted' : ''}`
  return [
    ['Frames', `${frames} in ${about}${origin.seconds.toFixed(0)} s of driving${ending}`],
    ['Connections', String(report.connections)],
    ['Live changes', String(report.changes)],
    ['Commands', describeReplies(report)],
    ...(differing > 0 && largest.length > 0 ? [['Largest', largest.join(', ')]] : []),
    ...list('Differ from', differences, differences.length),
    ...(incidentCount === 0 ? [['Incidents', about ? 'none that the frames show' : 'none']] : []),
    ...list('Incidents', incidents, incidentCount),
  ]
}
