// The model of crates/core/src/model/classic.rs.
import { CLASSIC_PATH, DT, inputsAt, MOST_COEFFICIENTS } from '../layout.ts'
import { CONTROL, ENTRIES, type Model, NODE, RESIDUALS, type Shape } from './model.ts'
import { atan, cos, sin } from './trigonometry.ts'

export const CLASSIC_SHAPE: Shape = {
  dynamics: [
    '1.ab.. ..', // x
    '.1cd.. ..', // y
    '..1e.. f.', // psi
    '...1.. .g', // v
    'h-.i.j ..', // cte
    'k.1e.. f.', // epsi
  ],
  residuals: ['....1. ..', '.....1 ..', '...1.. ..', '...... 1.', '...... .1'],
  stateResiduals: 3,
}

export const CLASSIC_WITH_CHANGES_SHAPE: Shape = {
  ...CLASSIC_SHAPE,
  residuals: [...CLASSIC_SHAPE.residuals, 'h-.i-j ..', 'k.1e.- f.'],
}

export class ClassicModel implements Model {
  readonly shape: Shape
  readonly #inputs: number
  #degree = 0
  #turning = 0.5

  constructor(shape: Shape, steps: number) {
    this.shape = shape
    this.#inputs = inputsAt(steps)
  }

  prepare(buffer: Float64Array): void {
    this.#degree = MOST_COEFFICIENTS - 1
    while (this.#degree > 0 && buffer[this.#inputs + CLASSIC_PATH + this.#degree] === 0) this.#degree--
    this.#turning = buffer[DT] / buffer[this.#inputs]
  }

  step(buffer: Float64Array, nodes: Float64Array, k: number): void {
    const at = k * NODE
    const inputs = this.#inputs
    const dt = buffer[DT]
    const x = nodes[at]
    const y = nodes[at + 1]
    const psi = nodes[at + 2]
    const v = nodes[at + 3]
    const cte = nodes[at + 4]
    const epsi = nodes[at + 5]
    const steering = nodes[at + CONTROL]
    const acceleration = nodes[at + CONTROL + 1]

    let height = buffer[inputs + CLASSIC_PATH + this.#degree]
    let slope = 0
    let halfBend = 0
    for (let power = this.#degree - 1; power >= 0; power--) {
      halfBend = halfBend * x + slope
      slope = slope * x + height
      height = height * x + buffer[inputs + CLASSIC_PATH + power]
    }
    const sinPsi = sin(psi)
    const cosPsi = cos(psi)
    const sinEpsi = sin(epsi)
    const travel = v * dt
    const nextPsi = psi + v * this.#turning * steering
    const nextCte = height - y + travel * sinEpsi
    const nextEpsi = nextPsi - atan(slope)

    nodes[at + NODE] = x + travel * cosPsi
    nodes[at + NODE + 1] = y + travel * sinPsi
    nodes[at + NODE + 2] = nextPsi
    nodes[at + NODE + 3] = v + acceleration * dt
    nodes[at + NODE + 4] = nextCte
    nodes[at + NODE + 5] = nextEpsi

    nodes[at + RESIDUALS] = cte - buffer[inputs + 1]
    nodes[at + RESIDUALS + 1] = epsi - buffer[inputs + 2]
    nodes[at + RESIDUALS + 2] = v - buffer[inputs + 3]
    nodes[at + RESIDUALS + 3] = steering
    nodes[at + RESIDUALS + 4] = acceleration
    nodes[at + RESIDUALS + 5] = nextCte - cte
    nodes[at + RESIDUALS + 6] = nextEpsi - epsi

    nodes[at + ENTRIES] = -travel * sinPsi // a
    nodes[at + ENTRIES + 1] = dt * cosPsi // b
    nodes[at + ENTRIES + 2] = travel * cosPsi // c
    nodes[at + ENTRIES + 3] = dt * sinPsi // d
    nodes[at + ENTRIES + 4] = steering * this.#turning // e
    nodes[at + ENTRIES + 5] = v * this.#turning // f
    nodes[at + ENTRIES + 6] = dt // g
    nodes[at + ENTRIES + 7] = slope // h
    nodes[at + ENTRIES + 8] = dt * sinEpsi // i
    nodes[at + ENTRIES + 9] = travel * cos(epsi) // j
    nodes[at + ENTRIES + 10] = (-2 * halfBend) / (1 + slope * slope) // k
  }

  isWithinLimits(): boolean {
    return true
  }
}
