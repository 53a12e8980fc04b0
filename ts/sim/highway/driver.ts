// One car of the traffic. It follows by the Intelligent Driver Model, and changes lane along a smoothstep.
import type { Random } from '../../common/random.ts'
import type { Road } from '../../geometry/road.ts'
import { mix, wrap } from '../../geometry/scalar.ts'
import { CAR_LENGTH, centreOf, type Lanes, type Size } from '../../highway/lanes.ts'
import { stretchAt } from '../../highway/motion.ts'
import { PHYSICS_STEP } from '../simulation.ts'
import { gapBetween, type Vehicle } from './vehicle.ts'

/** The model's parameters: m/s² to speed up, m/s² of comfortable braking, and m between bumpers at a standstill. */
const ACCELERATION = 1.8
const COMFORTABLE_BRAKING = 2.5
const JAM_GAP = 2.5
/** m/s². */
export const HARDEST_BRAKING = 8
/** m/s under which a lane change slows down with the car. */
const FULL_STEERING_SPEED = 8
/** m of s in one wave of a car's weaving within its lane. */
const WEAVE_LENGTH = 260

/** A vehicle, or the end of a lane. */
type Leader = Pick<Vehicle, 's' | 'speed' | 'length'>

export class Driver implements Vehicle {
  x = 0
  y = 0
  psi = 0
  s: number
  d = 0
  speed: number
  vx = 0
  vy = 0
  /** The lane that it is in or moving to, and the one that it is leaving. */
  lane: number
  fromLane: number
  /** s since it appeared, and since it last began to change lane. */
  age = 0
  sinceChange = 0
  /** m/s² that it brakes with whatever is ahead, and for how many more s. */
  forcedBraking = { rate: 0, time: 0 }
  readonly id: number
  readonly length: number
  readonly width: number
  /** How much it weighs the braking that its lane change would force on another car, from 0 to 1. */
  readonly politeness: number
  readonly #desiredSpeed: number
  readonly #headway: number
  readonly #weave: number
  readonly #road: Road
  readonly #lanes: Lanes
  #driven: number
  #changeTime = 1
  #changeShare = 1

  constructor(
    id: number,
    start: Size & { s: number; lane: number; speed: number },
    road: Road,
    lanes: Lanes,
    random: Random,
  ) {
    this.id = id
    this.length = start.length
    this.width = start.width
    this.s = start.s
    this.lane = start.lane
    this.fromLane = start.lane
    this.speed = start.speed
    this.#desiredSpeed = start.speed
    this.politeness = random.between(0, 0.5)
    this.#headway = random.between(0.8, 1.6)
    this.#weave = random.between(0, 0.2) * (lanes.laneWidth - start.width)
    this.#driven = random.between(0, WEAVE_LENGTH)
    this.#road = road
    this.#lanes = lanes
    this.#place()
    this.vx = this.speed * Math.cos(this.psi)
    this.vy = this.speed * Math.sin(this.psi)
  }

  /** `duration` is in s. */
  changeTo(lane: number, duration: number): void {
    this.lane = lane
    this.sinceChange = 0
    this.#changeTime = duration
    this.#changeShare = 0
  }

  /** Its acceleration behind `leader`, or on an open road. */
  accelerationBehind(leader: Leader | undefined): number {
    const open = ACCELERATION * (1 - (this.speed / this.#desiredSpeed) ** 4)
    return leader ? open - crowding(this, leader, this.#headway, this.#road) : open
  }

  step(acceleration: number): void {
    const { x, y, d, forcedBraking } = this
    const applied = forcedBraking.time > 0 ? Math.min(acceleration, -forcedBraking.rate) : acceleration
    forcedBraking.time -= PHYSICS_STEP
    this.age += PHYSICS_STEP
    this.sinceChange += PHYSICS_STEP
    this.speed = Math.max(0, this.speed + Math.max(applied, -HARDEST_BRAKING) * PHYSICS_STEP)
    const travel = this.speed * PHYSICS_STEP
    this.#driven += travel
    this.s += travel / stretchAt(this.#road, this.s, d)
    if (this.#road.closed) this.s = wrap(this.s, this.#road.length)
    const steering = Math.min(1, this.speed / FULL_STEERING_SPEED)
    this.#changeShare = Math.min(1, this.#changeShare + (steering * PHYSICS_STEP) / this.#changeTime)
    if (this.#changeShare === 1) this.fromLane = this.lane
    this.#place()
    // A long vehicle bends, so its outline turns less than its course.
    if (travel > 0) this.psi -= Math.atan2(this.d - d, travel) * Math.min(1, CAR_LENGTH / this.length)
    this.vx = (this.x - x) / PHYSICS_STEP
    this.vy = (this.y - y) / PHYSICS_STEP
  }

  #place(): void {
    const share = this.#changeShare
    const centre = mix(
      centreOf(this.fromLane, this.#lanes),
      centreOf(this.lane, this.#lanes),
      share * share * (3 - 2 * share),
    )
    this.d = centre + this.#weave * Math.sin((2 * Math.PI * this.#driven) / WEAVE_LENGTH)
    const { x, y } = this.#road.toMap(this.s, this.d)
    this.x = x
    this.y = y
    this.psi = this.#road.heading(this.s)
  }
}

/** The model's braking term, in m/s², for a follower that wants `headway` seconds to its leader. */
export function crowding(follower: Vehicle, leader: Leader, headway: number, road: Road): number {
  const gap = Math.max(0.1, gapBetween(follower, leader, road))
  const approach = (follower.speed - leader.speed) / (2 * Math.sqrt(ACCELERATION * COMFORTABLE_BRAKING))
  const wanted = JAM_GAP + Math.max(0, follower.speed * (headway + approach))
  return ACCELERATION * (wanted / gap) ** 2
}
