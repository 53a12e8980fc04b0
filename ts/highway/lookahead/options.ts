// The moves open to the car, and the choice among them. A move's trial drive runs only if its result is asked for.
import type { Candidate, HighwayState } from '../types.ts'
import { type Start, type Trial, tryLane } from './checks.ts'
import type { Scene } from './scene.ts'

/** To leave a course that has a fault, another that has one too must be this much less dangerous. */
const SAFER_SHARE = 0.5
/** A gap that is too short weighs as much as a graze, so it is taken only to avoid a real collision. */
const SHORT_GAP_DANGER = 0.5
/** m/s². No change is worth braking this hard, if staying would take noticeably less. */
const HARD_BRAKING = 4
const NOTICEABLY_HARDER = 1.5

export interface Move {
  state: HighwayState
  lane: number
  cost: number | null
  /** Why the gaps in that lane will not do, if they will not. */
  gapFault: string | undefined
}

export class Option {
  readonly move: Move
  readonly #start: Start
  readonly #scene: Scene
  readonly #staying: Option | undefined
  #trial: Trial | undefined

  /** `staying` is the option of staying in lane, while this is a change that can still be left undone. */
  constructor(move: Move, start: Start, scene: Scene, staying?: Option) {
    this.#staying = staying
    this.move = move
    this.#start = start
    this.#scene = scene
  }

  get trial(): Trial {
    this.#trial ??= tryLane(this.move.lane, this.#start, this.#scene)
    return this.#trial
  }

  get fault(): string | undefined {
    return this.move.gapFault ?? this.trial.fault ?? this.#drawback()
  }

  get danger(): number {
    return this.trial.danger + (this.move.gapFault === undefined ? 0 : SHORT_GAP_DANGER)
  }

  /** As the decision shows it. Call it after the choice, which has tried every option that was cheaper. */
  describe(chosen: Option): Candidate {
    const { state, lane, cost, gapFault } = this.move
    const reason = gapFault ?? (this.#trial && this.fault) ?? 'it is no faster'
    const shapeOf = (): Trial['shape'] => this.trial.shape
    return {
      state,
      lane,
      cost,
      rejected: this === chosen ? null : reason,
      get shape() {
        return shapeOf()
      },
    }
  }

  /** What makes a change unwise, though its trial was clean. */
  #drawback(): string | undefined {
    if (!this.#staying) return undefined
    const { bogsDown, hardestBraking } = this.trial
    if (bogsDown) return 'it would slow to a crawl between lanes'
    const brakesNeedlessly =
      hardestBraking > HARD_BRAKING && hardestBraking > this.#staying.trial.hardestBraking + NOTICEABLY_HARDER
    return brakesNeedlessly ? 'it would have to brake hard' : undefined
  }
}

/** The cheapest option without a fault; if all have one, the least dangerous. Ties go to the first. */
export function choose(options: Option[]): Option {
  const byCost = options.toSorted((a, b) => (a.move.cost ?? Number.MAX_VALUE) - (b.move.cost ?? Number.MAX_VALUE))
  return (
    byCost.find((option) => option.fault === undefined) ??
    options.reduce((best, next) => (next.danger < SAFER_SHARE * best.danger ? next : best))
  )
}
