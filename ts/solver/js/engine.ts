// The JavaScript solver behind the same buffer as the native one. It allocates nothing in a solve.
import * as slot from '../layout.ts'
import { CLASSIC_SHAPE, CLASSIC_WITH_CHANGES_SHAPE, ClassicModel } from './classic.ts'
import { CONTROL, type Model, NODE, RESIDUALS } from './model.ts'
import { PathModel } from './path.ts'
import { Riccati } from './riccati.ts'

const LIMIT_BROKEN = slot.STATUSES.indexOf('limit-broken')
const FAILED = slot.STATUSES.indexOf('failed')
/** The steering's change is a difference of two rounded numbers, so it may exceed its limit by this much, in rad. */
const ROUNDING = 1e-12

export function createJsEngine(model: slot.ModelName, steps: number): slot.Engine {
  if (model === 'path') return new JsEngine(new PathModel(steps), steps)
  return new JsEngine(new ClassicModel(model === 'classic' ? CLASSIC_SHAPE : CLASSIC_WITH_CHANGES_SHAPE, steps), steps)
}

class JsEngine implements slot.Engine {
  readonly #model: Model
  readonly #steps: number
  readonly #riccati: Riccati
  #hasPlan = false

  constructor(model: Model, steps: number) {
    this.#model = model
    this.#steps = steps
    this.#riccati = new Riccati(model, steps)
  }

  solve(buffer: Float64Array): void {
    this.#model.prepare(buffer)
    this.#riccati.start(buffer, this.#hasPlan && buffer[slot.IS_WARM] !== 0)
    this.#hasPlan = Number.isFinite(buffer[slot.COST])
    if (this.#hasPlan) {
      buffer[slot.STATUS] = this.#riccati.improve(buffer)
      this.#writePlan(buffer)
      this.#writeCostTerms(buffer)
    } else {
      this.#writeStandstill(buffer)
    }
  }

  #writePlan(buffer: Float64Array): void {
    const nodes = this.#riccati.plan
    for (let k = 0, at = 0, row = slot.PLAN; k < this.#steps; k++, at += NODE, row += slot.PLAN_COLUMNS) {
      buffer[row] = nodes[at]
      buffer[row + 1] = nodes[at + 1]
      buffer[row + 2] = nodes[at + 3]
      buffer[row + 3] = nodes[at + CONTROL]
      buffer[row + 4] = nodes[at + CONTROL + 1]
      if (k > 0 && !this.#model.isWithinLimits(buffer, nodes, k)) buffer[slot.STATUS] = LIMIT_BROKEN
    }
  }

  /** The steering rate is checked here too, as the changes are at hand. */
  #writeCostTerms(buffer: Float64Array): void {
    const nodes = this.#riccati.plan
    const { residuals, stateResiduals } = this.#model.shape
    const last = (this.#steps - 1) * NODE
    for (let r = 0; r < residuals.length; r++) {
      const end = r < stateResiduals ? last + NODE : last
      const weight = buffer[slot.WEIGHTS + r]
      let cost = 0
      for (let at = RESIDUALS + r; at < end; at += NODE) cost += weight * nodes[at] * nodes[at]
      buffer[slot.RESIDUAL_COSTS + r] = cost
    }
    for (let i = 0; i < 2; i++) {
      const limit = i === 0 ? buffer[slot.MAX_STEERING_CHANGE] : slot.NO_LIMIT
      let previous = buffer[slot.IS_TIED] === 0 ? nodes[CONTROL + i] : buffer[slot.PREVIOUS + i]
      let cost = 0
      for (let at = CONTROL + i; at < last; at += NODE) {
        const change = nodes[at] - previous
        if (limit >= 0 && Math.abs(change) > limit + ROUNDING) buffer[slot.STATUS] = LIMIT_BROKEN
        cost += buffer[slot.CHANGE_WEIGHTS + i] * change * change
        previous = nodes[at]
      }
      buffer[slot.CHANGE_COSTS + i] = cost
    }
  }

  #writeStandstill(buffer: Float64Array): void {
    buffer[slot.STATUS] = FAILED
    buffer[slot.COST] = Number.MAX_VALUE
    buffer.fill(0, slot.CHANGE_COSTS, slot.inputsAt(this.#steps))
    for (let row = slot.PLAN; row < slot.inputsAt(this.#steps); row += slot.PLAN_COLUMNS) {
      buffer[row] = buffer[slot.START]
      buffer[row + 1] = buffer[slot.START + 1]
      buffer[row + 2] = buffer[slot.START + 3]
    }
  }
}
