// The problem of Udacity's MPC project: a kinematic bicycle that follows a polynomial. See docs/methods.md.
import { DEGREE } from '../geometry/units.ts'
import type { Model } from './types.ts'

/** The same path for up to four coefficients, which is quicker to solve. */
export const CUBIC = { path: 'c0 + x*(c1 + x*(c2 + c3*x))', slope: 'c1 + x*(2*c2 + 3*c3*x)' }

/** The model behind `Mpc`. Copy it, change a line, and give it to `ModelMpc`. */
export const classicModel = {
  states: ['x', 'y', 'psi', 'v', 'cte', 'epsi'],
  controls: { delta: ['-maxSteering', 'maxSteering'], a: ['minAcceleration', 'maxAcceleration'] },
  steps: 10,
  dt: 0.1,
  parameters: {
    c0: 0,
    c1: 0,
    c2: 0,
    c3: 0,
    c4: 0,
    c5: 0,
    c6: 0,
    c7: 0,
    targetSpeed: 22,
    targetCte: 0,
    targetHeading: 0,
    lf: 2.67,
    maxSteering: 25 * DEGREE,
    minAcceleration: -1,
    maxAcceleration: 1,
    cteWeight: 10,
    headingWeight: 200,
    speedWeight: 1,
    steeringWeight: 500,
    accelerationWeight: 5,
    steeringChangeWeight: 5000,
    accelerationChangeWeight: 10,
    cteChangeWeight: 0,
    headingChangeWeight: 0,
  },
  let: {
    path: 'c0 + c1*x + x^2*(c2 + c3*x) + x^4*(c4 + c5*x + x^2*(c6 + c7*x))',
    slope: 'c1 + 2*c2*x + x^2*(3*c3 + 4*c4*x) + x^4*(5*c5 + 6*c6*x + 7*c7*x^2)',
    turn: 'v * delta * dt / lf',
  },
  next: {
    x: 'x + v * dt * cos(psi)',
    y: 'y + v * dt * sin(psi)',
    psi: 'psi + turn',
    v: 'v + a * dt',
    // Geometry would subtract the last term. The published problem adds it.
    cte: 'path - y + v * dt * sin(epsi)',
    epsi: 'psi + turn - atan(slope)',
  },
  costs: {
    cte: 'cteWeight * (cte - targetCte)^2',
    heading: 'headingWeight * (epsi - targetHeading)^2',
    speed: 'speedWeight * (v - targetSpeed)^2',
    steering: 'steeringWeight * delta^2',
    acceleration: 'accelerationWeight * a^2',
    cteChange: 'cteChangeWeight * (cte - prev(cte))^2',
    headingChange: 'headingChangeWeight * (epsi - prev(epsi))^2',
    steeringChange: 'steeringChangeWeight * (delta - prev(delta))^2',
    accelerationChange: 'accelerationChangeWeight * (a - prev(a))^2',
  },
} as const satisfies Model
