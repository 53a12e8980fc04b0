import type { Drive, FollowerObservation } from '../follow/types.ts'
import type { Path } from '../geometry/path.ts'
import type { HighwayOptions } from '../highway/settings.ts'
import type { HighwayDecision, SensedCar } from '../highway/types.ts'

/** `car` is scaled to its `wheelbase` or `length` as the follower's is, and `timeGap` is 1 s unless given. */
export interface DriverOptions extends Omit<HighwayOptions, 'planner'> {
  /** From an observation to its command taking effect, from 0 to 1 s. Default 0. */
  latency?: number
}

/** `x` and `y` are the car's centre. */
export interface DriverObservation extends FollowerObservation {
  /** At most 256. Those that are not on the road or next to it are ignored. */
  cars: SensedCar[]
}

export interface DriverCommand extends Drive {
  decision: HighwayDecision
  /** What the planner handed to the follower: the next 4 s, with speeds. It is empty when `offMap` is set. */
  path: Path
  /** The map does not fit the car's position, its heading or its traffic, so the car brakes to a stop. */
  offMap: boolean
}
