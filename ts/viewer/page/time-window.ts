// The stretch of time that the plots show, and the moment that the pointer is on.
import { clamp } from '../../geometry/scalar.ts'

/** In s. */
export const USUAL_SPAN = 20
const LEAST_SPAN = 0.5
const MOST_SPAN = 80

export class TimeWindow {
  span = USUAL_SPAN
  to = USUAL_SPAN
  /** While it is set, the whole page shows this moment in place of the playhead's. */
  hover: number | undefined

  get from(): number {
    return this.to - this.span
  }

  /** Stays still while the playhead is in sight, so that a click does not move what was clicked on. */
  follow(time: number, start: number, end: number): void {
    if (time > this.to) this.to = time
    else if (time < this.from) this.to = time + this.span / 2
    this.to = clamp(this.to, start + this.span, Math.max(end, start + this.span))
    if (this.hover !== undefined && (this.hover < this.from || this.hover > this.to)) this.hover = undefined
  }

  zoomTo(from: number, to: number): void {
    this.span = clamp(to - from, LEAST_SPAN, MOST_SPAN)
    this.to = (from + to + this.span) / 2
  }

  /** `time` keeps its place on the screen. */
  resize(span: number, time: number): void {
    const share = (this.to - time) / this.span
    this.span = clamp(span, LEAST_SPAN, MOST_SPAN)
    this.to = time + share * this.span
  }

  /** From 0 at the left to 1 at the right. */
  shareOf(time: number): number {
    return (time - this.from) / this.span
  }

  timeAt(share: number): number {
    return this.from + clamp(share, 0, 1) * this.span
  }
}
