// The other things that happen in a cycle: the fit, and a whole step of each controller.
import type { Controller } from '../common/controller.ts'
import { toCarFrame } from '../geometry/frame.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import { optionalBinding } from '../solver/native.ts'
import { polyfit, polyfitJs } from '../solver/polynomial.ts'
import { observeLaps } from './problems.ts'
import { interleave, type Spread, spreadOf, timeEach } from './timing.ts'

export interface PartRow extends Spread {
  name: string
}

/** A controller gives the same commands again, so a recorded drive is a true one for it. */
function drive<Observation>(controller: Controller<Observation, unknown>, observations: Observation[]): () => number[] {
  return () => {
    controller.reset()
    return timeEach(observations, (observation) => controller.step(observation))
  }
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
  })
  const times = interleave(
    parts.map(([, pass]) => pass),
    seconds,
  )
  return parts.map(([name], i) => ({ name, ...spreadOf(times[i]) }))
}
