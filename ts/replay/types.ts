// What is read off a run. The page shares these, so this file imports nothing.

/** In SI units. Left is positive. */
export interface Reading {
  /** Seconds of driving since the run began. */
  time: number
  speed: number
  targetSpeed: number
  /** From the line that the car follows, or from the centre of its lane. */
  offset: number
  /** Along and across the car, over the last frame on the lake and the last six on the highway. */
  acceleration: number
  lateralAcceleration: number
}

/** A point of the timeline that is worth a jump. */
export interface Mark {
  type: 'incident' | 'difference' | 'change' | 'connection'
  /** By the clock of the readings, in s. */
  time: number
  text: string
}
