// Files that a command writes. None replaces another unasked, and none is ever one of the command's inputs.
import { accessSync, type BigIntStats, closeSync, constants, openSync, statSync, writeFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { InputError } from '../common/errors.ts'
import { fileError, systemError } from './text.ts'

/** Refuses now what could not be written later. The file itself is untouched until the first write. */
export function checkOutput(path: string, mayReplace = false, inputs: string[] = []): Output {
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
    return new Output(path, mayReplace || found !== undefined)
  } catch (error) {
    throw systemError(path, error)
  }
}

/** By identity, as a link or another spelling may name the same file. */
function isSameFile(file: BigIntStats, path: string): boolean {
  const other = statSync(path, { bigint: true, throwIfNoEntry: false })
  return other?.dev === file.dev && other.ino === file.ino
}

/** Each write reaches the system before it returns, so a kill loses nothing and memory stays flat. */
export class Output {
  readonly path: string
  readonly #mayReplace: boolean
  #file: number | undefined

  constructor(path: string, mayReplace: boolean) {
    this.path = path
    this.#mayReplace = mayReplace
  }

  write(text: string): void {
    try {
      this.#file ??= openSync(this.path, this.#mayReplace ? 'w' : 'wx')
      writeFileSync(this.#file, text)
    } catch (error) {
      throw systemError(this.path, error)
    }
  }

  close(): void {
    const file = this.#file
    this.#file = undefined
    try {
      if (file !== undefined) closeSync(file)
    } catch (error) {
      throw systemError(this.path, error)
    }
  }
}
