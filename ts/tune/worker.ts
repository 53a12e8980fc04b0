// One thread of the pool. It is bundled by itself, as dist/tune-worker.mjs.
import { workerData } from 'piscina'
import type { LaneSettings } from '../lane/settings.ts'
import { drive, type Outcome, type Proving, type Trial } from './trials.ts'

export default ({ lane, trial }: { lane: LaneSettings; trial: Trial }): Outcome =>
  drive(workerData as Proving, lane, trial)
