// A car of any size with tyres that slide: the dynamic single-track model, with load transfer, a friction circle and a
// steering rack that lags and has a top rate. It drives forwards and backwards.
import type { Drive } from '../../follow/types.ts'
import type { Pose } from '../../geometry/frame.ts'
import { clamp, norm } from '../../geometry/scalar.ts'
import { USUAL_WHEELBASE, type Vehicle } from '../../geometry/vehicle.ts'

/** What a controller is not told. */
export interface TyreTraits {
  /** The most acceleration that the tyres give, in m/s². */
  grip: number
  /** Each axle's sideways force for each rad of slip, over its load. A softer front understeers. */
  frontStiffness: number
  rearStiffness: number
  /** The time constant of the steering rack, in s. */
  rackLag: number
}

export const standardTyres = ({ wheelbase }: Vehicle): TyreTraits => ({
  grip: 10,
  frontStiffness: 14,
  rearStiffness: 18,
  rackLag: 0.05 * Math.sqrt(wheelbase / USUAL_WHEELBASE),
})

const GRAVITY = 9.81
/** In wheelbases: the centre of mass's distance from the rear axle, its height, and the radius of gyration. */
const MASS_AHEAD = 0.55
const MASS_HEIGHT = 0.18
const GYRATION = 0.48
/** The longest step of the integration for a car of the usual size, in s. */
const STEP = 0.002
/** The pedals leave each axle at least this share of its grip for turning, as anti-lock brakes do. */
const LEAST_SIDEWAYS_SHARE = 0.4

/** `x` and `y` are the point that lies `vehicle.rearAxle` ahead of the rear axle. */
export class TyreCar implements Pose {
  readonly vehicle: Vehicle
  x: number
  y: number
  psi: number
  /** The front wheels' angle, in rad. */
  steering = 0
  yawRate = 0
  /** Of the centre of mass, in m/s², positive to the left. */
  lateralAcceleration = 0
  readonly #traits: TyreTraits
  /** The velocity of the centre of mass, ahead and to the left. */
  #forward: number
  #sideways = 0

  constructor(start: Pose & { speed?: number }, vehicle: Vehicle, traits: Partial<TyreTraits> = {}) {
    this.vehicle = vehicle
    this.x = start.x
    this.y = start.y
    this.psi = start.psi
    this.#forward = start.speed ?? 0
    this.#traits = { ...standardTyres(vehicle), ...traits }
  }

  /** In m/s, negative backwards. */
  get speed(): number {
    return Math.sign(this.#forward) * norm(this.#forward, this.#sideways)
  }

  /** Holds a command for a time. An acceleration against the motion brakes, and then drives the other way. */
  advance(drive: Drive, seconds: number): void {
    const steps = Math.ceil(seconds / (STEP * Math.sqrt(this.vehicle.wheelbase / USUAL_WHEELBASE)) - 1e-9)
    for (let i = 0; i < steps; i++) this.#step(drive, seconds / steps)
  }

  #step(drive: Drive, dt: number): void {
    const { wheelbase, rearAxle, maxSteering, maxSteeringRate, maxAcceleration, maxBraking } = this.vehicle
    const { grip, rackLag } = this.#traits
    const turn = (clamp(drive.steering, -maxSteering, maxSteering) - this.steering) * (1 - Math.exp(-dt / rackLag))
    this.steering += clamp(turn, -maxSteeringRate * dt, maxSteeringRate * dt)
    const most = Math.min(grip, drive.acceleration * this.#forward < 0 ? maxBraking : maxAcceleration)
    const push = clamp(drive.acceleration, -most, most)

    const before = { speed: this.speed, sideways: this.#sideways }
    const scrub = this.#slide(push, dt)
    // The pedal sets the rate of the speed, less what sliding tyres take.
    const speed = before.speed + (push - scrub) * dt
    this.#sideways = clamp(this.#sideways, -0.99 * Math.abs(speed), 0.99 * Math.abs(speed))
    this.#forward = Math.sign(speed) * Math.sqrt(speed ** 2 - this.#sideways ** 2)
    this.lateralAcceleration = (this.#sideways - before.sideways) / dt + this.#forward * this.yawRate

    const aside = this.#sideways + this.yawRate * (rearAxle - MASS_AHEAD * wheelbase)
    const heading = this.psi + (this.yawRate * dt) / 2
    this.x += (this.#forward * Math.cos(heading) - aside * Math.sin(heading)) * dt
    this.y += (this.#forward * Math.sin(heading) + aside * Math.cos(heading)) * dt
    this.psi += this.yawRate * dt
  }

  /**
   * Steps the sideways motion, and returns the slowing that it causes. Each tyre acts as a damper on its sliding, taken
   * implicitly, which stays stable down to a standstill, where the car rolls without slip.
   */
  #slide(push: number, dt: number): number {
    const { wheelbase } = this.vehicle
    const { grip, frontStiffness, rearStiffness } = this.#traits
    const [front, rear, inertia] = [(1 - MASS_AHEAD) * wheelbase, MASS_AHEAD * wheelbase, (GYRATION * wheelbase) ** 2]
    const [forward, sideways, yawRate] = [this.#forward, this.#sideways, this.yawRate]
    const frontLoad = clamp(MASS_AHEAD - (MASS_HEIGHT * push) / GRAVITY, 0.1, 0.9)
    const spare = Math.max(LEAST_SIDEWAYS_SHARE, Math.sqrt(1 - (push / grip) ** 2))
    const damping = (sliding: number, stiffness: number, peak: number): number => {
      const linear = (GRAVITY * stiffness) / Math.max(Math.abs(forward), 1e-3)
      return linear / Math.sqrt(norm(1, ((linear * sliding) / peak) ** 2))
    }
    const aim = forward * Math.tan(this.steering)
    const [frontSliding, rearSliding] = [sideways + front * yawRate - aim, sideways - rear * yawRate]
    // A tyre's force grows less than its load does, so half of the transfer counts. The rear is built to hold longer.
    const frontShare = (frontLoad + MASS_AHEAD) / 2
    const f = dt * frontShare * damping(frontSliding, frontStiffness, grip * spare)
    const r = dt * (1 - frontShare) * damping(rearSliding, rearStiffness, 1.15 * grip * spare)

    const [a, b, d] = [1 + f + r, f * front - r * rear, inertia + f * front ** 2 + r * rear ** 2]
    const [momentum, spin] = [sideways - dt * forward * yawRate + f * aim, inertia * yawRate + f * front * aim]
    this.#sideways = (momentum * d - b * spin) / (a * d - b * b)
    this.yawRate = (a * spin - b * momentum) / (a * d - b * b)
    const power = (f * frontSliding ** 2 + r * rearSliding ** 2) / dt
    return (power * forward) / (forward ** 2 + 1)
  }
}
