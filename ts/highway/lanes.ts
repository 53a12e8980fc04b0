// The lanes, the five states that move between them, and the size of a car.
import { clamp } from '../geometry/scalar.ts'
import type { HighwayState, SensedCar } from './types.ts'

export interface Lanes {
  lanes: number
  laneWidth: number
}

/** m: the size of a car that states none. Udacity's measure 4.47 by 2.43. */
export const CAR_LENGTH = 4.5
export const CAR_WIDTH = 2.45

export interface Size {
  length: number
  width: number
}

export const sizeOf = ({ length, width }: Pick<SensedCar, keyof Size>): Size => ({
  length: length ?? CAR_LENGTH,
  width: width ?? CAR_WIDTH,
})

/** m. A car whose centre is nearer than this to a lane's edge counts as on the line. */
export const LINE_MARGIN = 0.8

/** Lanes that each state moves to the right. */
export const LANES_MOVED: Record<HighwayState, number> = { KL: 0, LCL: -1, LCR: 1, PLCL: -2, PLCR: 2 }

export function stateMoving(lanesMoved: number): HighwayState {
  if (lanesMoved === 0) return 'KL'
  if (lanesMoved < 0) return lanesMoved === -1 ? 'LCL' : 'PLCL'
  return lanesMoved === 1 ? 'LCR' : 'PLCR'
}

export const centreOf = (lane: number, { laneWidth }: Lanes): number => (lane + 0.5) * laneWidth

/** The lane at offset d, or the nearest one. */
export const laneAt = (d: number, { lanes, laneWidth }: Lanes): number => clamp(Math.floor(d / laneWidth), 0, lanes - 1)

export const isLane = (lane: number, { lanes }: Lanes): boolean => lane >= 0 && lane < lanes

/** How far offset d lies beyond the nearer edge of the road, in m. It is negative on the road. */
export const beyondEdge = (d: number, { lanes, laneWidth }: Lanes): number => Math.max(-d, d - lanes * laneWidth)
