// The page of `drive` and `serve`: it follows the run, and changes its settings and its pace.
import { z } from 'zod'
import { check, fields } from '../common/options.ts'
import { configText } from '../files/config.ts'
import type { RecordingSource } from '../files/recording-format.ts'
import type { Sessions } from '../protocol/sessions.ts'
import { Monitor } from '../replay/monitor.ts'
import { RATES } from './api.ts'
import { Feed } from './feed.ts'
import { readGhost } from './ghost-file.ts'
import { memoryStore } from './history.ts'
import { Pacer } from './pacer.ts'
import { type PageServer, type Routes, servePage } from './server.ts'
import { type Delay, delayChanges, panelsOf, settingChanges } from './tuning.ts'

export interface LiveRun {
  source: RecordingSource
  title: string
  progress?(): string
  /** The page reads it and sets it. */
  delay?: Delay
  /** A recording to compare with. */
  ghost?: string
}

export interface LiveViewer extends PageServer {
  /** Only the built-in simulator can be paced. */
  pacer?: Pacer
}

const paceSchema = fields({
  isPaused: z.boolean({ error: 'must be true or false' }).optional(),
  rate: z.literal(RATES, { error: `must be one of ${RATES.join(', ')}` }).optional(),
})

export async function viewLive(
  sessions: Sessions,
  { source, title, progress, delay, ghost }: LiveRun,
  port?: number,
): Promise<LiveViewer> {
  const monitor = new Monitor(sessions.setup, source)
  const ghostFile = ghost === undefined ? undefined : await readGhost(ghost, sessions.setup)
  const feed = new Feed(sessions.setup, memoryStore, 'latest', ghostFile)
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
    ...panelsOf(sessions.setup),
    delay: delay?.seconds,
  }))
  const note = (text: string): void => feed.noteChange(text)
  const routes: Routes = {
    reads: { ...reads, '/config': () => configText(sessions.setup.settings) },
    changes: { ...settingChanges(sessions), ...(delay && delayChanges(delay, note)), ...(pacer && paceChanges(pacer)) },
  }
  return { ...(await servePage(routes, port)), pacer }
}

const paceChanges = (pacer: Pacer): Routes['changes'] => ({
  '/pace': (body) => Object.assign(pacer, check(paceSchema, body)),
  '/restart': () => {
    pacer.wantsRestart = true
  },
})
