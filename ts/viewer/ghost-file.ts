// Reads a second recording, to race against.
import { openRecording } from '../files/recording-reader.ts'
import { fileError } from '../files/text.ts'
import { decodeSteer } from '../protocol/lake.ts'
import { decodePathReply } from '../protocol/path-scene.ts'
import { Replay } from '../replay/replay.ts'
import type { Setup } from '../settings.ts'
import type { Sample, SceneName } from './api.ts'
import type { Lap } from './lap.ts'
import { Laps } from './laps.ts'
import { reachOf, sceneryOf } from './scenery.ts'
import { controlsOf, sampleOf } from './snapshot.ts'

export interface GhostFile {
  name: string
  laps: Lap[]
}

/** A raw log holds no settings and no map, and takes those of `own`. Of several connections the last to drive is taken. */
export async function readGhost(file: string, own: Setup): Promise<GhostFile> {
  const { header, entries } = await openRecording(file)
  const setup = header ?? own
  const replay = new Replay(
    setup,
    header?.source ?? 'serve',
    (settings) => settings,
    () => {},
  )
  const scenery = sceneryOf(setup)
  let run = { connection: 0, laps: new Laps('first') }
  for await (const entry of entries) {
    const { moment } = replay.take(entry)
    if (!moment || entry.type !== 'exchange' || moment.connection < run.connection) continue
    if (moment.connection > run.connection) run = { connection: moment.connection, laps: new Laps('first') }
    const { scene } = moment.step
    const sample = { ...sampleOf(moment), ...recordedControls(scene, entry.reply) }
    sample.microseconds = entry.microseconds ?? sample.microseconds
    run.laps.add(sample, moment.connection, reachOf(scenery.sites[scene]))
  }
  if (run.laps.list.length === 0)
    throw fileError(file, undefined, 'No frame in it gave a plan, so it has no ghost. Name another recording.')
  return { name: file, laps: run.laps.list }
}

/** What drove the car then, which today's controller may not repeat. */
function recordedControls(scene: SceneName, reply = ''): Pick<Sample, 'steering' | 'pedal'> {
  try {
    return controlsOf(scene === 'lake' ? decodeSteer(reply) : decodePathReply(reply))
  } catch {
    // The reply holds none: it is missing, or is a list of points.
    return {}
  }
}
