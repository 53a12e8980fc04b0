// The model of crates/core/src/model/path.rs.
import { CAR_FIELDS, DT, inputsAt, STATION_FIELDS } from '../layout.ts'
import { CONTROL, ENTRIES, type Model, NODE, RESIDUALS, type Shape } from './model.ts'
import { cos, sin } from './trigonometry.ts'

/** Keeps the offset's derivative finite at the very centre of a bend. */
const TINY = 1e-12

const PATH_SHAPE: Shape = {
  dynamics: [
    '1.abc de', // x
    '.1fgh ij', // y
    '..1kl mn', // psi
    '...o. .p', // v
    '....q r.', // curvature
  ],
  residuals: ['st... ..', 'uv1wx ..', '...1. ..', '...yz ..', '..... 1.', '..... .1'],
  stateResiduals: 4,
}

export class PathModel implements Model {
  readonly shape = PATH_SHAPE
  readonly #car: number
  /** The sine and cosine of each station's direction. */
  readonly #directions: Float64Array
  #endShare = 0.5
  #meanShare = 0.5

  constructor(steps: number) {
    this.#car = inputsAt(steps)
    this.#directions = new Float64Array(2 * steps)
  }

  prepare(buffer: Float64Array): void {
    const yawLag = buffer[this.#car + 1]
    this.#endShare = 1 - Math.exp(-buffer[DT] / yawLag)
    this.#meanShare = 1 - (this.#endShare * yawLag) / buffer[DT]
    for (let k = 0; 2 * k < this.#directions.length; k++) {
      const psi = buffer[this.#station(k) + 2]
      this.#directions[2 * k] = sin(psi)
      this.#directions[2 * k + 1] = cos(psi)
    }
  }

  step(buffer: Float64Array, nodes: Float64Array, k: number): void {
    this.#move(buffer, nodes, k * NODE)
    this.#compare(buffer, nodes, k)
  }

  isWithinLimits(buffer: Float64Array, nodes: Float64Array, k: number): boolean {
    const offset = nodes[k * NODE + RESIDUALS]
    const isInCorridor = offset <= buffer[this.#station(k) + 5] && -offset <= buffer[this.#station(k) + 6]
    return isInCorridor && Math.abs(nodes[k * NODE + RESIDUALS + 3]) <= buffer[this.#car + 5]
  }

  #station(k: number): number {
    return this.#car + CAR_FIELDS + k * STATION_FIELDS
  }

  /** The next state, and the entries a to r. */
  #move(buffer: Float64Array, nodes: Float64Array, at: number): void {
    const dt = buffer[DT]
    const wheelbase = buffer[this.#car]
    const drag = buffer[this.#car + 2]
    const slip = buffer[this.#car + 4]
    const psi = nodes[at + 2]
    const v = nodes[at + 3]
    const curvature = nodes[at + 4]
    const lagging = nodes[at + CONTROL] / wheelbase - curvature
    const gain = dt * (nodes[at + CONTROL + 1] - drag * v)
    const travel = (v + gain / 2) * dt
    const meanCurvature = curvature + this.#meanShare * lagging
    const arm = travel / 2 + buffer[this.#car + 3] - slip * v * v
    const sinCourse = sin(psi + meanCurvature * arm)
    const cosCourse = cos(psi + meanCurvature * arm)
    const dx = travel * cosCourse
    const dy = travel * sinCourse

    nodes[at + NODE] = nodes[at] + dx
    nodes[at + NODE + 1] = nodes[at + 1] + dy
    nodes[at + NODE + 2] = psi + travel * meanCurvature
    nodes[at + NODE + 3] = v + gain
    nodes[at + NODE + 4] = curvature + this.#endShare * lagging

    const travelByV = dt * (1 - (dt * drag) / 2)
    const travelByAcceleration = (dt * dt) / 2
    const courseByV = meanCurvature * (travelByV / 2 - 2 * slip * v)
    const courseByAcceleration = (meanCurvature * travelByAcceleration) / 2
    const meanByCurvature = 1 - this.#meanShare
    const meanBySteering = this.#meanShare / wheelbase
    nodes[at + ENTRIES] = -dy // a
    nodes[at + ENTRIES + 1] = travelByV * cosCourse - dy * courseByV // b
    nodes[at + ENTRIES + 2] = -dy * arm * meanByCurvature // c
    nodes[at + ENTRIES + 3] = -dy * arm * meanBySteering // d
    nodes[at + ENTRIES + 4] = travelByAcceleration * cosCourse - dy * courseByAcceleration // e
    nodes[at + ENTRIES + 5] = dx // f
    nodes[at + ENTRIES + 6] = travelByV * sinCourse + dx * courseByV // g
    nodes[at + ENTRIES + 7] = dx * arm * meanByCurvature // h
    nodes[at + ENTRIES + 8] = dx * arm * meanBySteering // i
    nodes[at + ENTRIES + 9] = travelByAcceleration * sinCourse + dx * courseByAcceleration // j
    nodes[at + ENTRIES + 10] = travelByV * meanCurvature // k
    nodes[at + ENTRIES + 11] = travel * meanByCurvature // l
    nodes[at + ENTRIES + 12] = travel * meanBySteering // m
    nodes[at + ENTRIES + 13] = travelByAcceleration * meanCurvature // n
    nodes[at + ENTRIES + 14] = 1 - dt * drag // o
    nodes[at + ENTRIES + 15] = dt // p
    nodes[at + ENTRIES + 16] = 1 - this.#endShare // q
    nodes[at + ENTRIES + 17] = this.#endShare / wheelbase // r
  }

  /** The residuals against station `k`, and the entries s to z. */
  #compare(buffer: Float64Array, nodes: Float64Array, k: number): void {
    const at = k * NODE
    const station = this.#station(k)
    const slip = buffer[this.#car + 4]
    const v = nodes[at + 3]
    const curvature = nodes[at + 4]
    const lever = buffer[this.#car + 3] - slip * v * v
    const sine = this.#directions[2 * k]
    const cosine = this.#directions[2 * k + 1]
    const dx = nodes[at] - buffer[station]
    const dy = nodes[at + 1] - buffer[station + 1]
    const ahead = dx * cosine + dy * sine
    const aside = dy * cosine - dx * sine
    const bend = buffer[station + 3]
    const nextBend = station + STATION_FIELDS < buffer.length ? buffer[station + STATION_FIELDS + 3] : 0
    const back = bend * ahead
    const inward = 1 - bend * aside
    const fromCentre = Math.sqrt(back * back + inward * inward + TINY)

    nodes[at + RESIDUALS] = (aside * (1 + inward) - back * ahead) / (1 + fromCentre)
    nodes[at + RESIDUALS + 1] = nodes[at + 2] + curvature * lever - buffer[station + 2] - back
    nodes[at + RESIDUALS + 2] = v - buffer[station + 4]
    nodes[at + RESIDUALS + 3] = v * v * curvature
    nodes[at + RESIDUALS + 4] = nodes[at + CONTROL] - buffer[this.#car] * nextBend
    nodes[at + RESIDUALS + 5] = nodes[at + CONTROL + 1]

    nodes[at + ENTRIES + 18] = -(inward * sine + back * cosine) / fromCentre // s
    nodes[at + ENTRIES + 19] = (inward * cosine - back * sine) / fromCentre // t
    nodes[at + ENTRIES + 20] = -bend * cosine // u
    nodes[at + ENTRIES + 21] = -bend * sine // v
    nodes[at + ENTRIES + 22] = -2 * slip * v * curvature // w
    nodes[at + ENTRIES + 23] = lever // x
    nodes[at + ENTRIES + 24] = 2 * v * curvature // y
    nodes[at + ENTRIES + 25] = v * v // z
  }
}
