/** A simulator's verdict that something went wrong. */
export interface Incident {
  kind: string
  /** Simulated seconds since the start. */
  time: number
  /** Distance driven since the start, in m. */
  distance: number
  /** Position on the map, in m. */
  x: number
  y: number
}
