// The page of `drive` and `serve`: it follows the run, and changes its lane settings and its pace.
import { z } from 'zod'
import { check, fields, oneOf, overlay } from '../common/options.ts'
import { configText } from '../files/config.ts'
import type { RecordingSource } from '../files/recording-format.ts'
import { PRESET_NAMES } from '../lane/presets.ts'
import { isAdaptive, type LaneSettings, type PresetName, resolveLaneSettings, speedKey } from '../lane/settings.ts'
import type { Sessions } from '../protocol/sessions.ts'
import { Monitor } from '../replay/monitor.ts'
import { type LanePanel, RATES } from './api.ts'
import { Feed } from './feed.ts'
import { memoryStore } from './history.ts'
import { Pacer } from './pacer.ts'
import { type PageServer, type Routes, servePage } from './server.ts'

export interface LiveRun {
  source: RecordingSource
  title: string
  progress?(): string
}

export interface LiveViewer extends PageServer {
  /** Only the built-in simulator can be paced. */
  pacer?: Pacer
}

const presetSchema = fields({ preset: oneOf(PRESET_NAMES) })
const paceSchema = fields({
  isPaused: z.boolean({ error: 'must be true or false' }).optional(),
  rate: z.literal(RATES, { error: `must be one of ${RATES.join(', ')}` }).optional(),
})

export async function viewLive(
  sessions: Sessions,
  { source, title, progress }: LiveRun,
  port?: number,
): Promise<LiveViewer> {
  const monitor = new Monitor(sessions.setup, source)
  const feed = new Feed(sessions.setup, memoryStore, 'latest')
  const pacer = source === 'drive' ? new Pacer() : undefined
  let open = 0
  sessions.listen((event, time) => {
    open += Number(event.type === 'open') - Number(event.type === 'close')
    feed.add(monitor.see(event, time))
  })
  const reads = feed.routes(() => ({
    mode: source,
    title,
    progress: progress?.() ?? (open > 0 ? 'connected' : 'not connected'),
    isJudged: source === 'drive',
    isOver: pacer?.isOver ?? false,
    pace: pacer && { isPaused: pacer.isPaused, rate: pacer.rate },
    lane: panelOf(sessions.setup.settings.lane),
  }))
  const routes: Routes = {
    reads: { ...reads, '/config': () => configText(sessions.setup.settings) },
    changes: { ...laneChanges(sessions), ...(pacer && paceChanges(pacer)) },
  }
  return { ...(await servePage(routes, port)), pacer }
}

const panelOf = (lane: LaneSettings): LanePanel => ({
  presets: PRESET_NAMES,
  preset: lane.preset,
  speedKey: speedKey(lane),
  speed: isAdaptive(lane) ? lane.maxSpeed : lane.targetSpeed,
  weights: { ...lane.weights },
})

function laneChanges(sessions: Sessions): Routes['changes'] {
  const current = (): LaneSettings => sessions.setup.settings.lane
  const first = current()
  // The solver and the latency describe the machine and the link, so a choice of them holds for every preset.
  const latency = first.latency === resolveLaneSettings({ preset: first.preset }).latency ? undefined : first.latency
  const fresh = (preset: PresetName): LaneSettings => resolveLaneSettings({ preset, solver: first.solver, latency })
  /** Each preset as it was left, so that a look at another loses no tuning. */
  const left = new Map<PresetName, LaneSettings>()
  return {
    '/lane': (body) => sessions.configure(resolveLaneSettings(overlay(current(), body))),
    '/reset': () => sessions.configure(current().preset === first.preset ? first : fresh(current().preset)),
    '/preset': (body) => {
      const { preset } = check(presetSchema, body)
      left.set(current().preset, current())
      sessions.configure(left.get(preset) ?? fresh(preset))
    },
  }
}

const paceChanges = (pacer: Pacer): Routes['changes'] => ({
  '/pace': (body) => Object.assign(pacer, check(paceSchema, body)),
  '/restart': () => {
    pacer.wantsRestart = true
  },
})
