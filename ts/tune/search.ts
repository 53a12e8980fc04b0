// The search: CMA-ES proposes settings, each generation meets new seeds, and a leader must pass a longer test before
// it is kept. Last, the start and the best are compared on seeds that played no part in the choice.
import { Random } from '../common/random.ts'
import { DEGREE } from '../geometry/units.ts'
import type { LaneSettings } from '../lane/settings.ts'
import { Cma } from './cma.ts'
import { type Knob, valuesAt, withValues } from './knobs.ts'
import { CARS, type Driver, meanOf, type Outcome, type Summary, summarise, trialsFrom } from './trials.ts'

const POPULATION = 12
/** Trials that a leader must pass, and trials of the last comparison. */
const CONFIRMING = 4 * CARS
const COMPARING = 5 * CARS
/** In s: more than any lap takes, so that a failure is worse than any clean run. */
const FAILURE = 1e7
/** Shares of a lap's time that weaving costs, per rad of rms steering step, and that straying costs, per m. */
const WEAVING_COST = 0.05 / DEGREE
const STRAYING_COST = 0.1

export interface Search {
  start: LaneSettings
  knobs: Knob[]
  seed: number
  generations: number
  drive: Driver
  /** Ends the search after the generation under way. */
  stop?: AbortSignal
  /** The best's lap is in s, and null while nothing has passed the longer test. */
  onProgress?(generations: number, bestLap: number | null): void
}

export interface Found {
  generations: number
  before: Summary
  /** Of the best settings, if the search found any that beat the start within the margin. */
  after: Summary | null
  /** Set only if they held in every run of the comparison, and beat the start there too. */
  better: LaneSettings | null
}

interface Confirmed {
  lane: LaneSettings
  score: number
  /** Of the chosen car on the chosen track. Null if any trial failed. */
  lapSeconds: number | null
}

/** Lower is better. Of two failures the later is better, which leads a start that fails back to the road. */
function scoreOf(outcomes: Outcome[]): number {
  const scoreOne = ({ progress, lapSeconds, rmsSteeringStep, maxOffset }: Outcome): number =>
    progress < 1
      ? FAILURE * (2 - progress)
      : lapSeconds * (1 + WEAVING_COST * rmsSteeringStep + STRAYING_COST * maxOffset)
  return meanOf(outcomes.map(scoreOne))
}

export async function search({ start, knobs, seed, generations, drive, stop, onProgress }: Search): Promise<Found> {
  const random = new Random(seed)
  // One run of seeds, cut into parts that cannot overlap.
  const firstSeed = random.below(2 ** 30)
  const comparing = trialsFrom(firstSeed, COMPARING, false)
  const confirming = trialsFrom(firstSeed + COMPARING, CONFIRMING, true)
  const cma = new Cma(
    knobs.map(() => 0),
    1,
    POPULATION,
    random,
  )
  const confirm = async (lane: LaneSettings): Promise<Confirmed> => {
    const outcomes = await drive(lane, confirming)
    const ownCar = outcomes.filter((_, i) => i % CARS === 0)
    const holds = summarise(outcomes).incidents === 0
    return { lane, score: scoreOf(outcomes), lapSeconds: holds ? summarise(ownCar).lapSeconds : null }
  }

  let best = await confirm(start)
  let done = 0
  while (done < generations && !stop?.aborted) {
    const trials = trialsFrom(firstSeed + COMPARING + CONFIRMING + done * CARS, CARS, true)
    const candidates = cma.ask().map((point) => withValues(start, valuesAt(knobs, point)))
    const scores = await Promise.all(candidates.map(async (lane) => scoreOf(await drive(lane, trials))))
    cma.tell(scores)
    const leading = Math.min(...scores)
    if (leading < best.score && leading < FAILURE / CARS) {
      const leader = await confirm(candidates[scores.indexOf(leading)])
      if (leader.score < best.score) best = leader
    }
    done++
    onProgress?.(done, best.lapSeconds)
  }

  const before = summarise(await drive(start, comparing))
  if (best.lane === start || best.lapSeconds === null) return { generations: done, before, after: null, better: null }
  const after = summarise(await drive(best.lane, comparing))
  return { generations: done, before, after, better: isBetter(after, before) ? best.lane : null }
}

const isBetter = (after: Summary, before: Summary): boolean =>
  after.incidents === 0 && (before.incidents > 0 || (after.lapSeconds ?? 0) < (before.lapSeconds ?? 0))
