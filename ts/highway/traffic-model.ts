// What is assumed of every driver and every car, ours included. The planner's gaps and forecasts follow from these.
import { clamp } from '../geometry/scalar.ts'

/** m/s²: the hardest that another car brakes, and the hardest that anyone should have to. */
export const HARDEST_BRAKING = 8
export const COMFORTABLE_BRAKING = 3
/** m between bumpers in a queue. */
export const STANDSTILL_GAP = 2.5
/** s that another driver takes to react. */
export const REACTION_TIME = 1.2
/** s: the shortest time gap that another driver changes lane into. */
export const SHORTEST_ACCEPTED_GAP = 0.8
/** s: the time constant with which another car reaches the speed that it wants. */
export const SETTLING_TIME = 2
/** m/s under which a car is too slow to move sideways promptly, and under which it as good as stands. */
export const CRAWL = 6
export const STANDING = 1
/** m that a car keeps from whatever is beside it, where the lanes are wide enough. */
export const SIDE_MARGIN = 0.3

/** From 0 at a driving speed to 1 at a standstill. */
export const crawling = (speed: number): number => clamp(1 - speed / CRAWL, 0, 1)
