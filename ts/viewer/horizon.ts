// The plan over time, for the page: from an optimiser's steps, or from a highway planner's points.
import type { Horizon as PlannedSteps } from '../follow/types.ts'
import type { Points } from '../geometry/frame.ts'
import { norm } from '../geometry/scalar.ts'
import type { Binding, Horizon } from './api.ts'
import { FINE, rounded, thinned } from './rounding.ts'

const MOST_STEPS = 50
/** Of one plan. A limit that binds at every other step of a long plan would fill the snapshot. */
const MOST_BINDINGS = 24
/** Between two points of a highway path, in s, and how many of those a difference spans. */
const PATH_STEP = 0.02
const PATH_STRIDE = 5

export function horizonOfSteps({ start, dt, speed, steering, binding }: PlannedSteps): Horizon {
  const steps = thinned([...speed.keys()], MOST_STEPS)
  return {
    start: rounded(start),
    dt: rounded(dt, FINE),
    steps,
    speed: steps.map((step) => rounded(speed[step])),
    steering: steps.filter((step) => step < steering.length).map((step) => rounded(steering[step], FINE)),
    binding: stretchesOf(binding).slice(0, MOST_BINDINGS),
  }
}

/** Joins the neighbouring steps of each limit. */
function stretchesOf(binding: PlannedSteps['binding']): Binding[] {
  const stretches: Binding[] = []
  const latest = new Map<string, Binding>()
  for (const { limit, step } of [...binding].sort((a, b) => a.step - b.step)) {
    const stretch = latest.get(limit)
    if (stretch && step <= stretch.last + 1) stretch.last = step
    else latest.set(limit, stretches[stretches.push({ limit, first: step, last: step }) - 1])
  }
  return stretches
}

/** By central differences. */
export function horizonOfPath({ x, y }: Points): Horizon {
  const dt = PATH_STRIDE * PATH_STEP
  const speed: number[] = []
  const lateralAcceleration: number[] = []
  for (let i = PATH_STRIDE; i + PATH_STRIDE < x.length && speed.length < MOST_STEPS; i += PATH_STRIDE) {
    const [[vx, ax], [vy, ay]] = [x, y].map((along) => {
      const [before, after] = [along[i] - along[i - PATH_STRIDE], along[i + PATH_STRIDE] - along[i]]
      return [(before + after) / (2 * dt), (after - before) / dt ** 2]
    })
    speed.push(rounded(norm(vx, vy), 100))
    lateralAcceleration.push(rounded((vx * ay - vy * ax) / (norm(vx, vy) || 1), 100))
  }
  return { start: dt + PATH_STEP, dt, steps: [...speed.keys()], speed, lateralAcceleration }
}
