// What the server and its page tell each other, in SI units. It is private to one release.
import type { Points, Pose } from '../geometry/frame.ts'
import type { Mark, Reading } from '../replay/types.ts'

/** Multiples of real time. */
export const RATES = [0.25, 0.5, 1, 2, 4, 8, 16] as const

interface Common extends Reading, Pose {
  connection: number
  microseconds: number
  /** On the map. */
  plan: Points
}

export interface LakeSnapshot extends Common {
  scene: 'lake'
  preset: string
  reference: Points
  waypoints: Points
  steering: number
  throttle: number
  latency: number
  status: string
  costTerms: Record<string, number>
}

export interface HighwaySnapshot extends Common {
  scene: 'highway'
  /** The centre of the lane that the car makes for. */
  reference: Points
  state: string
  lane: number
  targetLane: number
  cars: (Pose & { id: number; speed: number })[]
  predictions: { probability: number; line: Points }[]
  candidates: { state: string; lane: number; cost: number | null; rejected: string | null; line: Points }[]
}

/** One control step, ready to draw. */
export type Snapshot = LakeSnapshot | HighwaySnapshot

/** A closed road: its middle, its width at each point, and the lines between its lanes. */
export interface Ribbon extends Points {
  width: number[]
  lines: Points[]
}

export interface Scenery {
  lake?: Ribbon
  highway?: Ribbon
  /** Of a lake road that is known only by the frames' waypoints, in m. */
  usualWidth: number
}

export interface LanePanel {
  presets: readonly string[]
  preset: string
  speedKey: 'targetSpeed' | 'maxSpeed'
  speed: number
  weights: Record<string, number>
}

export interface Status {
  /** Differs from one start of the command to the next. */
  run: string
  mode: 'drive' | 'serve' | 'replay'
  title: string
  progress: string
  /** Whether a simulator gave the clock and the incidents. */
  isJudged: boolean
  /** No more frames will come, unless the drive is restarted. */
  isOver: boolean
  /** The times of the first and the last snapshot that are kept. */
  span: [number, number] | null
  /** Counts the marks ever made, so that the page fetches them only when it must. */
  markCount: number
  incidentCount: number
  pace?: { isPaused: boolean; rate: number }
  /** Missing where the settings cannot be changed. */
  lane?: LanePanel
}

/** The answer to a change. */
export interface Verdict {
  error?: string
}

export type { Mark }
