// A drive as an SVG picture: the path and the line driven, and below them the speed and the offset.
import type { Points } from '../geometry/frame.ts'
import type { Path } from '../geometry/path.ts'
import { norm } from '../geometry/scalar.ts'
import type { TracePoint } from '../sim/path/trace.ts'
import { boundsOf } from './path/evidence.ts'

interface Box {
  left: number
  top: number
  width: number
  height: number
}

/** From a value to its place in the picture, and the values at the two ends. */
interface Scale {
  low: number
  high: number
  place(value: number): number
}

const [WIDTH, HEIGHT] = [800, 860]
const MAP: Box = { left: 80, top: 70, width: 690, height: 420 }
const SPEED: Box = { ...MAP, top: 550, height: 110 }
const OFFSET: Box = { ...MAP, top: 700, height: 110 }
const MOST_POINTS = 4000
const STYLE =
  'text{font:12px sans-serif;fill:#333}polyline{fill:none;stroke-linejoin:round}.grid{stroke:#e6e6e6}' +
  '.path{stroke:#bbb;stroke-width:5}.edge{stroke:#777}.driven{stroke:#0b62d6;stroke-width:1.5}'

/** Characters that XML forbids go, and the rest cannot end the text. */
const escaped = (text: string): string =>
  text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '?').replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`)

const label = (x: number, y: number, text: string, anchor = 'start'): string =>
  `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${escaped(text)}</text>`

const polyline = (kind: string, { x, y }: Points): string =>
  `<polyline class="${kind}" points="${x.map((_, i) => `${x[i].toFixed(1)},${y[i].toFixed(1)}`).join(' ')}"/>`

export function plotOf(title: string, path: Path, driven: TracePoint[]): string {
  const series = (key: keyof TracePoint): number[] => driven.map((point) => point[key])
  const line = { x: series('x'), y: series('y') }
  const along = series('along')
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" height="${HEIGHT}" role="img">`,
    `<title>${escaped(title)}</title><style>${STYLE}</style><rect width="100%" height="100%" fill="#fff"/>`,
    label(MAP.left, 24, title.length > 100 ? `…${title.slice(-100)}` : title),
    ...['path', 'driven'].flatMap((kind, i) => [
      polyline(kind, { x: [560 + 90 * i, 585 + 90 * i], y: [54, 54] }),
      label(592 + 90 * i, 58, kind === 'path' ? 'path' : 'line driven'),
    ]),
    ...map(path, line),
    ...chart(SPEED, 'speed, m/s', { x: along, y: series('speed') }),
    ...chart(OFFSET, 'offset to the left, m', { x: along, y: series('offset') }),
    label(OFFSET.left + OFFSET.width / 2, HEIGHT - 12, 'distance along the path, m', 'middle'),
    '</svg>\n',
  ].join('\n')
}

function map(whole: Path, driven: Points): string[] {
  const lines = linesOf(whole)
  const [x, y] = (['x', 'y'] as const).map((axis) => boundsOf([...lines, driven].flatMap((line) => line[axis])))
  // One scale for both axes keeps the shape.
  const metresAPixel = 1.08 * Math.max(x.range / MAP.width, y.range / MAP.height)
  const around = ({ low, high }: typeof x, pixels: number): [number, number] => [
    (low + high - pixels * metresAPixel) / 2,
    (low + high + pixels * metresAPixel) / 2,
  ]
  const { axes, placed } = frame(MAP, around(x, MAP.width), around(y, MAP.height))
  const start = placed(lines[0])
  return [
    ...axes,
    label(MAP.left, MAP.top - 12, 'x and y, m'),
    ...lines.map((line, i) => polyline(i === 0 ? 'path' : 'edge', placed(line))),
    polyline('driven', placed(driven)),
    `<circle cx="${start.x[0].toFixed(1)}" cy="${start.y[0].toFixed(1)}" r="4"/>`,
    label(start.x[0] + 8, start.y[0] - 8, 'start'),
  ]
}

/** The path, thinned, and then its edges if it has any. */
function linesOf({ x, y, closed, widths }: Path): Points[] {
  const stride = Math.ceil(x.length / MOST_POINTS)
  const rows = x.flatMap((_, i) => (i % stride === 0 || i === x.length - 1 ? [i] : []))
  if (closed) rows.push(0)
  const beside = (leftAt: (row: number) => number): Points => {
    const points = rows.map((row, k) => {
      const [from, to] = [rows[Math.max(0, k - 1)], rows[Math.min(rows.length - 1, k + 1)]]
      const [dx, dy] = [x[to] - x[from], y[to] - y[from]]
      const share = leftAt(row) / (norm(dx, dy) || 1)
      return [x[row] - share * dy, y[row] + share * dx]
    })
    return { x: points.map((point) => point[0]), y: points.map((point) => point[1]) }
  }
  return [beside(() => 0), ...(widths ? [beside((row) => widths.left[row]), beside((row) => -widths.right[row])] : [])]
}

function chart(box: Box, name: string, line: Points): string[] {
  const [x, y] = [line.x, line.y].map((values) => boundsOf([0, ...values]))
  const margin = Math.max(0.05 * y.range, 0.001)
  const { axes, placed } = frame(box, [x.low, x.high || 1], [y.low - margin, y.high + margin])
  return [...axes, label(box.left, box.top - 8, name), polyline('driven', placed(line))]
}

/** A box's grid and numbers, and where points fall in it. */
function frame(
  box: Box,
  xRange: [number, number],
  yRange: [number, number],
): { axes: string[]; placed(line: Points): Points } {
  const scaleOf = ([low, high]: [number, number], from: number, size: number): Scale => ({
    low,
    high,
    place: (value) => from + (size * (value - low)) / (high - low),
  })
  const [right, bottom] = [box.left + box.width, box.top + box.height]
  const [x, y] = [scaleOf(xRange, box.left, box.width), scaleOf(yRange, bottom, -box.height)]
  const axes = [
    ...ticksOf(x, 6).flatMap((tick) => [
      polyline('grid', { x: [x.place(tick), x.place(tick)], y: [box.top, bottom] }),
      label(x.place(tick), bottom + 14, String(tick), 'middle'),
    ]),
    ...ticksOf(y, 6).flatMap((tick) => [
      polyline('grid', { x: [box.left, right], y: [y.place(tick), y.place(tick)] }),
      label(box.left - 6, y.place(tick) + 4, String(tick), 'end'),
    ]),
  ]
  return { axes, placed: (line) => ({ x: line.x.map(x.place), y: line.y.map(y.place) }) }
}

/** At most about `count` round numbers. */
function ticksOf({ low, high }: Scale, count: number): number[] {
  const rough = (high - low) / count
  const power = 10 ** Math.floor(Math.log10(rough))
  const step = power * ([1, 2, 5].find((digit) => digit * power >= rough) ?? 10)
  const first = Math.ceil(low / step)
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) =>
    Number(((first + i) * step).toPrecision(12)),
  )
}
