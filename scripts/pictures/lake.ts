// Drives the built-in lake as `drive lake` does, and keeps every step.
import { LaneKeeper } from '../../ts/lane/keeper.ts'
import type { LaneOptions } from '../../ts/lane/settings.ts'
import type { LaneCommand, LaneObservation } from '../../ts/lane/types.ts'
import { builtInCircuit } from '../../ts/sim/lake/circuits.ts'
import { LakeSimulation, type LakeWorld, STANDARD_LAKE } from '../../ts/sim/lake/simulation.ts'

export const LAKESIDE = builtInCircuit('lakeside')

export interface LakeStep {
  time: number
  /** Along the centre line and to the left of it, in m. */
  along: number
  offset: number
  car: LaneObservation
  command: LaneCommand
}

export interface LakeRun {
  steps: LakeStep[]
  lapSeconds: number[]
  hasFailed: boolean
}

export function driveLake(options: LaneOptions, world: Partial<LakeWorld> = {}): LakeRun {
  const simulation = new LakeSimulation({ ...STANDARD_LAKE, track: LAKESIDE, ...world })
  const keeper = new LaneKeeper(options, LAKESIDE)
  const steps: LakeStep[] = []
  const start = simulation.circuit.locate(simulation.observe(), 0)
  for (let place = start; ; ) {
    const car = simulation.observe()
    const command = keeper.step(car)
    place = simulation.circuit.locate(car, place.piece)
    steps.push({ time: simulation.time, along: place.along - start.along, offset: place.offset, car, command })
    if (simulation.done) return { steps, lapSeconds: simulation.lapSeconds, hasFailed: simulation.incidents.length > 0 }
    simulation.advance(command)
  }
}
