// Whether the goal is still ahead, has been reached, or has had to be given up.

import { wrap } from '../../geometry/scalar.ts'
import { laneAt } from '../lanes.ts'
import { type Motion, stretchAt } from '../motion.ts'
import type { Goal } from '../settings.ts'
import type { Course, HighwayDecision } from '../types.ts'
import { CRAWL } from './gaps.ts'
import { CHANGE_TIME } from './road-ahead.ts'
import type { Scene } from './scene.ts'

export class GoalWatch {
  status: HighwayDecision['goal'] = null
  #goal: Goal | null = null
  /** Metres of s to go, and the place from which they were measured. On a loop, only its next passing counts. */
  #remaining = 0
  #s = 0

  /** `lane` is the one that the car is in or moving to. */
  update({ s, d, speed }: Motion, lane: number, { road, settings }: Course): Scene['goal'] {
    const { goal } = settings
    if (goal?.lane !== this.#goal?.lane || goal?.s !== this.#goal?.s) {
      this.#goal = goal
      this.status = goal && 'ahead'
      this.#remaining = goal ? (road.closed ? wrap(goal.s - s, road.length) : goal.s - s) : 0
    } else this.#remaining -= road.ahead(this.#s, s)
    this.#s = s
    const ahead = this.#remaining * stretchAt(road, s, d)
    if (goal && this.status === 'ahead') {
      // The last change need only be half done.
      const needed = (Math.abs(goal.lane - lane) - 0.5) * CHANGE_TIME * Math.max(speed, CRAWL)
      if (ahead <= 0) this.status = laneAt(d, settings) === goal.lane ? 'reached' : 'abandoned'
      else if (ahead < needed) this.status = 'abandoned'
    }
    return goal && this.status === 'ahead' ? { lane: goal.lane, ahead } : undefined
  }
}
