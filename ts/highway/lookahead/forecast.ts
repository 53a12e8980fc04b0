// A coarse forecast of the traffic: each car tends to its free speed in its likeliest lane, and queues behind a slower
// one by Newell's car-following model.
import { aheadAfter, type Obstacle, sideGap, speedAfter } from '../prediction.ts'
import { COMFORTABLE_BRAKING, SETTLING_TIME, STANDING, STANDSTILL_GAP } from '../traffic-model.ts'
import type { Scene } from './scene.ts'

/** s between two moments of the forecast, and their number. */
export const TICK = 0.5
export const TICKS = 80

/** One obstacle's future, with a value for each tick. */
export interface Track {
  obstacle: Obstacle
  ahead: number[]
  speed: number[]
}

/** The tracks in each lane, foremost first. Tick 0 is `startTime` seconds from now. */
export function forecast(startTime: number, scene: Scene): Track[][] {
  const tracks: Track[] = []
  for (const obstacle of scene.obstacles.toSorted((a, b) => b.ahead - a.ahead)) {
    const leader = tracks.findLast((track) => track.obstacle.lane === obstacle.lane)
    tracks.push(trackOf(obstacle, leader, startTime, scene))
  }
  // One that stands astride a line stays there.
  const blocks = (other: Obstacle, aim: number): boolean => other.speed < STANDING && sideGap(other, aim) < scene.margin
  return scene.aims.map((aim, lane) => tracks.filter(({ obstacle }) => obstacle.lane === lane || blocks(obstacle, aim)))
}

/** The nearest of a lane's tracks that is beyond `ahead` at `tick`. */
export function leaderAmong(tracks: Track[], tick: number, ahead: number): Track | undefined {
  for (let i = tracks.length - 1; i >= 0; i--) if (tracks[i].ahead[tick] > ahead) return tracks[i]
  return undefined
}

function trackOf(obstacle: Obstacle, leader: Track | undefined, time: number, { following, settings }: Scene): Track {
  const ahead = [aheadAfter(obstacle, time)]
  const speed = [Math.max(0, speedAfter(obstacle, time))]
  const span = leader ? leader.obstacle.span + obstacle.span - settings.car.length : 0
  // Hard braking, for no reason that we can see, is taken to last a second.
  const brakes = obstacle.heldTo === undefined && obstacle.braking > COMFORTABLE_BRAKING
  for (let tick = 1; tick <= TICKS; tick++) {
    const before = speed[tick - 1]
    const wish = (obstacle.freeSpeed - before) / SETTLING_TIME
    let next = before + TICK * (brakes && tick * TICK <= 1 ? -obstacle.braking : Math.min(wish, COMFORTABLE_BRAKING))
    if (leader) {
      const room = leader.ahead[tick - 1] - ahead[tick - 1] - span - STANDSTILL_GAP
      // One that follows closer than the model would have it falls back by 1 m/s.
      next = Math.min(next, Math.max(room / Math.max(TICK, following.timeGap), leader.speed[tick - 1] - 1))
    }
    speed.push(Math.max(0, next))
    ahead.push(ahead[tick - 1] + speed[tick] * TICK)
  }
  return { obstacle, ahead, speed }
}
