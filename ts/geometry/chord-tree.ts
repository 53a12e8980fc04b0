// The nearest point on a polyline, by branch and bound over a binary tree of bounding boxes.
import { clamp, mix } from './scalar.ts'

/** Chords in one leaf. A few are quicker to try than to tell apart. */
const LEAF_SIZE = 8

export interface ChordPoint {
  /** The chord from point `chord` to the next. */
  chord: number
  /** From 0 at its start to 1 at its end. */
  share: number
  /** With the penalty, if there is one. */
  squaredDistance: number
}

/** What to add to the squared distance of a chord with this heading. It is not negative. */
export type Penalty = (heading: number) => number

export class ChordTree {
  readonly #x: Float64Array
  readonly #y: Float64Array
  readonly #leaves: number
  /** Least x, least y, greatest x and greatest y of each node. Node n has the children 2n and 2n + 1. */
  readonly #boxes: Float64Array

  constructor(x: Float64Array, y: Float64Array) {
    this.#x = x
    this.#y = y
    this.#leaves = 2 ** Math.ceil(Math.log2(Math.ceil(x.length / LEAF_SIZE)))
    const boxes = new Float64Array(8 * this.#leaves)
    for (let i = 0; i < boxes.length; i++) boxes[i] = i % 4 < 2 ? Infinity : -Infinity
    const grow = (node: number, left: number, bottom: number, right: number, top: number): void => {
      boxes[4 * node] = Math.min(boxes[4 * node], left)
      boxes[4 * node + 1] = Math.min(boxes[4 * node + 1], bottom)
      boxes[4 * node + 2] = Math.max(boxes[4 * node + 2], right)
      boxes[4 * node + 3] = Math.max(boxes[4 * node + 3], top)
    }
    for (let i = 0; i < x.length - 1; i++) {
      const leaf = this.#leaves + Math.floor(i / LEAF_SIZE)
      grow(leaf, x[i], y[i], x[i], y[i])
      grow(leaf, x[i + 1], y[i + 1], x[i + 1], y[i + 1])
    }
    for (let node = 2 * this.#leaves - 1; node > 1; node--) {
      grow(node >> 1, boxes[4 * node], boxes[4 * node + 1], boxes[4 * node + 2], boxes[4 * node + 3])
    }
    this.#boxes = boxes
  }

  nearest(x: number, y: number, penalty?: Penalty): ChordPoint {
    const best = { chord: 0, share: 0, squaredDistance: Infinity }
    this.#search(1, x, y, best, penalty)
    return best
  }

  #search(node: number, x: number, y: number, best: ChordPoint, penalty?: Penalty): void {
    if (node >= this.#leaves) {
      const first = (node - this.#leaves) * LEAF_SIZE
      for (let i = first; i < Math.min(first + LEAF_SIZE, this.#x.length - 1); i++)
        this.#tryChord(i, x, y, best, penalty)
      return
    }
    const toFirst = this.#squaredDistanceToBox(2 * node, x, y)
    const toSecond = this.#squaredDistanceToBox(2 * node + 1, x, y)
    const nearer = toFirst <= toSecond ? 2 * node : 2 * node + 1
    if (Math.min(toFirst, toSecond) < best.squaredDistance) this.#search(nearer, x, y, best, penalty)
    if (Math.max(toFirst, toSecond) < best.squaredDistance) this.#search(nearer ^ 1, x, y, best, penalty)
  }

  #squaredDistanceToBox(node: number, x: number, y: number): number {
    const boxes = this.#boxes
    const dx = Math.max(boxes[4 * node] - x, 0, x - boxes[4 * node + 2])
    const dy = Math.max(boxes[4 * node + 1] - y, 0, y - boxes[4 * node + 3])
    return dx * dx + dy * dy
  }

  #tryChord(chord: number, x: number, y: number, best: ChordPoint, penalty?: Penalty): void {
    const fromX = this.#x[chord] - x
    const fromY = this.#y[chord] - y
    const toX = this.#x[chord + 1] - x
    const toY = this.#y[chord + 1] - y
    const share = clamp(
      (fromX * (fromX - toX) + fromY * (fromY - toY)) / ((toX - fromX) ** 2 + (toY - fromY) ** 2),
      0,
      1,
    )
    let squaredDistance = mix(fromX, toX, share) ** 2 + mix(fromY, toY, share) ** 2
    if (penalty && squaredDistance < best.squaredDistance)
      squaredDistance += penalty(Math.atan2(toY - fromY, toX - fromX))
    if (!(squaredDistance < best.squaredDistance)) return
    best.chord = chord
    best.share = share
    best.squaredDistance = squaredDistance
  }
}
