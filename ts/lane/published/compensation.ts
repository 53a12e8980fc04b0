// The three published ways to allow for the delay between an observation and its command. Each rolls the classic model
// forward under the command in force, and they differ in the steps that they take.
import type { MpcState } from '../../solver/mpc.ts'
import type { Control } from '../../solver/plan.ts'
import { polyeval } from '../../solver/polynomial.ts'
import type { PublishedSettings } from '../settings.ts'

export interface Lookahead {
  /** How many steps to roll, and the length of each in s. */
  count: number
  dt: number
  /** Whether they are the horizon's own first steps, held at the last command, or come before it. */
  isInHorizon: boolean
}

export function planLookahead({ compensation, latency, dt, steps }: PublishedSettings): Lookahead {
  if (compensation === 'ahead') return { count: Math.min(Math.round(latency / dt), steps - 2), dt, isInHorizon: true }
  const wanted = compensation === 'project' ? 1 : Math.max(1, Math.round(latency / (dt / 2)))
  // With no delay there is no step: even one of no length would rewrite cte and epsi.
  return { count: latency > 0 ? wanted : 0, dt: latency / wanted, isInHorizon: false }
}

export function rollForward(start: MpcState, control: Control, path: number[], lf: number, ahead: Lookahead): MpcState {
  const slopes = path.slice(1).map((coefficient, power) => coefficient * (power + 1))
  let state = start
  for (let i = 0; i < ahead.count; i++) {
    const { x, y, psi, v, epsi } = state
    const travel = v * ahead.dt
    const nextPsi = psi + (travel * control.steering) / lf
    state = {
      x: x + travel * Math.cos(psi),
      y: y + travel * Math.sin(psi),
      psi: nextPsi,
      v: v + control.acceleration * ahead.dt,
      cte: polyeval(path, x) - y + travel * Math.sin(epsi),
      epsi: nextPsi - Math.atan(polyeval(slopes, x)),
    }
  }
  return state
}
