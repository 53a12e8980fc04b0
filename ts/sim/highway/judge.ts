// The five incident rules of Udacity's simulator: speeding, acceleration, jerk, leaving the lane, and collision.
import type { Point } from '../../geometry/frame.ts'
import { norm, wrapAngle } from '../../geometry/scalar.ts'
import { beyondEdge, type Lanes, LINE_MARGIN } from '../../highway/lanes.ts'
import { PHYSICS_STEP } from '../simulation.ts'

export type IncidentKind = 'collision' | 'speeding' | 'acceleration' | 'jerk' | 'outside of lane'

/** What the judge is shown at each step. */
export interface Evidence extends Point {
  speed: number
  /** The offset by the simulator's own measure, in m. */
  d: number
  isTouching: boolean
}

/** m/s² and m/s³. */
const ACCELERATION_LIMIT = 10
const JERK_LIMIT = 10
/** Acceleration is measured over blocks of steps, and jerk over a second of blocks. */
const BLOCK_STEPS = 10
const BLOCKS_PER_SECOND = 5
const MOST_STEPS_ON_LINE = 150
/** m/s. */
const SPEED_TOLERANCE = 0.2
/** 1/m: the curvature that the simulator gives a step that doubles straight back. */
const DOUBLING_BACK = 1e6

export class Judge {
  topSpeed = 0
  peakAcceleration = 0
  peakJerk = 0
  readonly #lanes: Lanes
  readonly #speedLimit: number
  readonly #isSteered: boolean
  #block: Evidence[] = []
  #blockSpeed: number
  #accelerations: number[] = []
  #secondAcceleration = 0
  #stepsOnLine = 0

  /** A car that `isSteered` may hold its speed less exactly, roll back a hair, and take its time over a line. */
  constructor(lanes: Lanes, speedLimit: number, startSpeed = 0, isSteered = false) {
    this.#isSteered = isSteered
    this.#lanes = lanes
    this.#speedLimit = speedLimit + (isSteered ? SPEED_TOLERANCE : 0)
    this.#blockSpeed = startSpeed
  }

  /** The rules that this step breaks, the gravest first. */
  step(evidence: Evidence): IncidentKind[] {
    const broken: IncidentKind[] = evidence.isTouching ? ['collision'] : []
    this.topSpeed = Math.max(this.topSpeed, evidence.speed)
    if (evidence.speed > this.#speedLimit) broken.push('speeding')
    if (this.#block.push(evidence) === BLOCK_STEPS) {
      if (this.#closeBlock() >= ACCELERATION_LIMIT) broken.push('acceleration')
      if (this.#accelerations.length === BLOCKS_PER_SECOND && this.#closeSecond() >= JERK_LIMIT) broken.push('jerk')
    }
    if (!this.#isSteered && this.#isOutsideLane(evidence.d)) broken.push('outside of lane')
    return broken
  }

  #closeBlock(): number {
    const block = this.#block
    const speed = meanOf(block.map((step) => step.speed))
    const bends = block.slice(1, -1).map((middle, i) => curvatureThrough(block[i], middle, block[i + 2]))
    const curvature = this.#isSteered && speed < 1 ? 0 : meanOf(bends)
    const acceleration = norm((speed - this.#blockSpeed) / (BLOCK_STEPS * PHYSICS_STEP), speed * speed * curvature)
    this.#block = []
    this.#blockSpeed = speed
    this.#accelerations.push(acceleration)
    this.peakAcceleration = Math.max(this.peakAcceleration, acceleration)
    return acceleration
  }

  #closeSecond(): number {
    const acceleration = meanOf(this.#accelerations.splice(0))
    const jerk = Math.abs(acceleration - this.#secondAcceleration)
    this.#secondAcceleration = acceleration
    this.peakJerk = Math.max(this.peakJerk, jerk)
    return jerk
  }

  #isOutsideLane(d: number): boolean {
    const { laneWidth } = this.#lanes
    const isOnLine = Math.abs(d - laneWidth * Math.round(d / laneWidth)) < LINE_MARGIN
    this.#stepsOnLine = isOnLine ? this.#stepsOnLine + 1 : 0
    return beyondEdge(d, this.#lanes) > -LINE_MARGIN || this.#stepsOnLine > MOST_STEPS_ON_LINE
  }
}

const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length

/** Of the circle through three points, by the law of sines. It is 0 if a step has no length. */
function curvatureThrough(a: Point, b: Point, c: Point): number {
  const span = (from: Point, to: Point): number => norm(to.x - from.x, to.y - from.y)
  if (Math.min(span(a, b), span(b, c)) === 0) return 0
  const turn = wrapAngle(Math.atan2(c.y - b.y, c.x - b.x) - Math.atan2(b.y - a.y, b.x - a.x))
  if (Math.PI - Math.abs(turn) < 1e-6) return DOUBLING_BACK
  return (2 * Math.abs(Math.sin(turn))) / span(a, c)
}
