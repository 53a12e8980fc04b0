// Results go to stdout. Progress and warnings go to stderr, where one status line is kept below the rest.
import { once } from 'node:events'
import type { Warn } from '../protocol/exchange.ts'

export const EXIT_INCIDENTS = 1
/** Also for a file that cannot be read or written. */
export const EXIT_WRONG_CALL = 2

/** Between two updates of the status, in ms. In a log each takes a line, so they are rare there. */
const ON_TERMINAL = 100
const IN_LOG = 5000
const CLEAR_LINE = '\r\x1b[2K'

const { stderr, stdout } = process
let shown = ''
let shownAt = Number.NEGATIVE_INFINITY

export function say(message: string): void {
  stderr.write(`${shown && CLEAR_LINE}${message}\n${shown}`)
}

export const warn: Warn = (_cause, message) => say(`warning: ${message}`)

/** `describe` is called only if the line is due. */
export function showStatus(describe: () => string): void {
  const now = performance.now()
  if (now - shownAt < (stderr.isTTY ? ON_TERMINAL : IN_LOG)) return
  shownAt = now
  if (stderr.isTTY) {
    shown = describe().slice(0, (stderr.columns || 80) - 1)
    stderr.write(CLEAR_LINE + shown)
  } else {
    say(describe())
  }
}

export function clearStatus(): void {
  if (shown) stderr.write(CLEAR_LINE)
  shown = ''
}

export function progressBar(share: number): string {
  const filled = Math.round(20 * share)
  return `[${'#'.repeat(filled)}${'.'.repeat(20 - filled)}] ${String(Math.floor(100 * share)).padStart(3)}%`
}

export function print(text: string): void {
  clearStatus()
  stdout.write(`${text}\n`)
}

/** One line of JSON, with fractions cut to six digits. */
export function printJson(result: unknown): void {
  const isFraction = (value: unknown): value is number => typeof value === 'number' && !Number.isInteger(value)
  print(JSON.stringify(result, (_, value: unknown) => (isFraction(value) ? Number(value.toPrecision(6)) : value)))
}

/** Rows in aligned columns. The first `leftColumns` are text, and the rest numbers. */
export function tabulate(rows: string[][], leftColumns = Number.POSITIVE_INFINITY): string {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0))
  const pad = (cell: string, column: number): string =>
    column < leftColumns ? cell.padEnd(width(column)) : cell.padStart(width(column))
  return rows.map((row) => row.map(pad).join('  ').trimEnd()).join('\n')
}

/** Aborts at Ctrl-C or a polite kill, so that a command can close its files and report. A second one ends it at once. */
export function interruption(): AbortSignal {
  const controller = new AbortController()
  for (const signal of ['SIGINT', 'SIGTERM'] as const) process.once(signal, () => controller.abort())
  return controller.signal
}

export async function untilAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort')
}
