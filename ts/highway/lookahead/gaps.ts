// Gaps along the road: the safe distance of RSS (Shalev-Shwartz et al., 2017), a constant time gap, and gap acceptance
// by MOBIL's safety criterion (Kesting et al., 2007). A control barrier function keeps each gap. All are between bumpers.
import { clamp } from '../../geometry/scalar.ts'

/** How our car follows. */
export interface Following {
  /** s from a leader's braking to ours, with a share of the time that ours takes to build up. */
  delay: number
  /** m/s², short of an emergency. */
  braking: number
  /** s. */
  timeGap: number
  /** Whether it has to leave its lane, and so asks no more of a gap than it must. */
  mustChange: boolean
}

/** m/s²: the hardest that another car brakes, and the hardest that anyone should have to. */
const HARDEST_BRAKING = 8
export const COMFORTABLE_BRAKING = 3
/** m. */
export const STANDSTILL_GAP = 2.5
/** m/s under which a car is too slow to move sideways promptly. */
export const CRAWL = 6
/** s that another driver takes to react. */
export const REACTION_TIME = 1.2
/** s from the start of a lane change until the car is in the way of that lane's traffic. */
export const ENTRY_TIME = 1
/** 1/s: how fast a gap's surplus is used up. */
const BARRIER_RATE = 1

/** From 0 at a driving speed to 1 at a standstill. */
export const crawling = (speed: number): number => clamp(1 - speed / CRAWL, 0, 1)

/** What a car needs, beyond its gap, to straighten up behind a slow one in its new lane. */
const straighteningRoom = (leaderSpeed: number): number => 1.5 * CRAWL * crawling(leaderSpeed)

/** The gap from which the car can stop behind a leader that brakes as hard as any can. */
export function safeDistance(speed: number, leaderSpeed: number, { delay, braking }: Following): number {
  const ours = speed * delay + (speed * speed) / (2 * Math.min(braking, HARDEST_BRAKING))
  return STANDSTILL_GAP + Math.max(0, ours - (leaderSpeed * Math.abs(leaderSpeed)) / (2 * HARDEST_BRAKING))
}

/** The gap from which comfortable braking settles the car `timeGap` behind one that is slower by `closing`. */
const desiredGap = (speed: number, closing: number, timeGap: number): number =>
  Math.max(STANDSTILL_GAP + 0.75 * speed * timeGap, speed * timeGap + STANDSTILL_GAP / 5) +
  Math.max(0, closing) ** 2 / (2 * COMFORTABLE_BRAKING)

/** The highest acceleration that keeps the safe distance. */
export function keepSafe(
  gap: number,
  speed: number,
  leaderSpeed: number,
  leaderBraking: number,
  own: Following,
): number {
  const growth = leaderSpeed - speed - (leaderSpeed * leaderBraking) / HARDEST_BRAKING
  const surplus = gap - safeDistance(speed, leaderSpeed, own)
  // After a cut-in, a shortfall is made good at half the rate.
  return (growth + BARRIER_RATE * surplus * (surplus > 0 ? 1 : 0.5)) / (own.delay + speed / own.braking)
}

/** The highest acceleration that keeps the time gap. It asks for more than comfortable braking only well inside it. */
export function keepTimeGap(gap: number, speed: number, leaderSpeed: number, { timeGap, delay }: Following): number {
  const closing = speed - leaderSpeed
  const surplus = gap - desiredGap(speed, closing, timeGap)
  const response = Math.max(timeGap, delay) + Math.max(0, closing) / COMFORTABLE_BRAKING
  const firmest = COMFORTABLE_BRAKING * clamp(((speed * timeGap) / Math.max(gap, 1)) ** 2, 1, 2)
  return Math.max(-firmest, (BARRIER_RATE * surplus - closing) / response)
}

/** The highest acceleration at which the car drops in behind one in the next lane, going not much slower than it. */
export function dropBack(gap: number, speed: number, otherSpeed: number, own: Following): number {
  const slowest = Math.max(otherSpeed - CRAWL * (own.mustChange ? 1 : 2 / 3), otherSpeed / 2)
  // It aims a little beyond the gap that it needs, which it would otherwise never quite reach.
  const free = gap - STANDSTILL_GAP - straighteningRoom(otherSpeed)
  const behind = Math.min(keepSafe(free, speed, otherSpeed, 0, own), keepTimeGap(free, speed, otherSpeed, own))
  return Math.max(behind, slowest - speed, (-2 / 3) * COMFORTABLE_BRAKING)
}

/** The highest acceleration that leaves `timeGap` to a leader after `time`, by when the car has left its lane. */
export function keepClearFor(time: number, gap: number, speed: number, leaderSpeed: number, timeGap: number): number {
  const moving = Math.min(time, Math.max(0, leaderSpeed) / HARDEST_BRAKING)
  const room = gap - STANDSTILL_GAP - speed * time
  const safe = (room + moving * (leaderSpeed - (HARDEST_BRAKING * moving) / 2)) / (time / 2)
  const polite = (room + leaderSpeed * time - speed * timeGap) / (time / 2 + timeGap)
  return Math.min(safe / time, Math.max(polite / time, -COMFORTABLE_BRAKING))
}

/** The steady braking that just avoids a leader who goes on braking as it does. It rules after a cut-in. */
export function brakingNeeded(gap: number, speed: number, leaderSpeed: number, leaderBraking: number): number {
  const room = Math.max(gap - STANDSTILL_GAP / 3, 0.05)
  const closing = speed - leaderSpeed
  const meetsWhileMoving = closing > 0 && 2 * room * leaderBraking <= closing * leaderSpeed
  if (meetsWhileMoving || leaderBraking === 0) return closing > 0 ? leaderBraking + (closing * closing) / (2 * room) : 0
  return (speed * speed) / (2 * room + (leaderSpeed * leaderSpeed) / leaderBraking)
}

/** m within which a car is taken not to pull out in front of ours. */
const PULL_OUT_GAP = 13

/** The highest speed at which to come up on a car in the next lane that may pull out at `otherSpeed`. */
export function passingSpeed(gap: number, otherSpeed: number, { delay, braking }: Following): number {
  const closing = braking * (Math.sqrt(delay * delay + (2 * PULL_OUT_GAP) / braking) - delay)
  // The speed lags its target by about the delay, so the target is reached that much sooner.
  const runUp = Math.max(0, gap - PULL_OUT_GAP - 2 * closing * delay)
  return otherSpeed + Math.sqrt(closing * closing + COMFORTABLE_BRAKING * runUp)
}

/** The gap that a lane change needs to the new leader, `entry` seconds before the car is behind it. */
export function leadGap(speed: number, leaderSpeed: number, entry: number, own: Following): number {
  const closing = speed - leaderSpeed
  const polite = own.timeGap > 0 ? desiredGap(speed, closing, own.timeGap) + Math.min(0, closing) * entry * 1.4 : 0
  // Part of the safe distance will do, as the car brakes on its way over.
  return Math.max(0.6 * safeDistance(speed, leaderSpeed, own), polite) + straighteningRoom(leaderSpeed)
}

/** The gap that a lane change needs to the new follower, who must then need no more than comfortable braking. */
export function lagGap(
  speed: number,
  followerSpeed: number,
  entry: number,
  { timeGap, mustChange }: Following,
): number {
  const closing = followerSpeed - speed
  const unnoticed = closing > 0 ? (entry + REACTION_TIME) * (1 + crawling(speed)) : entry * 1.4
  // Many drivers want more room than we do, and brake to get it unless we are drawing away.
  const wanted = mustChange ? timeGap : timeGap * clamp(1.15 + closing / 10, 1, 2)
  const stillness = followerSpeed < 0.1 ? STANDSTILL_GAP : 0
  return Math.max(0, desiredGap(followerSpeed, closing, Math.max(wanted, 0.1)) + closing * unnoticed - stillness)
}

/**
 * Whether a car on the far side of the new lane could take the same piece of it before its driver has noticed ours.
 * `ahead` is between centres, which are `span` apart when bumpers touch. A car that is held up has reason to move.
 */
export function contests(ahead: number, span: number, closing: number, isHeld: boolean): boolean {
  const reach = span + STANDSTILL_GAP * (isHeld ? 2.2 : 0.4)
  const first = ahead - closing * ENTRY_TIME
  const last = first - closing * (ENTRY_TIME + REACTION_TIME)
  return closing > -CRAWL && Math.min(first, last) < reach && Math.max(first, last) > -reach
}
