// What `roadhold replay` does: read, replay, export, report and show.
import { checkOutput } from '../files/output.ts'
import type { Entry } from '../files/recording-format.ts'
import { openRecording } from '../files/recording-reader.ts'
import { fileError, nameOf } from '../files/text.ts'
import { findMap } from '../files/track.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import { WHERE_TO_GET_THE_MAP } from '../protocol/highway-scene.ts'
import { once } from '../protocol/session.ts'
import { CsvExport } from '../replay/csv.ts'
import { TOLERANCE } from '../replay/difference.ts'
import { Replay } from '../replay/replay.ts'
import type { Setup } from '../settings.ts'
import { overridesFrom, type SettingsFlags } from './flags.ts'
import { announcePage, type InputFlags, inputsOf, type ViewFlags } from './instruments.ts'
import { loadMap } from './map-file.ts'
import { loadTrack, type PathFlags } from './path-flags.ts'
import { changedSince, describeReplies, explainDifferences, rowsOf } from './replay-summary.ts'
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
  const settings = override(header?.settings)
  const setup: Setup = {
    settings,
    path: header?.path,
    track: flags.track === undefined ? header?.track : loadTrack(flags.track, flags),
    map: map === undefined ? header?.map : loadMap(map, flags, settings.highway),
  }
  // Throws now, not at each frame, if the solver is missing.
  new LaneKeeper(setup.settings.lane)

  const source = header?.source ?? 'serve'
  const replay = new Replay(
    setup,
    source,
    override,
    once((cause, message) => warn(cause, nameOf(message))),
    header?.settings,
  )
  const csv = output && new CsvExport(output, settings.lane)
  const viewer = flags.view
    ? await (await import('../viewer/recorded.ts')).viewReplay(setup, source, file, flags.viewPort, flags.ghost)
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
    if (stop.aborted && output?.isSwapped)
      say(`note: The replay was interrupted, so ${nameOf(output.path)} stays as it was.`)
    else csv?.close()

    const { report, seconds } = replay
    const { cutLine = null } = recording
    if (cutLine) say(`note: ${nameOf(file)} ends in the middle of line ${cutLine}, which is passed over.`)
    if (header && report.differing > 0) explainDifferences(header, setup)
    if (report.differing + report.incidentCount > 0) process.exitCode = EXIT_INCIDENTS
    const recordedWith = [...replay.controllers.recorded]
    const origin = {
      source: header?.source ?? 'log',
      interrupted: stop.aborted,
      cutLine,
      seconds,
      recordedWith: header ? recordedWith : null,
      replayedWith: [...replay.controllers.replayed],
      changedSince: header ? changedSince(header, recordedWith) : [],
    }
    for (const name of origin.changedSince) {
      say(`note: The controller "${name}" has changed since this was recorded, so its commands may differ.`)
    }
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
    output?.abandon()
    await viewer?.close()
  }
}

function refuseHighway(file: string, entry: Entry): void {
  if (entry.type !== 'exchange' || !entry.frame.includes('"sensor_fusion"')) return
  throw fileError(file, entry.line, `A raw log of the highway does not hold the map. ${WHERE_TO_GET_THE_MAP}`)
}
