// Safe gaps. The gap ahead lets the car stop if its leader brakes hard, and a control barrier function keeps it.
import { clamp } from '../../geometry/scalar.ts'

/** What our car can do about a leader's braking. */
export interface Stopping {
  /** s from the leader's braking to ours, counting half the time that ours takes to build up. */
  delay: number
  /** m/s². */
  braking: number
}

/** m/s² with which another car may brake. */
const LEADER_BRAKING = 7
/** m that better brakes are worth at most, since the cars may be nearest before they stop. */
const BETTER_BRAKES_CREDIT = 3
/** m left after both cars have stopped. */
const LEAST_GAP = 2
/** m more behind a car that crawls (m/s), to leave room for steering round it. */
const PULL_OUT_ROOM = 9
const CRAWL = 6
/** 1/s: how fast a gap's surplus is used up, and a shortfall made good. */
const CLOSING_RATE = 0.9
const OPENING_RATE = 0.5
/** A lane is entered with this share of the safe gap, since the car takes a second to get there and brakes meanwhile. */
const ENTRY_SHARE = 0.6
/** s from the start of a lane change until the car is in the way of that lane's traffic, and until it has the lane. */
const ENTRY_TIME = 1
const CLAIM_TIME = 2.2
/** What the car behind is left: a gap (m, and s of its speed), and no need to brake harder than this (m/s²). */
const REAR_GAP = 3
const REAR_HEADWAY = 0.05
const REAR_BRAKING = 2.5
/** m. See `contestReach`. */
const HELD_REACH = 10
const FREE_REACH = 5.5
/** m between bumpers, within which a car is taken not to pull out in front of ours. */
const PULL_OUT_GAP = 13
/** m/s², for slowing down to pass a queue or to drop in behind a car. */
const EASING = 2
/** m/s by which our car undercuts the speed of one that it lets by. */
const YIELD_SPEED = 4

/** The gap between bumpers, in m, from which the car can stop behind a leader that brakes hard. */
export function safeGap(speed: number, leaderSpeed: number, { delay, braking }: Stopping): number {
  const withLeadersBrakes = (speed * speed) / (2 * LEADER_BRAKING)
  const ours = Math.max((speed * speed) / (2 * braking), withLeadersBrakes - BETTER_BRAKES_CREDIT)
  const theirs = (leaderSpeed * Math.abs(leaderSpeed)) / (2 * LEADER_BRAKING)
  return LEAST_GAP + Math.max(0, speed * delay + ours - theirs)
}

/** From 0 at a driving speed to 1 at a standstill. A car that crawls is slow to move sideways. */
export const crawling = (speed: number): number => clamp(1 - speed / CRAWL, 0, 1)

/** The extra gap, in m, to keep behind a leader that we may have to steer round. */
export const pullOutRoom = (leaderSpeed: number): number => PULL_OUT_ROOM * crawling(leaderSpeed)

/** The highest acceleration, in m/s², at which the gap tends to the safe one. */
export function following(
  gap: number,
  speed: number,
  leaderSpeed: number,
  leaderBraking: number,
  stopping: Stopping,
): number {
  const surplus = gap - safeGap(speed, leaderSpeed, stopping)
  const allowance = surplus * (surplus > 0 ? CLOSING_RATE : OPENING_RATE)
  const growth = leaderSpeed - speed - (leaderSpeed * leaderBraking) / LEADER_BRAKING
  return (growth + allowance) / (stopping.delay + speed / stopping.braking)
}

/** The steady braking, in m/s², that just avoids a leader who goes on braking as it does. It rules after a cut-in. */
export function brakingNeeded(gap: number, speed: number, leaderSpeed: number, leaderBraking: number): number {
  const room = Math.max(gap - LEAST_GAP / 2, 0.05)
  const closing = speed - leaderSpeed
  const meetsWhileMoving = closing > 0 && 2 * room * leaderBraking <= closing * leaderSpeed
  if (meetsWhileMoving || leaderBraking === 0) return closing > 0 ? leaderBraking + (closing * closing) / (2 * room) : 0
  return (speed * speed) / (2 * room + (leaderSpeed * leaderSpeed) / leaderBraking)
}

/** The highest acceleration, in m/s², that keeps the car short of a leader for `time`, however hard that one brakes. */
export function outlasting(gap: number, speed: number, leaderSpeed: number, time: number): number {
  const moving = Math.min(time, Math.max(0, leaderSpeed) / LEADER_BRAKING)
  const room = gap - LEAST_GAP + moving * (leaderSpeed - (LEADER_BRAKING * moving) / 2)
  return (2 * (room - speed * time)) / (time * time)
}

/** The highest acceleration, in m/s², at which the car drops in behind one in the next lane. */
export function yielding(gap: number, speed: number, otherSpeed: number, stopping: Stopping): number {
  const gentlest = Math.max(-EASING, Math.max(otherSpeed - YIELD_SPEED, otherSpeed / 2) - speed)
  return Math.max(following(gap, speed, otherSpeed, 0, stopping), gentlest)
}

/** The highest speed, in m/s, at which to come up on a car in the next lane that may pull out at `otherSpeed`. */
export function passingSpeed(gap: number, otherSpeed: number, { delay, braking }: Stopping): number {
  const closing = braking * (Math.sqrt(delay * delay + (2 * PULL_OUT_GAP) / braking) - delay)
  // The speed lags its target by about the delay, so the target is reached that much sooner.
  return otherSpeed + Math.sqrt(closing * closing + 2 * EASING * Math.max(0, gap - PULL_OUT_GAP - 2 * closing * delay))
}

/** The gap, in m, that a lane change needs to the car ahead in the new lane. */
export const gapNeededAhead = (speed: number, leaderSpeed: number, stopping: Stopping): number =>
  ENTRY_SHARE * safeGap(speed, leaderSpeed, stopping) + pullOutRoom(leaderSpeed)

/** The gap, in m, that a lane change needs to the car behind in the new lane. */
export function gapNeededBehind(speed: number, followerSpeed: number): number {
  const closing = followerSpeed - speed
  const settled = REAR_GAP + REAR_HEADWAY * followerSpeed
  if (closing <= 0) return Math.max(0, settled + closing * ENTRY_TIME)
  return settled + closing * CLAIM_TIME * (1 + crawling(speed)) + (closing * closing) / (2 * REAR_BRAKING)
}

/**
 * Whether a car on the far side of the new lane could take the same piece of it before ours has claimed it.
 * `ahead` is from centre to centre, in m, and `reach` is how near the two may come.
 */
export function contests(ahead: number, closing: number, reach: number): boolean {
  const first = ahead - closing * ENTRY_TIME
  const last = ahead - closing * (CLAIM_TIME + ENTRY_TIME)
  return Math.min(first, last) < reach && Math.max(first, last) > -reach
}

/** How near a car must come to contest a lane, in m between centres. One that is held up has reason to move. */
export const contestReach = (isHeld: boolean): number => (isHeld ? HELD_REACH : FREE_REACH)
