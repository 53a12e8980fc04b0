// Finds the road's widths at a waypoint, from the nearest point of a track file, through a grid.
import type { Points } from '../../geometry/frame.ts'
import { norm } from '../../geometry/scalar.ts'
import { roomForCentre, type Track } from '../../geometry/track.ts'

/** A waypoint further than this from the track, in m, belongs to another road. */
const CELL = 2

export interface Room {
  left: number
  right: number
}

export class RoadWidths {
  readonly #points: Points
  readonly #widths: NonNullable<Track['widths']>
  readonly #cells = new Map<number, number[]>()

  constructor(points: Points, widths: NonNullable<Track['widths']>) {
    this.#points = points
    this.#widths = widths
    for (let i = 0; i < points.x.length; i++) {
      const key = cellKey(points.x[i], points.y[i])
      const cell = this.#cells.get(key)
      if (cell) cell.push(i)
      else this.#cells.set(key, [i])
    }
  }

  /** How far the car's centre may go to each side, if the track passes here. */
  roomAt(x: number, y: number): Room | undefined {
    let nearest = -1
    let least = CELL
    for (const dx of [-CELL, 0, CELL]) {
      for (const dy of [-CELL, 0, CELL]) {
        for (const i of this.#cells.get(cellKey(x + dx, y + dy)) ?? []) {
          const distance = norm(this.#points.x[i] - x, this.#points.y[i] - y)
          if (distance < least) [nearest, least] = [i, distance]
        }
      }
    }
    if (nearest < 0) return undefined
    return { left: roomForCentre(this.#widths.left[nearest]), right: roomForCentre(this.#widths.right[nearest]) }
  }
}

/** Two cells may share a key, which costs only time. */
const cellKey = (x: number, y: number): number => (Math.floor(x / CELL) * 65_537 + Math.floor(y / CELL)) | 0
