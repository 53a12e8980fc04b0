import type { Points } from '../geometry/frame.ts'
import { say } from './terminal.ts'

/** In m. Frames carry seven digits, so from twice this on, positions are too coarse for the highway's rules. */
const FURTHEST = 5000

export function nearOrigin<Loop extends Points>(loop: Loop): Loop {
  const { x, y } = loop
  if (Math.max(Math.abs(x[0]), Math.abs(y[0])) < FURTHEST) return loop
  say('The road is far from the origin, so positions are given from its first point.')
  return { ...loop, x: x.map((value) => value - x[0]), y: y.map((value) => value - y[0]) }
}
