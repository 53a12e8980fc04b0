import type { Command } from 'commander'
import { nameOf } from '../files/text.ts'
import { findMap } from '../files/track.ts'
import { DEGREE, MPH } from '../geometry/units.ts'
import type { ControlStep } from '../protocol/exchange.ts'
import { DEFAULT_PORT } from '../protocol/packet.ts'
import type { ServerOptions } from '../protocol/server.ts'
import { once } from '../protocol/session.ts'
import { type RunEvent, Sessions } from '../protocol/sessions.ts'
import type { Settings } from '../settings.ts'
import {
  addCommonFlags,
  addHighwayFlags,
  addLaneFlags,
  milliseconds,
  type SettingsFlags,
  settingsFrom,
  wholeNumberFrom,
} from './flags.ts'
import { addInstrumentFlags, type InstrumentFlags, startInstruments } from './instruments.ts'
import { loadMap } from './map-file.ts'
import { addPathFlags, loadTrack, type PathFlags } from './path-flags.ts'
import { Tally } from './tally.ts'
import {
  clearStatus,
  interruption,
  print,
  printJson,
  say,
  showStatus,
  tabulate,
  untilAborted,
  warn,
} from './terminal.ts'

interface ServeFlags extends SettingsFlags, PathFlags, ServerOptions, InstrumentFlags {
  track?: string
  map?: string
}

export function addServe(program: Command): void {
  const command = program
    .command('serve')
    .description("drive the car of Udacity's simulator, on the lake or the highway")
    .option('--port <n>', 'port to listen on', wholeNumberFrom(0, 65535), DEFAULT_PORT)
    .option('--host <address>', 'address to listen on', (text) => text.trim() || '127.0.0.1', '127.0.0.1')
    .option('--delay <ms>', 'hold on each lake reply, as the course requires', milliseconds, 100)
    .option('--track <file>', "the lake's track, if the file has the road's widths")
    .option('--map <file>', "the highway's map (default: highway_map.csv or .txt, here or in data/)")
  addInstrumentFlags(addCommonFlags(addHighwayFlags(addLaneFlags(addPathFlags(command))))).action(serve)
}

async function serve(flags: ServeFlags): Promise<void> {
  const settings = settingsFrom(flags)
  const track = flags.track === undefined ? undefined : loadTrack(flags.track, flags)
  if (track && !track.widths)
    warn('track', 'The track has no widths, so it is not used: the frames bring the waypoints.')
  const mapFile = flags.map ?? findMap('.')
  const map = mapFile === undefined ? undefined : loadMap(mapFile, flags, settings.highway)
  // The simulator reconnects without pause, so a cause is reported once a run and not once a connection.
  const warnOnce = once(warn)
  const sessions = new Sessions({ settings, track: track?.widths && track, map }, warnOnce)
  const tally = new Tally()
  sessions.listen(tally.count)
  sessions.listen(narrate)

  const stop = interruption()
  // Loaded here, as ws would add to the start of every other command.
  const { startServer } = await import('../protocol/server.ts')
  const instruments = await startInstruments({ ...flags, map: mapFile }, sessions, {
    source: 'serve',
    title: 'simulator',
    delay: {
      get seconds() {
        return flags.delay / 1000
      },
      set seconds(seconds) {
        flags.delay = 1000 * seconds
      },
    },
  })
  try {
    const server = await startServer(sessions, flags, warnOnce)
    try {
      instruments.begin()
      announce(`${flags.host}:${server.port}`, settings, mapFile)
      await untilAborted(stop)
    } finally {
      await server.close()
    }
  } finally {
    await instruments.close()
  }

  const { connections, frames, faults, stepMicroseconds } = tally
  if (flags.json) return printJson({ connections, frames, faults, stepMicroseconds })
  const rows = [
    ['Connections', String(connections)],
    ['Frames', `${frames}, of which ${faults} gave no plan`],
  ]
  print(tabulate(frames > faults ? [...rows, ['Control step', tally.describeTimes()]] : rows))
}

function announce(address: string, settings: Settings, mapFile: string | undefined): void {
  say(`Waiting for the simulator on ${address}. Start it, and choose the MPC or the path planning project.`)
  const highway =
    mapFile === undefined
      ? 'no map found, which only that scene needs'
      : `${settings.highway.planner} on ${nameOf(mapFile)}`
  say(`Lake: ${settings.lane.preset}. Highway: ${highway}. Ctrl-C stops.`)
}

function narrate(event: RunEvent): void {
  if (event.type === 'open') say(`Connection ${event.connection} opened.`)
  if (event.type === 'close') {
    clearStatus()
    say(`Connection ${event.connection} closed.`)
  }
  const step = event.type === 'exchange' && event.exchange.step
  if (step && step.scene !== 'path') showStatus(() => describe(step))
}

function describe({ scene, observation, command, microseconds }: Exclude<ControlStep, { scene: 'path' }>): string {
  const details =
    scene === 'lake'
      ? [
          `offset ${command.offset.toFixed(2).padStart(5)} m`,
          `steer ${(command.steering / DEGREE).toFixed(1).padStart(5)}°`,
          `latency ${(1000 * command.latency).toFixed(0)} ms`,
          command.status,
        ]
      : [`lane ${command.decision.lane}`, command.decision.state.padEnd(4), `s ${command.decision.s.toFixed(0)} m`]
  const speed = `${(observation.speed / MPH).toFixed(0).padStart(3)} mph`
  return [scene, speed, ...details, `${microseconds.toFixed(0)} µs`].join('  ')
}
