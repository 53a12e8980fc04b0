// The page of `replay`. It can be opened at once, and its timeline grows as the file is read.
import type { RecordingSource } from '../files/recording-format.ts'
import type { Sighting } from '../replay/monitor.ts'
import type { Setup } from '../settings.ts'
import { DiskStore } from './disk-store.ts'
import { Feed } from './feed.ts'
import { readGhost } from './ghost-file.ts'
import { type PageServer, servePage } from './server.ts'

export interface ReplayViewer extends PageServer {
  add(sighting: Sighting): void
  /** `verdict` is a few words on the whole replay. */
  finish(verdict: string): void
}

export async function viewReplay(
  setup: Setup,
  source: RecordingSource,
  title: string,
  port?: number,
  ghost?: string,
): Promise<ReplayViewer> {
  const ghostFile = ghost === undefined ? undefined : await readGhost(ghost, setup)
  const store = new DiskStore()
  const feed = new Feed(setup, store, 'first', ghostFile)
  let verdict: string | undefined
  const reads = feed.routes(() => ({
    mode: 'replay',
    title,
    progress: verdict ?? 'reading…',
    isJudged: source === 'drive',
    isOver: verdict !== undefined,
  }))
  const server = await servePage({ reads, changes: {} }, port).catch((error: unknown) => {
    store.close()
    throw error
  })
  return {
    url: server.url,
    add: (sighting) => feed.add(sighting),
    finish: (words) => {
      verdict = words
    },
    close: async () => {
      await server.close()
      store.close()
    },
  }
}
