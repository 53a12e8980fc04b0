// Where the car will be when the next command reaches it.
import { clamp } from '../../geometry/scalar.ts'
import type { PathState } from '../../solver/path-mpc.ts'
import type { CarModel } from '../../solver/path-options.ts'
import type { Control } from '../../solver/plan.ts'

const PARTS = 4

/** The course minus the heading, in rad. */
export const slipAngle = ({ v, curvature }: PathState, car: CarModel): number =>
  curvature * (car.rearAxle - car.slip * v * v)

/** Holds a control for a time. `grip` bounds the sideways acceleration, in m/s². */
export function predict(start: PathState, control: Control, seconds: number, car: CarModel, grip: number): PathState {
  if (seconds === 0) return start
  let { x, y, psi, v, curvature } = start
  const dt = seconds / PARTS
  const tightest = grip / Math.max(1, v * v)
  const wanted = clamp(control.steering / car.wheelbase, -tightest, tightest)
  const followed = 1 - Math.exp(-dt / Math.abs(car.yawLag))
  for (let part = 0; part < PARTS; part++) {
    const nextV = Math.max(0, v + (control.acceleration - car.drag * v) * dt)
    const change = (wanted - curvature) * followed
    const meanCurvature = wanted - (change * car.yawLag) / dt
    const travel = ((v + nextV) / 2) * dt
    const course = psi + meanCurvature * (travel / 2 + car.rearAxle - car.slip * v * v)
    x += travel * Math.cos(course)
    y += travel * Math.sin(course)
    psi += travel * meanCurvature
    curvature += change
    v = nextV
  }
  return { x, y, psi, v, curvature }
}
