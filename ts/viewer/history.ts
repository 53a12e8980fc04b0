// A run's snapshots as text, in chunks, for the page to fetch by time. Nothing is ever pushed to a page, so a slow or
// closed one costs nothing.

/** Characters in a chunk. */
const CHUNK_SIZE = 256 * 1024
/** One answer holds about this many characters at most. The page asks again for the rest. */
const LARGEST_ANSWER = 2 * 1024 * 1024

/** Where full chunks are put. It returns the way to get one back. */
export interface ChunkStore {
  mostChunks: number
  put(text: string): () => string
}

/** The last 32 MiB of a live run. */
export const memoryStore: ChunkStore = { mostChunks: 128, put: (text) => () => text }

interface Chunk {
  start: number
  end: number
  get(): string
}

export class History {
  readonly #store: ChunkStore
  readonly #chunks: Chunk[] = []
  /** A line a snapshot: its time, a tab and its JSON. */
  #open: string[] = []
  #openSize = 0
  #openStart = 0
  #end = 0

  constructor(store: ChunkStore) {
    this.#store = store
  }

  get span(): [number, number] | null {
    if (this.#chunks.length + this.#open.length === 0) return null
    return [this.#chunks[0]?.start ?? this.#openStart, this.#end]
  }

  /** Times must rise. */
  add(time: number, json: string): void {
    if (this.#open.length === 0) this.#openStart = time
    this.#open.push(`${time}\t${json}`)
    this.#openSize += json.length
    this.#end = time
    if (this.#openSize < CHUNK_SIZE) return
    this.#chunks.push({ start: this.#openStart, end: time, get: this.#store.put(this.#open.join('\n')) })
    if (this.#chunks.length > this.#store.mostChunks) this.#chunks.shift()
    this.#open = []
    this.#openSize = 0
  }

  /** A JSON list of the snapshots later than `after`, up to and including the first at or past `until`. */
  between(after: number, until: number): string {
    const found: string[] = []
    let size = 0
    for (const line of this.#linesAfter(after)) {
      const time = Number.parseFloat(line)
      if (time <= after) continue
      found.push(line.slice(line.indexOf('\t') + 1))
      size += line.length
      if (time >= until || size > LARGEST_ANSWER) break
    }
    return `[${found.join(',')}]`
  }

  *#linesAfter(time: number): Generator<string> {
    for (const chunk of this.#chunks) if (chunk.end > time) yield* chunk.get().split('\n')
    yield* this.#open
  }
}
