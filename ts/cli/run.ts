// Runs a built-in simulation against the controllers. Each step goes through a frame and a reply as text, so that a
// drive is what the real simulator would get.
import { setImmediate as nextTurn } from 'node:timers/promises'
import { once } from '../protocol/session.ts'
import { Sessions } from '../protocol/sessions.ts'
import type { Settings, Setup } from '../settings.ts'
import type { Incident, Simulation } from '../sim/simulation.ts'
import type { LiveRun } from '../viewer/live.ts'
import type { Pacer } from '../viewer/pacer.ts'
import { type InstrumentFlags, startInstruments } from './instruments.ts'
import { Tally } from './tally.ts'
import { clearStatus, EXIT_INCIDENTS, interruption, progressBar, say, showStatus, warn } from './terminal.ts'

/** Frames between two looks at the clock and at Ctrl-C. */
const FRAMES_A_TURN = 200

export interface Run<Observation, Command, Report, World> {
  flags: InstrumentFlags
  setup: Setup
  /** The road's name, for the page. */
  title: string
  isEndless: boolean
  /** The world's true delay, in s, if the page may change it. */
  world?: { delay: number }
  /** Called again each time that the page starts the drive over. */
  simulate(): World & Simulation<Observation, Command, Report>
  encodeFrame(observation: Observation): string
  decodeReply(reply: string): Command
  /** A few words for the progress line. */
  describe(simulation: World): string
  summarise(result: RunResult<Report>): void
}

export interface RunResult<Report> {
  report: Report
  /** As they were at the end, after any live change. */
  settings: Settings
  /** The settings that this drive began with, and after each live change. `time` is in s of this drive. */
  history: { time: number; settings: Settings }[]
  tally: Tally
  isInterrupted: boolean
}

export async function run<Observation, Command, Report, World>(
  plan: Run<Observation, Command, Report, World>,
): Promise<void> {
  let simulation = plan.simulate()
  let tally = new Tally()
  /** Simulated seconds of the drives before this one. */
  let earlier = 0
  const sessions = new Sessions(plan.setup, once(warn), () => earlier + simulation.time)
  let history: RunResult<Report>['history'] = []
  const noteSettings = (): unknown => history.push({ time: simulation.time, settings: sessions.setup.settings })
  sessions.listen((event) => {
    tally.count(event)
    if (event.type === 'configure') noteSettings()
  })
  const stop = interruption()
  const progress = (): string => plan.describe(simulation)
  const instruments = await startInstruments(plan.flags, sessions, {
    source: 'drive',
    title: plan.title,
    progress,
    delay: plan.world && delayOf(plan.world),
  })

  async function drive(pacer: Pacer | undefined): Promise<void> {
    history = []
    noteSettings()
    const connection = sessions.connect()
    for (let frames = 0, reported = 0; !simulation.done && !stop.aborted && !pacer?.wantsRestart; frames++) {
      const before = simulation.time
      simulation.advance(plan.decodeReply(connection.answer(plan.encodeFrame(simulation.observe())).reply))
      for (; reported < simulation.incidents.length; reported++) {
        const incident = simulation.incidents[reported]
        sessions.report({ ...incident, time: earlier + incident.time })
      }
      if (!pacer && frames % FRAMES_A_TURN > 0) continue
      showStatus(() => (plan.isEndless ? progress() : `${progressBar(simulation.progress)}  ${progress()}`))
      await (pacer ? pacer.pass(simulation.time - before, stop) : nextTurn())
    }
    connection.close()
    clearStatus()
    if (simulation.incidents.length > 0) process.exitCode = EXIT_INCIDENTS
    plan.summarise({
      report: simulation.report(),
      settings: sessions.setup.settings,
      history,
      tally,
      isInterrupted: !simulation.done,
    })
  }

  try {
    instruments.begin()
    const { pacer } = instruments
    await drive(pacer)
    while (pacer && !stop.aborted) {
      if (!pacer.wantsRestart) say('The drive is over. The page stays open, to look back or restart. Ctrl-C stops.')
      if (!(await pacer.untilRestart(stop))) break
      earlier += simulation.time
      simulation = plan.simulate()
      tally = new Tally()
      await drive(pacer)
    }
  } finally {
    await instruments.close()
  }
}

const delayOf = (world: { delay: number }): LiveRun['delay'] => ({
  get seconds() {
    return world.delay
  },
  set seconds(seconds) {
    world.delay = seconds
  },
})

/** The rows of a summary that list the incidents. `where` words the distance driven. */
export function incidentRows(incidents: Incident[], where: (incident: Incident) => string): string[][] {
  if (incidents.length === 0) return [['Incidents', 'none']]
  return incidents.map((incident, i) => [
    i === 0 ? 'Incidents' : '',
    `${incident.kind} at ${incident.time.toFixed(1)} s, ${where(incident)} (x ${incident.x.toFixed(0)}, y ${incident.y.toFixed(0)})`,
  ])
}
