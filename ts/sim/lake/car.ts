// The car of Udacity's lake scene, as measured on public logs. Unlike the controllers' models it has limited grip, a
// brake that is on or off, a reverse gear, and steering that sharpens with speed.

import type { Pose } from '../../geometry/frame.ts'
import { clamp, mix } from '../../geometry/scalar.ts'
import { DEGREE, MPH } from '../../geometry/units.ts'
import { PHYSICS_STEP } from '../simulation.ts'

export interface CarTraits {
  /** The most acceleration that the tyres give, in m/s². */
  grip: number
  /** Time constant of the yaw, in s. */
  lag: number
  /** Acceleration at full throttle, in m/s². */
  power: number
}

export const STANDARD_CAR: CarTraits = { grip: 24, lag: 0.08, power: 5.5 }

export interface Pedals {
  /** In rad, positive to the left. */
  steering: number
  throttle: number
}

export const FULL_LOCK = 25 * DEGREE
/** In m/s², and per s. */
const BRAKING = 5.9
export const DRAG = 0.11
/** Below this, in m/s, a negative throttle reverses, with this share of the power. */
const REVERSE_BELOW = 5 * MPH
const REVERSE_SHARE = 0.3
/** The effective wheelbase at rest and at 95 mph, in m. */
const WHEELBASE_AT_REST = 2.86
const WHEELBASE_AT_SPEED = 2.8
/** The course differs from the heading by curvature · (REAR_AXLE − SLIP · v²). */
const REAR_AXLE = 1.6
const SLIP = 0.0023

/** The tyres' force along the car, in m/s². */
export function pushOf(throttle: number, speed: number, power: number): number {
  if (throttle >= 0) return throttle * power
  return speed < REVERSE_BELOW ? throttle * REVERSE_SHARE * power : -BRAKING
}

export class Car implements Pose {
  x: number
  y: number
  psi: number
  /** In m/s, negative in reverse. */
  speed = 0
  curvature = 0
  /** What the last physics step acted on. */
  applied: Pedals = { steering: 0, throttle: 0 }
  readonly #traits: CarTraits

  constructor({ x, y, psi }: Pose, traits: CarTraits) {
    this.x = x
    this.y = y
    this.psi = psi
    this.#traits = traits
  }

  get lateralAcceleration(): number {
    return this.curvature * this.speed ** 2
  }

  step(pedals: Pedals): void {
    this.applied = { steering: clamp(pedals.steering, -FULL_LOCK, FULL_LOCK), throttle: clamp(pedals.throttle, -1, 1) }
    const push = pushOf(this.applied.throttle, this.speed, this.#traits.power)
    const before = { speed: this.speed, curvature: this.curvature }
    this.speed += (push - DRAG * this.speed) * PHYSICS_STEP
    this.curvature = mix(this.#steadyCurvature(push), this.curvature, Math.exp(-PHYSICS_STEP / this.#traits.lag))

    const speed = (before.speed + this.speed) / 2
    const curvature = (before.curvature + this.curvature) / 2
    const travel = speed * PHYSICS_STEP
    const course = this.psi + curvature * (travel / 2 + REAR_AXLE - SLIP * speed ** 2)
    this.x += travel * Math.cos(course)
    this.y += travel * Math.sin(course)
    this.psi += travel * curvature
  }

  /** What the steering asks for, as far as the grip that the pedals leave allows. */
  #steadyCurvature(push: number): number {
    const { grip } = this.#traits
    const wheelbase = mix(WHEELBASE_AT_REST, WHEELBASE_AT_SPEED, Math.min(1, Math.abs(this.speed) / (95 * MPH)))
    const sideways = Math.sqrt(Math.max(grip ** 2 - push ** 2, grip ** 2 / 4))
    const tightest = sideways / this.speed ** 2
    return clamp(Math.tan(this.applied.steering) / wheelbase, -tightest, tightest)
  }
}
