// Line charts, one under another, with a shared x axis and one legend.
import type { Points } from '../../ts/geometry/frame.ts'
import { pathData, tag, text, WIDTH, writeSvg } from './svg.ts'

export interface Line extends Points {
  /** For the legend. */
  name?: string
  colour: string
  look?: 'dashed' | 'band' | 'dots' | 'steps' | 'dotted line'
  /** Its end gets a cross. */
  hasFailed?: boolean
}

export interface Axis {
  title: string
  from: number
  to: number
  step: number
}

export interface Panel extends Axis {
  height?: number
  /** A range of y to draw as asphalt. */
  road?: [number, number]
  lines: Line[]
  notes?: { x: number; y: number; words: string }[]
}

/** In pixels. */
const LEFT = 46
const RIGHT = WIDTH - 24
const LEGEND = 34
const HEADING = 28
const FOOT = 44
const USUAL_HEIGHT = 130
const LETTER_WIDTH = 7.2

const ticksOf = ({ from, to, step }: Axis): number[] =>
  Array.from({ length: Math.floor(to / step + 1e-9) - Math.ceil(from / step) + 1 }, (_, i) =>
    Number(((Math.ceil(from / step) + i) * step).toPrecision(6)),
  )

export function writeChart(name: string, title: string, across: Axis, panels: Panel[]): void {
  const toX = (x: number): number => LEFT + ((x - across.from) / (across.to - across.from)) * (RIGHT - LEFT)
  const parts = [legend(panels.flatMap(({ lines }) => lines))]
  let bottom = LEGEND
  for (const [number, panel] of panels.entries()) {
    const { from, to, road, lines, notes = [], height = USUAL_HEIGHT } = panel
    const top = bottom + HEADING
    const toY = (y: number): number => top + ((to - y) / (to - from)) * height
    const rule = (x: number[], y: number[]): string => tag('path', { d: pathData({ x, y }), stroke: 'rule' })
    const band = (high: number, low: number) => ({ x: LEFT, width: RIGHT - LEFT, y: high, height: low - high })
    bottom = top + height
    parts.push(
      text(LEFT, top - 9, panel.title, { fill: 'text', 'font-weight': 'bold' }),
      road ? tag('rect', { ...band(toY(road[1]), toY(road[0])), fill: 'asphalt', opacity: 0.5 }) : '',
      ...ticksOf(across).map((x) => rule([toX(x), toX(x)], [top, bottom])),
      ...ticksOf(panel).map(
        (y) => rule([LEFT, RIGHT], [toY(y), toY(y)]) + text(LEFT - 7, toY(y) + 4, `${y}`, { 'text-anchor': 'end' }),
      ),
      tag('clipPath', { id: `panel${number}` }, tag('rect', band(top - 5, bottom + 5))),
      tag(
        'g',
        { 'clip-path': `url(#panel${number})` },
        ...lines.map((line) => draw({ ...line, x: line.x.map(toX), y: line.y.map(toY) })),
      ),
      ...notes.map(({ x, y, words }) => text(toX(x), toY(y), words, { fill: 'text' })),
    )
  }
  parts.push(
    ...ticksOf(across).map((x) => text(toX(x), bottom + 17, `${x}`, { 'text-anchor': 'middle' })),
    text((LEFT + RIGHT) / 2, bottom + 35, across.title, { 'text-anchor': 'middle' }),
  )
  writeSvg(name, title, bottom + FOOT, parts)
}

function draw({ x, y, colour, look, hasFailed }: Line): string {
  const held = { x: x.flatMap((at) => [at, at]).slice(1), y: y.flatMap((at) => [at, at]) }
  const stroke = tag('path', {
    d: pathData(look === 'steps' ? held : { x, y }),
    stroke: colour,
    'stroke-width': look === 'band' ? 8 : look === 'dashed' ? 1.5 : 2.2,
    'stroke-dasharray': look === 'dashed' ? '5 5' : undefined,
    opacity: look === 'band' ? 0.4 : undefined,
  })
  const dots = x.map((cx, i) => tag('circle', { cx, cy: y[i], r: 3.6, fill: colour })).join('')
  const end = pathData({ x: x.slice(-1), y: y.slice(-1) })
  const cross = hasFailed
    ? tag('path', { d: `${end}m-5 -5l10 10m-10 0l10 -10`, stroke: colour, 'stroke-width': 3 })
    : ''
  return look === 'dots' ? dots : stroke + (look === 'dotted line' ? dots : '') + cross
}

function legend(lines: Line[]): string {
  let left = LEFT
  const named = new Map(lines.flatMap((line) => (line.name ? [[line.name, line]] : [])))
  const entries = [...named].map(([name, { colour, look }]) => {
    const x = look === 'dots' ? [left + 14] : [left, left + 20]
    const entry = draw({ x, y: [20, 20], colour, look }) + text(left + 29, 24, name, { fill: 'text' })
    left += 50 + LETTER_WIDTH * name.length
    return entry
  })
  return entries.join('')
}
