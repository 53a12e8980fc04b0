// The worlds that settings are tried in, and what a drive in one of them comes to.
import { InputError } from '../common/errors.ts'
import { CAR_WIDTH, roomForCentre, type Track } from '../geometry/track.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import type { LaneSettings } from '../lane/settings.ts'
import { Circuit, DEFAULT_EDGE } from '../sim/lake/circuit.ts'
import { LakeSimulation, type LakeWorld } from '../sim/lake/simulation.ts'

/** The world that the user chose. */
export interface Proving {
  world: LakeWorld
  /** Whether the result must also suit tracks that the user did not name. */
  isForAnyTrack: boolean
}

export interface Trial {
  /** Chooses the car, and counts on through the list of them. */
  variant: number
  seed: number
  /** Whether the road is narrowed and, for any track, tightened. */
  hasMargin: boolean
}

export interface Outcome {
  /** From 0 to 1. Below 1 the car left the road or stalled. */
  progress: number
  /** The mean, in s, scaled to the chosen track's length. */
  lapSeconds: number
  maxOffset: number
  rmsSteeringStep: number
}

/**
 * Shares of the chosen car's traits, s of further delay, and the size of the track where any track is meant. The first
 * is the world as chosen. At half its size, the bends of `lakeside` have radii of 21 to 30 m.
 */
// biome-ignore format: one car a row is easier to compare
const VARIANTS = [
  { grip: 1, lag: 1, power: 1, delay: 0, size: 1 },
  { grip: 0.85, lag: 1, power: 1.05, delay: 0, size: 0.5 },
  { grip: 1, lag: 1.25, power: 0.95, delay: 0.02, size: 0.55 },
  { grip: 0.95, lag: 0.6, power: 1.05, delay: -0.02, size: 0.7 },
]
export const CARS = VARIANTS.length
/** The search keeps this far inside the edge, in m, on a track without widths and on one with. */
const EDGE_MARGIN = 0.5
const WIDTHS_MARGIN = 0.2
/** A car slower than this on average, in m/s, is not waited for. */
const SLOWEST = 0.4

/** `count` trials with seeds that follow on from `firstSeed`, each car in turn. */
export const trialsFrom = (firstSeed: number, count: number, hasMargin: boolean): Trial[] =>
  Array.from({ length: count }, (_, i) => ({ variant: i, seed: firstSeed + i, hasMargin }))

export function drive({ world, isForAnyTrack }: Proving, lane: LaneSettings, trial: Trial): Outcome {
  const variant = VARIANTS[trial.variant % CARS]
  const size = isForAnyTrack && trial.hasMargin ? variant.size : 1
  const { track } = new Circuit({
    ...world.track,
    x: world.track.x.map((x) => x * size),
    y: world.track.y.map((y) => y * size),
  })
  const simulation = new LakeSimulation({
    ...world,
    track: trial.hasMargin ? narrowed(track) : track,
    seed: trial.seed,
    grip: world.grip * variant.grip,
    lag: world.lag * variant.lag,
    power: world.power * variant.power,
    delay: Math.max(0, world.delay + variant.delay),
  })
  // A time limit would make the result depend on the machine.
  const keeper = new LaneKeeper({ ...lane, timeLimit: null }, track)
  const longest = (world.laps * simulation.circuit.length) / SLOWEST
  try {
    while (!simulation.done && simulation.time < longest) simulation.advance(keeper.step(simulation.observe()))
  } catch (error) {
    // Settings under which no plan can be made have failed, as those that leave the road have.
    if (!(error instanceof InputError)) throw error
  }
  const { lapSeconds, incidents, seconds, maxOffset, rmsSteeringStep } = simulation.report()
  const isClean = lapSeconds.length === world.laps && incidents.length === 0
  const progress = isClean ? 1 : Math.min(simulation.progress, 0.999)
  return { progress, lapSeconds: seconds / world.laps / size, maxOffset, rmsSteeringStep }
}

/** Only the simulator is told. A controller that is given widths plans up to them, so there the margin is smaller. */
function narrowed(track: Track): Track {
  const side = (widths: number[] | undefined): number[] =>
    track.x.map(
      (_, i) => CAR_WIDTH / 2 + (widths ? roomForCentre(widths[i]) - WIDTHS_MARGIN : DEFAULT_EDGE - EDGE_MARGIN),
    )
  return { ...track, widths: { left: side(track.widths?.left), right: side(track.widths?.right) } }
}

export interface Summary {
  runs: number
  /** Runs that left the road or stalled. */
  incidents: number
  /** The mean over the clean runs, or null if there are none. */
  lapSeconds: number | null
  maxOffset: number
  rmsSteeringStep: number
}

export const meanOf = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length

export function summarise(outcomes: Outcome[]): Summary {
  const clean = outcomes.filter(({ progress }) => progress === 1)
  return {
    runs: outcomes.length,
    incidents: outcomes.length - clean.length,
    lapSeconds: clean.length > 0 ? meanOf(clean.map(({ lapSeconds }) => lapSeconds)) : null,
    maxOffset: Math.max(...outcomes.map(({ maxOffset }) => maxOffset)),
    rmsSteeringStep: meanOf(outcomes.map(({ rmsSteeringStep }) => rmsSteeringStep)),
  }
}

/** Drives settings through trials, and gives the outcomes in the trials' order. */
export type Driver = (lane: LaneSettings, trials: Trial[]) => Promise<Outcome[]>
