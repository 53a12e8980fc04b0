// Runs a built-in simulation against the controllers. Each step goes through a frame and a reply as text, so that a
// drive is what the real simulator would get.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { once } from '../protocol/session.ts'
import { Sessions } from '../protocol/sessions.ts'
import type { Setup } from '../settings.ts'
import type { Incident, Simulation } from '../sim/simulation.ts'
import { Tally } from './tally.ts'
import { clearStatus, EXIT_INCIDENTS, interruption, progressBar, showStatus, warn } from './terminal.ts'

/** Frames between two looks at the clock and at Ctrl-C. */
const FRAMES_A_TURN = 200

export interface Run<Observation, Command, Report> {
  setup: Setup
  simulation: Simulation<Observation, Command, Report>
  encodeFrame(observation: Observation): string
  decodeReply(reply: string): Command
  /** A few words for the progress line. */
  describe(): string
}

export interface RunResult<Report> {
  report: Report
  tally: Tally
  isInterrupted: boolean
}

export async function run<Observation, Command, Report>({
  setup,
  simulation,
  encodeFrame,
  decodeReply,
  describe,
}: Run<Observation, Command, Report>): Promise<RunResult<Report>> {
  const sessions = new Sessions(setup, once(warn))
  const tally = new Tally()
  sessions.listen(tally.count)
  const stop = interruption()
  const connection = sessions.connect()
  for (let frames = 0; !simulation.done && !stop.aborted; frames++) {
    simulation.advance(decodeReply(connection.answer(encodeFrame(simulation.observe())).reply))
    if (frames % FRAMES_A_TURN > 0) continue
    showStatus(() => `${progressBar(simulation.progress)}  ${describe()}`)
    await nextTurn()
  }
  connection.close()
  clearStatus()
  if (simulation.incidents.length > 0) process.exitCode = EXIT_INCIDENTS
  return { report: simulation.report(), tally, isInterrupted: !simulation.done }
}

/** The rows of a summary that list the incidents. `where` words the distance driven. */
export function incidentRows(incidents: Incident[], where: (incident: Incident) => string): string[][] {
  if (incidents.length === 0) return [['Incidents', 'none']]
  return incidents.map((incident, i) => [
    i === 0 ? 'Incidents' : '',
    `${incident.kind} at ${incident.time.toFixed(1)} s, ${where(incident)} (x ${incident.x.toFixed(0)}, y ${incident.y.toFixed(0)})`,
  ])
}
