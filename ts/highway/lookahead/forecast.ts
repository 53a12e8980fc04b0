// A coarse forecast of the traffic: each car tends to its free speed in its likeliest lane, and queues behind a slower
// one by Newell's car-following model.
import { centreOf } from '../lanes.ts'
import { COMFORTABLE_BRAKING, contests, ENTRY_TIME, lagGap, leadGap, STANDSTILL_GAP } from './gaps.ts'
import { aheadAfter, isHeldAt, type Obstacle, SETTLING_TIME, sideGap, speedAfter } from './prediction.ts'
import { CHANGE_TIME } from './road-ahead.ts'
import type { Scene } from './scene.ts'

/** s between two moments of the forecast, and their number. */
export const TICK = 0.5
export const TICKS = 80

/** One obstacle's future, with a value for each tick. */
export interface Track {
  obstacle: Obstacle
  ahead: Float64Array
  speed: Float64Array
  /** 1 where it is held up. */
  held: Uint8Array
}

/** Our car at one tick. */
export interface Moment {
  tick: number
  lane: number
  ahead: number
  speed: number
}

export class Forecast {
  /** Kept from one forecast to the next, as typed arrays are slow to make. */
  readonly #pool: Track[] = []
  /** The tracks in each lane, foremost first: at first, when a car may take up two, and once each has settled. */
  #early: Track[][] = []
  #late: Track[][] = []

  /** Tick 0 is `startTime` seconds from now. */
  update(startTime: number, scene: Scene): void {
    const { settings, margin } = scene
    const tracks = scene.obstacles
      .toSorted((a, b) => b.ahead - a.ahead)
      .map((obstacle, i) => {
        const size = TICKS + 1
        this.#pool[i] ??= {
          obstacle,
          ahead: new Float64Array(size),
          speed: new Float64Array(size),
          held: new Uint8Array(size),
        }
        this.#pool[i].obstacle = obstacle
        return this.#pool[i]
      })
    const blocks = ({ obstacle }: Track, lane: number): boolean => sideGap(obstacle, centreOf(lane, settings)) < margin
    this.#early = scene.aims.map((_, lane) => tracks.filter((track) => blocks(track, lane)))
    // One that stands astride a line stays there.
    this.#late = this.#early.map((early, lane) =>
      early.filter(
        ({ obstacle }) =>
          obstacle.lane === lane || (obstacle.speed < 1 && sideGap(obstacle, scene.aims[lane]) < margin),
      ),
    )
    const lastIn = new Map<number, Track>()
    for (const track of tracks) {
      simulate(track, lastIn.get(track.obstacle.lane), startTime, scene)
      lastIn.set(track.obstacle.lane, track)
    }
  }

  tracksIn(lane: number, tick: number): Track[] {
    return (tick * TICK < SETTLING_TIME ? this.#early : this.#late)[lane] ?? NONE
  }

  /** The nearest in `lane` beyond `ownAhead`. */
  leaderIn(lane: number, tick: number, ownAhead: number): Track | undefined {
    const tracks = this.tracksIn(lane, tick)
    for (let i = tracks.length - 1; i >= 0; i--) if (tracks[i].ahead[tick] > ownAhead) return tracks[i]
    return undefined
  }

  /** Whether our car could move one lane to `side`. It is the forecast's version of `gapFault`. */
  hasRoom({ tick, lane, ahead, speed }: Moment, side: number, { following }: Scene): boolean {
    for (const track of this.tracksIn(lane + side, tick)) {
      const lead = track.ahead[tick] - ahead
      const needed = (lead > 0 ? leadGap : lagGap)(speed, track.speed[tick], ENTRY_TIME, following)
      if (Math.abs(lead) - track.obstacle.span < needed) return false
    }
    for (const track of this.tracksIn(lane + 2 * side, tick)) {
      const { obstacle } = track
      const lead = track.ahead[tick] - ahead
      if (
        obstacle.freeSpeed > 0 &&
        contests(lead, obstacle.span, speed - track.speed[tick], track.held[tick] === 1 && !following.mustChange)
      )
        return false
    }
    return true
  }
}

const NONE: Track[] = []

function simulate(track: Track, leader: Track | undefined, startTime: number, { following, settings }: Scene): void {
  const timeGap = Math.max(TICK, following.timeGap)
  const { obstacle, ahead, speed, held } = track
  ahead[0] = aheadAfter(obstacle, startTime)
  speed[0] = Math.max(0, speedAfter(obstacle, startTime))
  held[0] = obstacle.heldTo === undefined ? 0 : 1
  // Hard braking, for no reason that we can see, is taken to last a second.
  const brakes = obstacle.heldTo === undefined && obstacle.braking > COMFORTABLE_BRAKING
  const span = leader ? leader.obstacle.span + obstacle.span - settings.car.length : 0
  // A car that must change lane does not count on a gap opening in a platoon.
  const keepsUp = leader && following.mustChange && leader.ahead[0] - ahead[0] - span < CHANGE_TIME * speed[0]
  for (let tick = 1; tick <= TICKS; tick++) {
    const before = speed[tick - 1]
    const free = Math.min(
      COMFORTABLE_BRAKING,
      keepsUp ? (leader.speed[tick] - before) / TICK : (obstacle.freeSpeed - before) / SETTLING_TIME,
    )
    const gap = leader ? leader.ahead[tick - 1] - ahead[tick - 1] - span : Infinity
    // One that follows closer than the model would have it falls back slowly.
    const queueing = leader ? Math.max((gap - STANDSTILL_GAP) / timeGap, leader.speed[tick - 1] - 1) : Infinity
    speed[tick] = Math.max(
      0,
      Math.min(before + (brakes && tick * TICK <= 1 ? -obstacle.braking : free) * TICK, queueing),
    )
    ahead[tick] = ahead[tick - 1] + speed[tick] * TICK
    held[tick] = isHeldAt(gap, before) ? 1 : 0
  }
}
