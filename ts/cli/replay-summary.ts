// What `roadhold replay` says of its findings.
import manifest from '../../package.json' with { type: 'json' }
import { REVISIONS, type RecordingHeader } from '../files/recording-format.ts'
import { nameOf } from '../files/text.ts'
import { GAP_NAMES } from '../replay/difference.ts'
import type { Finding, ReplayReport } from '../replay/replay.ts'
import type { Setup } from '../settings.ts'
import { solverInUse } from '../solver/engine.ts'
import { say } from './terminal.ts'

const MOST_ROWS = 10

export interface Origin {
  source: string
  interrupted: boolean
  seconds: number
  /** The controllers that drove, which a raw log does not name, and those that answered its frames now. */
  recordedWith: string[] | null
  replayedWith: string[]
  /** Those among the first that have changed since. */
  changedSince: string[]
}

export const changedSince = ({ revisions }: RecordingHeader, controllers: string[]): string[] =>
  controllers.filter((name) => (revisions?.[name] ?? 1) !== REVISIONS[name])

export function explainDifferences({ roadhold, native }: RecordingHeader, { settings: { lane } }: Setup): void {
  if (roadhold !== manifest.version)
    say(`note: Roadhold ${nameOf(roadhold)} recorded this, and this is ${manifest.version}.`)
  if (native !== (solverInUse(lane.solver) !== 'js')) {
    say(`note: This was recorded on the ${native ? 'native' : 'JavaScript'} solver, and replayed on the other.`)
  }
  if (lane.timeLimit !== null) say('note: With a timeLimit, a solve depends on the speed of the machine.')
}

export function describeReplies({ compared, differing }: ReplayReport): string {
  if (compared === 0) return 'no recorded replies to compare'
  return differing === 0 ? `no difference in ${compared} replies` : `${differing} of ${compared} replies differ`
}

export function rowsOf(report: ReplayReport, origin: Origin): string[][] {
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
  const drivers = origin.recordedWith?.join(', then ') ?? "the log's own controller"
  const replayers = origin.replayedWith.join(', then ')
  // The frames are the recorded ones whatever is answered now, and so are the incidents.
  const isOthers = differing > 0 || drivers !== replayers
  const title = isOthers ? 'Recorded incidents' : 'Incidents'
  return [
    ...(frames > faults ? [['Driven by', drivers]] : []),
    ...(isOthers && frames > faults
      ? [['Replayed by', `${replayers}, which answered the same frames and did not drive`]]
      : []),
    ['Frames', `${frames} in ${about}${origin.seconds.toFixed(0)} s of driving${ending}`],
    ['Connections', String(report.connections)],
    ['Live changes', String(report.changes)],
    ['Commands', describeReplies(report)],
    ...(differing > 0 && largest.length > 0 ? [['Largest', largest.join(', ')]] : []),
    ...list('Differ from', differences, differences.length),
    ...(incidentCount === 0 ? [[title, about ? 'none that the frames show' : 'none']] : []),
    ...list(title, incidents, incidentCount),
  ]
}
