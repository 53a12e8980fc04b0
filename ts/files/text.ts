// The one place where a user's file becomes text, whatever program saved it.
import { closeSync, fstatSync, openSync, readFileSync, readSync } from 'node:fs'
import { InputError, messageOf } from '../common/errors.ts'

export const MEBIBYTE = 1024 * 1024

/** A file's name as it may stand in a message. */
export const nameOf = (path: string): string => path.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, '?')

export const fileError = (path: string, line: number | undefined, message: string): InputError =>
  new InputError(`${nameOf(path)}${line === undefined ? '' : `, line ${line}`}: ${message}`)

const REASONS: Record<string, string> = {
  ENOENT: 'There is no such file or folder. Check the path.',
  ENOTDIR: 'There is no such file or folder. Check the path.',
  EISDIR: 'This is a folder. Name a file in it.',
  EACCES: 'Permission is denied. Check the rights, or choose another place.',
  ENOSPC: 'The disk is full. Free some space, or choose another place.',
}

/** What the system said when a file was opened, read or written, in plain words. */
export function systemError(path: string, error: unknown): InputError {
  if (error instanceof InputError) return error
  return fileError(path, undefined, REASONS[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error))
}

export function readText(path: string, mostMebibytes: number): string {
  const bytes = readBytes(path, mostMebibytes)
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes)
  if (text.includes('\0') || text.startsWith('PK\x03\x04')) {
    throw fileError(path, undefined, 'This is not a text file. Save it as CSV or plain text, in UTF-8 or UTF-16.')
  }
  return text
}

/** Undoes what word processors and web pages do to text. */
export const plainCharacters = (text: string): string =>
  text
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/[\u00a0\u2009\u202f]/g, ' ')
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[“”„]/g, '"')
    .replace(/[\uff01-\uff5e]/g, (wide) => wide.normalize('NFKC'))
    .replaceAll('\x1a', '')

/** Anything else is taken for UTF-8. A legacy code page differs only in letters, and no number depends on those. */
export function encodingOf(start: Uint8Array): 'utf-8' | 'utf-16le' | 'utf-16be' {
  if ((start[0] === 0xff && start[1] === 0xfe) || (start[0] > 0 && start[1] === 0)) return 'utf-16le'
  if ((start[0] === 0xfe && start[1] === 0xff) || (start[0] === 0 && start[1] > 0)) return 'utf-16be'
  return 'utf-8'
}

/** A pipe or a device has no size to check, so it is read in pieces. */
export function readBytes(path: string, mostMebibytes: number): Buffer {
  const tooLarge = (): InputError => fileError(path, undefined, `The file is over the limit of ${mostMebibytes} MiB.`)
  let file: number | undefined
  try {
    file = openSync(path, 'r')
    const { size } = fstatSync(file)
    if (size > mostMebibytes * MEBIBYTE) throw tooLarge()
    if (size > 0) return readFileSync(file)
    const pieces: Buffer[] = []
    const piece = Buffer.allocUnsafe(MEBIBYTE)
    for (let total = 0; total <= mostMebibytes * MEBIBYTE; ) {
      const count = readSync(file, piece)
      if (count === 0) return Buffer.concat(pieces)
      pieces.push(Buffer.from(piece.subarray(0, count)))
      total += count
    }
    throw tooLarge()
  } catch (error) {
    throw systemError(path, error)
  } finally {
    if (file !== undefined) closeSync(file)
  }
}
