// The ground, the road or the path, and the small map of the whole of it.
import type { Point, Points } from '../../geometry/frame.ts'
import type { Ribbon, Site } from '../api.ts'
import { colour } from './dom.ts'
import { Pen } from './pen.ts'

/** In car lengths. The grid, to the nearest power of ten, shows speed and scale where the road is plain. */
const GRID = 2
const PAINT_WIDTH = 0.045
/** Of a lane's line, one piece in this many is painted. */
const DASH_PERIOD = 3
/** In rem. */
const MAP_SIZE = 7.5
const MAP_MARGIN = 0.6

export interface Piece extends Points {
  width: number
}

/** A site cut into pieces, so that only those in sight need be drawn. */
export interface Ground {
  pieces: Piece[]
  dashes: Points[]
  forward: Points[]
  reverse: Points[]
  /** What the small map shows. */
  outline: Points[]
  extent: { middle: number; size: number }[]
}

function piecesOf({ x, y }: Points, closed = false): Points[] {
  return x.slice(closed ? 0 : 1).map((_, i) => ({ x: [x[i], x[(i + 1) % x.length]], y: [y[i], y[(i + 1) % x.length]] }))
}

const roadPieces = (road: Ribbon): Piece[] =>
  piecesOf(road, road.closed).map((piece, i) => ({ ...piece, width: road.width[i] }))

export function groundOf({ road, legs = [] }: Site, pieces = road ? roadPieces(road) : []): Ground {
  const dashes = (road?.lines ?? []).flatMap((line) =>
    piecesOf(line, road?.closed).filter((_, i) => i % DASH_PERIOD === 0),
  )
  const [forward, reverse] = [false, true].map((gear) =>
    legs.filter(({ isReverse }) => isReverse === gear).flatMap((leg) => piecesOf(leg)),
  )
  const outline = legs.length > 0 ? legs : pieces
  const extent = (['x', 'y'] as const).map((axis) => {
    const values = outline.flatMap((line) => line[axis])
    const low = values.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY)
    const high = values.reduce((a, b) => Math.max(a, b), Number.NEGATIVE_INFINITY)
    return { middle: (low + high) / 2, size: high - low }
  })
  return { pieces, dashes, forward, reverse, outline, extent }
}

export function drawGround(pen: Pen, ground: Ground, { car, closures = [], signs = [] }: Site): void {
  drawGrid(pen, 10 ** Math.round(Math.log10(GRID * car.length)))
  const isSeen = ({ x, y, width = 0 }: Points & { width?: number }): boolean =>
    pen.sees(x[0], y[0], width + Math.hypot(x[1] - x[0], y[1] - y[0]))
  const seen = ground.pieces.filter(isSeen)
  const paint = PAINT_WIDTH * car.length
  // Every edge goes under every surface, so that joints and crossings come out clean.
  for (const piece of seen) pen.lines([piece], { colour: 'paint', width: piece.width + 2 * paint })
  for (const piece of seen) pen.lines([piece], { colour: 'asphalt', width: piece.width })
  for (const closure of closures) {
    const { width } = closure
    pen.lines([closure], { colour: 'ground', width, isCutSquare: true })
    pen.lines([closure], { colour: 'closure', width: 0.8 * width, dash: [0.5, 1.5], isCutSquare: true })
  }
  pen.lines(ground.dashes.filter(isSeen), { colour: 'paint', width: paint })
  pen.lines(ground.forward.filter(isSeen), { colour: 'reference', width: 0.8 * pen.rem, alpha: 0.45 })
  pen.lines(ground.reverse.filter(isSeen), { colour: 'prediction', width: 0.8 * pen.rem, alpha: 0.55 })
  for (const sign of signs.filter(({ x, y }) => pen.sees(x, y, 0))) {
    pen.ring(sign, 'text', 0.5 * pen.rem)
    pen.caption(sign, sign.text)
  }
}

function drawGrid(pen: Pen, spacing: number): void {
  const { camera, reach } = pen
  const grid: Points[] = []
  const [gridX, gridY] = [camera.x, camera.y].map((value) => spacing * Math.round(value / spacing))
  for (let step = -spacing * Math.ceil(reach / spacing); step <= reach + spacing; step += spacing) {
    grid.push({ x: [gridX + step, gridX + step], y: [camera.y - reach, camera.y + reach] })
    grid.push({ x: [camera.x - reach, camera.x + reach], y: [gridY + step, gridY + step] })
  }
  pen.lines(grid, { colour: 'grid', width: 0.07 * pen.rem })
}

/** North up, in the top right corner. `rem` is in pixels. */
export function drawMap(
  context: CanvasRenderingContext2D,
  { outline, extent: [across, up] }: Ground,
  { car, ghost, marker }: { car: Point; ghost?: Point; marker?: Point },
  rem: number,
): void {
  if (outline.length === 0) return
  const scale = (MAP_SIZE * rem) / (Math.max(across.size, 1.5 * up.size) || 1)
  const [width, height] = [across, up].map(({ size }) => size * scale + 2 * MAP_MARGIN * rem)
  const [left, top] = [context.canvas.width - width - MAP_MARGIN * rem, MAP_MARGIN * rem]
  context.resetTransform()
  Object.assign(context, { fillStyle: colour('card'), globalAlpha: 0.85 })
  context.beginPath()
  context.roundRect(left, top, width, height, rem / 2)
  context.fill()
  const centre = { x: left + width / 2, y: top + height / 2 }
  const pen = new Pen(context, { x: across.middle, y: up.middle, psi: 0 }, centre, scale, rem)
  pen.lines(outline, { colour: 'paint', width: 0.16 * pen.rem })
  if (ghost) pen.dots({ x: [ghost.x], y: [ghost.y] }, 'ghost', 0.28 * pen.rem)
  pen.dots({ x: [car.x], y: [car.y] }, 'car', 0.32 * pen.rem)
  if (marker) pen.ring(marker, 'marker', 0.42 * pen.rem)
}
