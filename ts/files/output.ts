// Files that a command writes. None replaces another unasked, and none is ever one of the command's inputs.
import {
  accessSync,
  type BigIntStats,
  closeSync,
  constants,
  fchmodSync,
  fsyncSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { InputError } from '../common/errors.ts'
import { fileError, systemError } from './text.ts'

/**
 * Refuses now what could not be written later. An older file is replaced only once the new one is whole, unless the new
 * one `grows`: then it must be readable as it goes, and takes the place at its first write.
 */
export function checkOutput(path: string, mayReplace = false, inputs: string[] = [], grows = false): Output {
  if (path === '') throw new InputError('The name of the output file is empty. Give one.')
  const refuse = (message: string): InputError => fileError(path, undefined, message)
  try {
    const found = statSync(path, { bigint: true, throwIfNoEntry: false })
    if (found?.isDirectory()) throw refuse('This is a folder. Name a file in it.')
    if (found && inputs.some((input) => isSameFile(found, input))) {
      throw refuse('This file is also an input, and would be lost. Choose another name.')
    }
    if (found?.isFile() && !mayReplace)
      throw refuse('This file exists. Choose another name, or add --force to replace it.')
    accessSync(found ? path : dirname(path), constants.W_OK)
    // A pipe or a device holds nothing that could be lost.
    if (!found?.isFile() || grows) return new Output(path, mayReplace || found ? 'overwrite' : 'create')
    accessSync(dirname(realpathSync(path)), constants.W_OK)
    return new Output(path, 'swap')
  } catch (error) {
    throw systemError(path, error)
  }
}

/** By identity, as a link or another spelling may name the same file. */
function isSameFile(file: BigIntStats, path: string): boolean {
  const other = statSync(path, { bigint: true, throwIfNoEntry: false })
  return other?.dev === file.dev && other.ino === file.ino
}

/** How a file is written: made anew, written over as it stands, or made beside the old one and then put in its place. */
type Manner = 'create' | 'overwrite' | 'swap'

/** Each write reaches the system before it returns, so a kill loses nothing and memory stays flat. */
export class Output {
  readonly path: string
  readonly #manner: Manner
  #file: number | undefined
  #draft: string | undefined

  constructor(path: string, manner: Manner) {
    this.path = path
    this.#manner = manner
  }

  /** Whether an older file stays in place until `close`. */
  get isSwapped(): boolean {
    return this.#manner === 'swap'
  }

  write(text: string): void {
    this.#attempt(() => {
      this.#file ??= this.#open()
      writeFileSync(this.#file, text)
    })
  }

  /** Says that the file is whole. */
  close(): void {
    this.#attempt(() => {
      if (this.#draft && this.#file !== undefined) fsyncSync(this.#file)
      this.#release()
      if (this.#draft) renameSync(this.#draft, realpathSync(this.path))
      this.#draft = undefined
    })
  }

  /** Keeps the older file, if the new one has not been closed. */
  abandon(): void {
    if (!this.#draft) return
    rmSync(this.#draft, { force: true })
    this.#draft = undefined
    this.#release()
  }

  #open(): number {
    if (!this.isSwapped) return openSync(this.path, this.#manner === 'create' ? 'wx' : 'w')
    // Beside the file that a link points to, as only there is a rename atomic, and the link stays a link.
    const draft = join(dirname(realpathSync(this.path)), `.roadhold-${crypto.randomUUID()}.tmp`)
    const { mode } = statSync(this.path)
    const file = openSync(draft, 'wx', mode)
    this.#draft = draft
    fchmodSync(file, mode)
    return file
  }

  #release(): void {
    const file = this.#file
    this.#file = undefined
    if (file !== undefined) closeSync(file)
  }

  #attempt(action: () => void): void {
    try {
      action()
    } catch (error) {
      this.abandon()
      throw systemError(this.path, error)
    }
  }
}
