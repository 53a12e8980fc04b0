// A sweep's grid as text that fits a terminal.
import type { Axis, Cell } from '../tune/sweep.ts'
import { tabulate } from './terminal.ts'

const WIDEST = 80

/** Columns that do not fit go on in another block below. */
export function gridText([down, across]: Axis[], grid: Cell[][]): string {
  const shown = (value: number): string => String(Number(value.toPrecision(4)))
  const describe = ({ incidents, runs, lapSeconds, maxOffset }: Cell): string =>
    incidents > 0 ? `${incidents}/${runs} fail` : `${lapSeconds?.toFixed(1)} ${maxOffset.toFixed(1)}`
  const rows = [
    [down.name, ...(across?.values.map(shown) ?? [''])],
    ...grid.map((cells, i) => [shown(down.values[i]), ...cells.map(describe)]),
  ]
  const block = (from: number, to: number): string =>
    tabulate(
      rows.map((row) => [row[0], ...row.slice(from, to)]),
      1,
    )
  const fits = (text: string): boolean => text.split('\n').every(({ length }) => length <= WIDEST)
  const blocks: string[] = []
  for (let from = 1, to = 2; from < rows[0].length; from = to++) {
    while (to < rows[0].length && fits(block(from, to + 1))) to++
    blocks.push(block(from, to))
  }
  return `${across ? `${down.name} down, ${across.name} across\n` : ''}${blocks.join('\n\n')}`
}
