// The other things that happen in a cycle: the fit, and a whole step of each controller.
import type { Controller } from '../common/controller.ts'
import { toCarFrame } from '../geometry/frame.ts'
import { createHighwayPlanner } from '../highway/planner.ts'
import { type HighwaySettings, PLANNERS } from '../highway/settings.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import { builtInHighway } from '../sim/highway/map.ts'
import { HighwaySimulation } from '../sim/highway/simulation.ts'
import { optionalBinding } from '../solver/native.ts'
import { polyfit, polyfitJs } from '../solver/polynomial.ts'
import { observeLaps, observeRun } from './problems.ts'
import { interleave, type Spread, spreadOf, timeEach } from './timing.ts'

export interface PartRow extends Spread {
  name: string
}

/** In m. */
const HIGHWAY_DISTANCE = 3000

/** A controller gives the same commands again, so a recorded drive is a true one for it. */
function drive<Observation>(controller: Controller<Observation, unknown>, observations: Observation[]): () => number[] {
  return () => {
    controller.reset()
    return timeEach(observations, (observation) => controller.step(observation))
  }
}

function driveHighway(name: HighwaySettings['planner'], seed: number): () => number[] {
  const simulation = new HighwaySimulation({ map: builtInHighway(), distance: HIGHWAY_DISTANCE, seed })
  const planner = createHighwayPlanner(simulation.road, { planner: name })
  return drive(planner, observeRun(simulation, planner))
}

export function timeParts(seed: number, seconds: number): PartRow[] {
  const lap = observeLaps('classic', 1, seed)
  const windows = lap.map((observation) => toCarFrame(observation.waypoints, observation))
  const fit = (by: typeof polyfit) => () => timeEach(windows, ({ x, y }) => by(x, y, 3))
  const parts = Object.entries({
    ...(optionalBinding() && { 'polyfit, native': fit(polyfit) }),
    'polyfit, js': fit(polyfitJs),
    'control step, classic': drive(new LaneKeeper({ preset: 'classic' }), lap),
    'control step, steady': drive(new LaneKeeper({ preset: 'steady' }), observeLaps('steady', 3, seed)),
    'control step, race': drive(new LaneKeeper({ preset: 'race' }), observeLaps('race', 3, seed)),
    ...Object.fromEntries(PLANNERS.map((planner) => [`highway plan, ${planner}`, driveHighway(planner, seed)])),
  })
  const times = interleave(
    parts.map(([, pass]) => pass),
    seconds,
  )
  return parts.map(([name], i) => ({ name, ...spreadOf(times[i]) }))
}
