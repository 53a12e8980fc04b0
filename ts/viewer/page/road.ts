// The ground, the road and the small map of the whole loop.
import type { Points, Pose } from '../../geometry/frame.ts'
import type { Ribbon } from '../api.ts'
import { colour } from './dom.ts'
import { Pen } from './pen.ts'

/** In m. The grid shows speed and scale where the road is plain. */
const GRID = 10
const PAINT_WIDTH = 0.2
/** Of a lane's line, one piece in this many is painted. */
const DASH_PERIOD = 3
/** In rem. */
const MAP_SIZE = 7.5
const MAP_MARGIN = 0.6

export interface Piece extends Points {
  width: number
}

function pieceOf({ x, y }: Points, i: number): Points {
  const next = (i + 1) % x.length
  return { x: [x[i], x[next]], y: [y[i], y[next]] }
}

export const piecesOf = (ribbon: Ribbon): Piece[] => ribbon.width.map((width, i) => ({ ...pieceOf(ribbon, i), width }))

export const dashesOf = ({ lines }: Ribbon): Points[] =>
  lines.flatMap((line) => line.x.flatMap((_, i) => (i % DASH_PERIOD === 0 ? [pieceOf(line, i)] : [])))

export function drawRoad(pen: Pen, pieces: Piece[], dashes: Points[]): void {
  const { camera, reach } = pen
  const grid: Points[] = []
  const [gridX, gridY] = [camera.x, camera.y].map((value) => GRID * Math.round(value / GRID))
  for (let step = -GRID * Math.ceil(reach / GRID); step <= reach + GRID; step += GRID) {
    grid.push({ x: [gridX + step, gridX + step], y: [camera.y - reach, camera.y + reach] })
    grid.push({ x: [camera.x - reach, camera.x + reach], y: [gridY + step, gridY + step] })
  }
  pen.lines(grid, { colour: 'grid', width: 0.07 * pen.rem })

  const isSeen = ({ x, y, width = 0 }: Points & { width?: number }): boolean =>
    pen.sees(x[0], y[0], width + Math.hypot(x[1] - x[0], y[1] - y[0]))
  const seen = pieces.filter(isSeen)
  // Every edge goes under every surface, so that joints and crossings come out clean.
  for (const piece of seen) pen.lines([piece], { colour: 'paint', width: piece.width + 2 * PAINT_WIDTH })
  for (const piece of seen) pen.lines([piece], { colour: 'asphalt', width: piece.width })
  pen.lines(dashes.filter(isSeen), { colour: 'paint', width: PAINT_WIDTH })
}

/** North up, in the top right corner. `rem` is in pixels. */
export function drawMap(context: CanvasRenderingContext2D, pieces: Piece[], car: Pose, rem: number): void {
  if (pieces.length === 0) return
  const [across, up] = (['x', 'y'] as const).map((axis) => {
    const values = pieces.flatMap((piece) => piece[axis])
    const [low, high] = [Math.min(...values), Math.max(...values)]
    return { middle: (low + high) / 2, size: high - low }
  })
  const scale = (MAP_SIZE * rem) / Math.max(across.size, 1.5 * up.size, 1)
  const [width, height] = [across, up].map(({ size }) => size * scale + 2 * MAP_MARGIN * rem)
  const [left, top] = [context.canvas.width - width - MAP_MARGIN * rem, MAP_MARGIN * rem]
  context.resetTransform()
  Object.assign(context, { fillStyle: colour('card'), globalAlpha: 0.85 })
  context.beginPath()
  context.roundRect(left, top, width, height, rem / 2)
  context.fill()
  const pen = new Pen(
    context,
    { x: across.middle, y: up.middle, psi: 0 },
    { x: left + width / 2, y: top + height / 2 },
    scale,
    rem,
  )
  pen.lines(pieces, { colour: 'paint', width: 0.16 * pen.rem })
  pen.dots({ x: [car.x], y: [car.y] }, 'car', 0.32 * pen.rem)
}
