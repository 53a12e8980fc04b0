import type { Points } from './frame.ts'

/** The centre line of a closed circuit, in m. The last point joins the first, and does not repeat it. */
export interface Track extends Points {
  /** Distance from each point to the road's edges, in m, where it is known. */
  widths?: { left: number[]; right: number[] }
}
