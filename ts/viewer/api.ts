// What the server and its page tell each other, in SI units. It is private to one release.
import type { Point, Points, Pose } from '../geometry/frame.ts'
import type { Reading, Mark as RunMark } from '../replay/types.ts'

/** Multiples of real time. */
export const RATES = [0.25, 0.5, 1, 2, 4, 8, 16] as const

export interface Mark extends Omit<RunMark, 'type'> {
  type: RunMark['type'] | 'lap'
}

/** Where a car was, and all that is plotted of it. */
export interface Sample extends Reading, Pose {
  /** Of the whole control step. */
  microseconds: number
  steering?: number
  /** The throttle on the lake, and elsewhere the acceleration that was asked for. */
  pedal?: number
  lane?: number
  targetLane?: number
}

/** A limit that binds from one step of the plan to another. */
export interface Binding {
  limit: string
  first: number
  last: number
}

/** The plan over time. */
export interface Horizon {
  /** From the observation to step 0, and from one step to the next, in s. */
  start: number
  dt: number
  /** The steps that the lists below hold: a long plan is thinned. */
  steps: number[]
  speed: number[]
  /** A plan has one of these. Steering ends a step early. */
  steering?: number[]
  lateralAcceleration?: number[]
  /** Missing where no optimiser made the plan. */
  binding?: Binding[]
}

/** How a solve ended, and what each term adds to the plan's cost. */
export interface Solve {
  status: string
  costTerms: Record<string, number>
}

export interface Size {
  length: number
  width: number
}

interface Common extends Sample {
  connection: number
  /** On the map. */
  plan: Points
  horizon?: Horizon
}

export interface LakeSnapshot extends Common, Solve {
  scene: 'lake'
  preset: string
  reference: Points
  waypoints: Points
  latency: number
}

export interface HighwaySnapshot extends Common {
  scene: 'highway'
  /** The centre of the lane that the car makes for. */
  reference: Points
  state: string
  lane: number
  targetLane: number
  /** What the planner has had to do against its rules, in words. */
  alerts: string[]
  cars: (Pose & Size & { id: number; speed: number })[]
  predictions: { probability: number; line: Points }[]
  candidates: { state: string; lane: number; cost: number | null; rejected: string | null; line: Points }[]
}

export interface PathSnapshot extends Common, Solve {
  scene: 'path'
  state: string
  alerts: string[]
}

/** One control step, ready to draw. */
export type Snapshot = LakeSnapshot | HighwaySnapshot | PathSnapshot
export type SceneName = Snapshot['scene']

/** The previous lap or run, the last time here before the latest change, or a second recording. */
export const GHOST_SOURCES = ['lap', 'change', 'file'] as const
export type GhostSource = (typeof GHOST_SOURCES)[number]
/** One answer covers at most this many snapshots, so that a reply to the simulator never waits long behind it. */
export const GHOSTS_AN_ANSWER = 50

/** Another run, as it compares with the snapshot of this `time`. */
export interface Ghost {
  time: number
  name: string
  /** Where it had got to in the same time. */
  car?: Pose
  /** What it did at the same place, and by how many s it got there sooner. */
  here?: Sample
  lead?: number
}

/** A road: its middle, its width at each point, and the lines between its lanes. */
export interface Ribbon extends Points {
  closed: boolean
  width: number[]
  lines: Points[]
}

/** What stands still in one scene. */
export interface Site {
  /** `ahead` is how far the outline's centre lies ahead of the position that the car reports. */
  car: Size & { ahead: number }
  /** Missing on a lake that is known only by the frames' waypoints. */
  road?: Ribbon
  /** A path to follow, cut where the gear changes. */
  legs?: (Points & { isReverse: boolean })[]
  /** The middle of each closed stretch of a lane. */
  closures?: (Points & { width: number })[]
  /** Stops, the end of a path, or the highway's goal. */
  signs?: (Point & { text: string })[]
}

export interface Scenery {
  sites: Record<SceneName, Site>
  /** Of a road that is known only by the frames' waypoints, in m. */
  usualWidth: number
}

export interface MpcPanel {
  speed: number
  steps: number
  dt: number
  /** The delay that is compensated. Null if the controller measures it. */
  latency: number | null
  weights: Record<string, number>
}

export interface LanePanel extends MpcPanel {
  presets: readonly string[]
  preset: string
  speedKey: 'targetSpeed' | 'maxSpeed'
  /** Only the published presets have a choice. */
  compensation?: string
  /** Those that the user's own terms use. */
  parameters: [name: string, value: number][]
}

export interface HighwayPanel {
  maxSpeed: number
  timeGap: number | null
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
  /** The name of the second recording, if there is one. */
  ghostFile?: string
  pace?: { isPaused: boolean; rate: number }
  /** Each is missing where it cannot be changed. `delay` is how late a command really acts. */
  lane?: LanePanel
  highway?: HighwayPanel
  path?: MpcPanel
  delay?: number
}

/** The answer to a change. */
export interface Verdict {
  error?: string
}
