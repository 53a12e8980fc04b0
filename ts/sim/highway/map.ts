// Our own highway: a loop whose radius is a short Fourier series, with waypoints as unevenly spaced as the simulator's.
import type { Points } from '../../geometry/frame.ts'
import { norm } from '../../geometry/scalar.ts'

/** m. With it, every coordinate is positive and rounds to the millimetre, as on Udacity's map. */
const CENTRE = { x: 1500, y: 1500 }
const MEAN_RADIUS = 1000
/** Waves in the radius: how many go round the loop, their size in m, and their phase in rad. */
const WAVES = [
  { count: 2, size: 170, phase: 0.4 },
  { count: 3, size: 110, phase: 2.1 },
  { count: 5, size: 62, phase: 4.4 },
  { count: 8, size: 30, phase: 1.2 },
  { count: 13, size: 9, phase: 5.3 },
]
/** m between waypoints, in turn. */
const SPACINGS = [30, 42, 24, 36, 48, 28, 38]
const SAMPLES = 20_000

/** About 7 km, anticlockwise, with bends both ways. */
export function builtInHighway(): Points {
  const points: Points = { x: [], y: [] }
  for (let i = 0; i < SAMPLES; i++) {
    const angle = (2 * Math.PI * i) / SAMPLES
    const radius = WAVES.reduce(
      (sum, { count, size, phase }) => sum + size * Math.sin(count * angle + phase),
      MEAN_RADIUS,
    )
    const x = Math.round(100 * (CENTRE.x + radius * Math.cos(angle))) / 100
    const y = Math.round(100 * (CENTRE.y + radius * Math.sin(angle))) / 100
    const last = points.x.length - 1
    const from = (index: number): number => norm(x - points.x[index], y - points.y[index])
    if (last >= 0 && (from(last) < SPACINGS[last % SPACINGS.length] || from(0) < Math.min(...SPACINGS))) continue
    points.x.push(x)
    points.y.push(y)
  }
  return points
}
