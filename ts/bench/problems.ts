// Seeded problems for the benchmarks, all from the built-in lakeside circuit.
import type { Controller } from '../common/controller.ts'
import { Random } from '../common/random.ts'
import { type Points, type Pose, toCarFrame } from '../geometry/frame.ts'
import { mix } from '../geometry/scalar.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import { PRESETS } from '../lane/presets.ts'
import type { PresetName } from '../lane/settings.ts'
import type { LaneObservation } from '../lane/types.ts'
import { builtInCircuit } from '../sim/lake/circuits.ts'
import { LakeSimulation, STANDARD_LAKE } from '../sim/lake/simulation.ts'
import type { Simulation } from '../sim/simulation.ts'
import type { MpcState } from '../solver/mpc.ts'
import type { MpcOptions } from '../solver/mpc-options.ts'
import { polyfitJs } from '../solver/polynomial.ts'

export interface Problem {
  state: MpcState
  path: number[]
}

export const HORIZONS = [10, 15, 40, 100, 400] as const

/** The `long` weights at N = 10 and `short` at 15. From 40 on, the `smooth` weights over one second. */
export function optionsFor(steps: number): MpcOptions {
  const [preset, dt] =
    steps === 10 ? [PRESETS.long, 0.1] : steps === 15 ? [PRESETS.short, 0.05] : [PRESETS.smooth, 1 / steps]
  return { steps, dt, targetSpeed: 22, weights: preset.weights }
}

/** What a controller sees in a whole run. */
export function observeRun<Observation, Command>(
  simulation: Simulation<Observation, Command, unknown>,
  controller: Controller<NoInfer<Observation>, Command>,
): Observation[] {
  const observations: Observation[] = []
  while (!simulation.done) {
    const observation = simulation.observe()
    observations.push(observation)
    simulation.advance(controller.step(observation))
  }
  return observations
}

export function observeLaps(preset: PresetName, laps: number, seed: number): LaneObservation[] {
  const simulation = new LakeSimulation({ ...STANDARD_LAKE, track: builtInCircuit('lakeside'), laps, seed })
  return observeRun(simulation, new LaneKeeper({ preset }))
}

function problemAt(waypoints: Points, car: Pose, v: number): Problem {
  const { x, y } = toCarFrame(waypoints, car)
  const path = polyfitJs(x, y, 3)
  return { state: { x: 0, y: 0, psi: 0, v, cte: path[0], epsi: -Math.atan(path[1]) }, path }
}

/** The problems of a lap in order, for warm starts. */
export const lapProblems = (lap: LaneObservation[]): Problem[] =>
  lap.map((observation) => problemAt(observation.waypoints, observation, observation.speed))

/** Unrelated and harder problems, for cold starts: from rest to 35 m/s, up to 3 m off the line and 0.15 rad askew. */
export function scatteredProblems(lap: LaneObservation[], count: number, seed: number): Problem[] {
  const random = new Random(seed)
  return Array.from({ length: count }, () => {
    const { waypoints, x, y, psi } = lap[random.below(lap.length)]
    const offset = random.between(-3, 3) * mix(0.2, 1, random.next())
    const car = { x: x - offset * Math.sin(psi), y: y + offset * Math.cos(psi), psi: psi + random.between(-0.15, 0.15) }
    return problemAt(waypoints, car, random.between(0, 35))
  })
}
