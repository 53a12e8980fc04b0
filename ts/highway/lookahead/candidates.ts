// The moves open to the car, and the choice among them. A move is rolled out only if its result is asked for.
import type { Frenet } from '../../geometry/road.ts'
import { COMFORTABLE_BRAKING } from '../traffic-model.ts'
import type { Candidate, HighwayState } from '../types.ts'
import type { Manoeuvre } from './control.ts'
import { type Rollout, rollOut, type Start } from './rollout.ts'
import type { Scene } from './scene.ts'

export interface Move extends Manoeuvre {
  state: HighwayState
  cost: number | null
  /** Why the gaps in that lane will not do, if they will not. */
  gapFault?: string
  /** The option of staying in lane, while this is a change that can still be left undone. */
  staying?: Option
}

/** A gap that is too short weighs as much as a graze, so it is taken only to avoid a real collision. */
const SHORT_GAP_DANGER = 0.5

export class Option {
  readonly move: Move
  readonly #start: Start
  readonly #scene: Scene
  #rollout: Rollout | undefined

  constructor(move: Move, start: Start, scene: Scene) {
    this.move = move
    this.#start = start
    this.#scene = scene
  }

  get rollout(): Rollout {
    this.#rollout ??= rollOut(this.move, this.#start, this.#scene)
    return this.#rollout
  }

  get fault(): string | undefined {
    return this.move.gapFault ?? this.rollout.fault ?? this.#drawback()
  }

  get danger(): number {
    return this.rollout.danger + (this.move.gapFault === undefined ? 0 : SHORT_GAP_DANGER)
  }

  /** As the decision shows it. Call it after the choice, which has tried every option that was cheaper. */
  describe(chosen: Option): Candidate {
    const { state, lane, cost, gapFault } = this.move
    const reason = gapFault ?? (this.#rollout && this.fault) ?? 'it is no faster'
    const shapeOf = (): Frenet[] => this.rollout.motions.filter((_, i) => i % 5 === 0).map(({ s, d }) => ({ s, d }))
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

  /** What makes a change unwise, though its rollout was clean. */
  #drawback(): string | undefined {
    const { staying } = this.move
    if (!staying) return undefined
    const { stalls, hardestBraking } = this.rollout
    if (stalls && !staying.rollout.fault) return 'it would slow to a crawl between lanes'
    const allowed = Math.max(COMFORTABLE_BRAKING + 1, staying.rollout.hardestBraking + COMFORTABLE_BRAKING / 2)
    return hardestBraking > allowed ? 'it would have to brake hard' : undefined
  }
}

/** The cheapest option without a fault. If all have one, the first, unless another is far less dangerous. */
export function choose(options: Option[]): Option {
  const byCost = options.toSorted((a, b) => (a.move.cost ?? Number.MAX_VALUE) - (b.move.cost ?? Number.MAX_VALUE))
  return (
    byCost.find((option) => option.fault === undefined) ??
    options.reduce((best, next) => (next.danger < best.danger / 2 ? next : best))
  )
}
