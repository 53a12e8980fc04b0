import type { Points } from './frame.ts'

/** The centre line of a closed circuit, in m. The last point joins the first, and does not repeat it. */
export interface Track extends Points {
  /** Distance from each point to the road's edges, in m, where it is known. */
  widths?: { left: number[]; right: number[] }
}

/** Of the simulator's car, in m. */
export const CAR_WIDTH = 2.43

/** How far the car's centre may go toward an edge this far away. Half a metre is left on the narrowest road. */
export const roomForCentre = (width: number): number => Math.max(0.5, width - CAR_WIDTH / 2)
