// Keeps a replay's snapshots compressed in a temporary file, so that the length of a recording costs no memory.
import { closeSync, mkdtempSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { constants, deflateRawSync, inflateRawSync } from 'node:zlib'
import { systemError } from '../files/text.ts'
import type { ChunkStore } from './history.ts'

export class DiskStore implements ChunkStore {
  readonly mostChunks = Number.POSITIVE_INFINITY
  readonly #folder: string
  readonly #file: number
  #size = 0

  constructor() {
    try {
      this.#folder = mkdtempSync(join(tmpdir(), 'roadhold-'))
      this.#file = openSync(join(this.#folder, 'snapshots'), 'wx+')
    } catch (error) {
      throw systemError(tmpdir(), error)
    }
    // An open file outlives its name, so even a kill leaves nothing behind. Windows may refuse until it is closed.
    if (process.platform !== 'win32') this.#remove()
  }

  put(text: string): () => string {
    const packed = deflateRawSync(text, { level: constants.Z_BEST_SPEED })
    try {
      writeFileSync(this.#file, packed)
    } catch (error) {
      throw systemError(tmpdir(), error)
    }
    this.#size += packed.length
    return this.#reader(this.#size - packed.length, packed.length)
  }

  close(): void {
    closeSync(this.#file)
    this.#remove()
  }

  /** Made apart from `put`, so that it cannot keep that call's text alive. */
  #reader(position: number, length: number): () => string {
    return () => {
      const packed = Buffer.allocUnsafe(length)
      readSync(this.#file, packed, 0, length, position)
      return inflateRawSync(packed).toString()
    }
  }

  #remove(): void {
    rmSync(this.#folder, { recursive: true, force: true })
  }
}
