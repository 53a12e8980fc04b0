// Gaps along the road, between bumpers: the safe distance of RSS (Shalev-Shwartz et al., 2017), a constant time gap, and
// gap acceptance after MOBIL's safety criterion (Kesting et al., 2007). A control barrier function keeps each gap.
import { clamp, mix } from '../../geometry/scalar.ts'
import type { Obstacle } from '../prediction.ts'
import {
  COMFORTABLE_BRAKING,
  CRAWL,
  crawling,
  HARDEST_BRAKING,
  REACTION_TIME,
  STANDING,
  STANDSTILL_GAP,
} from '../traffic-model.ts'

/** How our car follows. */
export interface Following {
  /** s from a leader's braking to ours, with a share of the time that ours takes to build up. */
  delay: number
  /** m/s², short of an emergency. */
  braking: number
  timeGap: number
  /** Whether it has to leave its lane, and so asks no more of a gap than it must. */
  mustChange: boolean
}

/** s from the start of a lane change until the car is in the way of that lane's traffic, and until it is in that lane. */
export const ENTRY_TIME = 1
const CROSSING_TIME = 1.4
/** m of margin on a gap to a car that is driving. */
const MOVING_MARGIN = 1.5
/** s left to a car that ours pulls in before, whatever `timeGap` says. */
const LEAST_TIME_GAP = 0.08
/** s: the time constant with which a gap's surplus is used up. */
const BARRIER_TIME = 1
/** A lane is entered with this share of the safe distance, as the car brakes on its way over. */
const ENTRY_SHARE = 0.6
/** m that a car needs, beyond its gap, to straighten up behind one that stands in its new lane. */
const STRAIGHTENING_ROOM = 9
/** m/s², for making room, and the m/s by which the car undercuts the speed of one that it lets by. */
export const EASING = 2
const UNDERCUT = 5
/** m within which a car is taken not to pull out in front of ours, and within which a held-up one covets our new lane. */
const PULL_OUT_GAP = 13
const CONTESTED_GAP = 5.5

/** The gap from which the car can stop behind a leader that brakes as hard as any can. */
function safeDistance(speed: number, leaderSpeed: number, { delay, braking }: Following): number {
  const ours = speed * delay + (speed * speed) / (2 * Math.min(braking, HARDEST_BRAKING))
  const margin = mix(MOVING_MARGIN, STANDSTILL_GAP, crawling(leaderSpeed))
  return margin + Math.max(0, ours - (leaderSpeed * Math.abs(leaderSpeed)) / (2 * HARDEST_BRAKING))
}

/** The gap from which comfortable braking settles a car `timeGap` behind one that is slower by `closing`. */
function desiredGap(speed: number, closing: number, timeGap: number): number {
  // The standstill gap fades as the time gap takes over, down to a margin for errors in following.
  const margin = Math.max(STANDSTILL_GAP - (speed * timeGap) / 4, STANDSTILL_GAP / 5)
  return margin + speed * timeGap + Math.max(0, closing) ** 2 / (2 * COMFORTABLE_BRAKING)
}

/** The highest acceleration that keeps both the safe distance and the time gap. */
export function follow(gap: number, speed: number, leaderSpeed: number, leaderBraking: number, own: Following): number {
  const { delay, braking, timeGap } = own
  const closing = speed - leaderSpeed
  const surplus = gap - safeDistance(speed, leaderSpeed, own)
  // After a cut-in, a shortfall is made good at half the rate.
  const allowance = Math.max(surplus, surplus / 2) / BARRIER_TIME - (leaderSpeed * leaderBraking) / HARDEST_BRAKING
  const safe = (allowance - closing) / (delay + speed / braking)
  const response = Math.max(timeGap, delay) + Math.max(0, closing) / COMFORTABLE_BRAKING
  const spaced = ((gap - desiredGap(speed, closing, timeGap)) / BARRIER_TIME - closing) / response
  // The time gap calls for more than comfortable braking only from well inside it.
  const firmest = COMFORTABLE_BRAKING * clamp(((speed * timeGap) / Math.max(gap, 1)) ** 2, 1, 2)
  return Math.min(safe, Math.max(spaced, -firmest))
}

/** The highest acceleration at which the car drops in behind one in the next lane, going not much slower than it. */
export function dropBack(gap: number, speed: number, otherSpeed: number, own: Following): number {
  const slowest = Math.max(otherSpeed - (own.mustChange ? CRAWL : UNDERCUT), otherSpeed / 2)
  // It aims a little beyond the gap that it needs, which it would otherwise never quite reach.
  const free = gap - MOVING_MARGIN - STRAIGHTENING_ROOM * crawling(otherSpeed)
  return Math.max(follow(free, speed, otherSpeed, 0, own), (slowest - speed) / BARRIER_TIME, -EASING)
}

/** The highest acceleration that keeps the car clear of a leader for `time`, by when it has left that lane. */
export function keepClearFor(time: number, gap: number, speed: number, leaderSpeed: number, timeGap: number): number {
  const moving = Math.min(time, Math.max(0, leaderSpeed) / HARDEST_BRAKING)
  const room = gap - STANDSTILL_GAP - speed * time
  const safe = (room + moving * (leaderSpeed - (HARDEST_BRAKING * moving) / 2)) / (time / 2)
  const spaced = (room + leaderSpeed * time - speed * timeGap) / (time / 2 + timeGap)
  return Math.min(safe / time, Math.max(spaced / time, -COMFORTABLE_BRAKING))
}

/** The steady braking that just avoids a leader who goes on braking as it does. It rules after a cut-in. */
export function brakingNeeded(gap: number, speed: number, leaderSpeed: number, leaderBraking: number): number {
  const room = Math.max(gap - STANDSTILL_GAP / 3, 0.05)
  const closing = speed - leaderSpeed
  const meetsWhileMoving = closing > 0 && 2 * room * leaderBraking <= closing * leaderSpeed
  if (meetsWhileMoving || leaderBraking === 0) return closing > 0 ? leaderBraking + (closing * closing) / (2 * room) : 0
  return (speed * speed) / (2 * room + (leaderSpeed * leaderSpeed) / leaderBraking)
}

/** The highest speed at which to come up on a car in the next lane that may pull out at `otherSpeed`. */
export function passingSpeed(gap: number, otherSpeed: number, { delay, braking }: Following): number {
  const closing = braking * (Math.sqrt(delay * delay + (2 * PULL_OUT_GAP) / braking) - delay)
  // The speed lags its target by about the delay, so the target is reached that much sooner.
  return otherSpeed + Math.sqrt(closing ** 2 + 2 * EASING * Math.max(0, gap - PULL_OUT_GAP - 2 * closing * delay))
}

/**
 * What is wrong with a gap whose one end is `other`, if anything. Its centre is `ahead` of ours, at `otherSpeed`.
 * The change began `since` seconds ago. Once it is under way, the car makes do with a little less.
 */
export function gapFault(
  other: Obstacle,
  ahead: number,
  otherSpeed: number,
  speed: number,
  own: Following,
  since = 0,
): string | undefined {
  const gap = (Math.abs(ahead) - other.span) / (since > 0 ? 0.8 : 1)
  if (gap < 0) return 'is alongside'
  const closing = ahead > 0 ? speed - otherSpeed : otherSpeed - speed
  const crossing = Math.max(0, CROSSING_TIME - since)
  const opening = Math.max(0, -closing) * crossing
  if (ahead > 0) {
    const spaced = own.timeGap > 0 ? desiredGap(speed, closing, own.timeGap) - opening : 0
    const needed = Math.max(ENTRY_SHARE * safeDistance(speed, otherSpeed, own), spaced)
    return gap < needed + STRAIGHTENING_ROOM * crawling(otherSpeed) ? 'is too close ahead' : undefined
  }
  if (otherSpeed < STANDING / 10) return undefined
  // The new follower must need no more than comfortable braking, once it has noticed our car. Many drivers also want
  // more room than we do, and brake to get it unless we are drawing away.
  const unnoticed = Math.max(0, closing) * (Math.max(0, ENTRY_TIME - since) + REACTION_TIME) * (1 + crawling(speed))
  const timeGap = own.timeGap * (own.mustChange ? 1 : clamp(1.15 + closing / 10, 1, 2))
  // One that is making room for a car that must merge will be slower by the time that car is in its lane.
  const easing = own.mustChange ? Math.min(other.braking, COMFORTABLE_BRAKING) * crossing : 0
  const needed = Math.max(
    desiredGap(Math.max(0, otherSpeed - easing), closing, timeGap),
    STANDSTILL_GAP + otherSpeed * LEAST_TIME_GAP,
  )
  if (gap >= needed + unnoticed - opening) return undefined
  return closing > 0 ? 'is closing from behind' : 'is too close behind'
}

/** Whether a car beyond the new lane could take the same piece of it before its driver has noticed ours. */
export function contests(other: Obstacle, ahead: number, closing: number, { mustChange }: Following): boolean {
  // One that stands has no reason to, and nor has one that is far faster than that lane would let it be.
  if (other.freeSpeed === 0 || closing < -CRAWL) return false
  if (mustChange && other.heldTo === undefined) return false
  const reach = other.span + (other.heldTo === undefined || mustChange ? 1 : CONTESTED_GAP)
  const first = ahead - closing * ENTRY_TIME
  const last = first - closing * (ENTRY_TIME + REACTION_TIME)
  return Math.min(first, last) < reach && Math.max(first, last) > -reach
}
