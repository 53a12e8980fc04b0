// Lays out the horizon: where a car that chases the speed profile will be at each step, and what the path is like there.
import type { Points } from '../geometry/frame.ts'
import { clamp, wrapAngle } from '../geometry/scalar.ts'
import type { Vehicle } from '../geometry/vehicle.ts'
import type { Grip } from './grip.ts'
import { STATION_PARAMETERS, type StationParameters } from './model.ts'
import type { Navigator } from './navigator.ts'
import { sizeOf } from './settings.ts'
import * as at from './single-track.ts'
import { type Pace, type SpeedProfile, spareShare, steeringFor } from './speed-profile.ts'

/** All that a plan starts from. */
export interface Outlook {
  /** The car when the command takes effect. */
  state: Float64Array
  car: at.Chassis
  navigator: Navigator
  profile: SpeedProfile
  pace: Pace
  grip: Grip
  /** Since the last command, until the next, and between the plan's later steps, in s. */
  elapsed: number
  cycle: number
  dt: number
}

/** A usual car closes a gap in speed in this time, in s, but in no fewer than this many steps. */
const RESPONSE = { seconds: 0.25, steps: 1.5 }
/** Step k of a slow car is drawn out to k times this many wheelbases, but to no more than this multiple of dt. */
const SLOW = { wheelbases: 0.02, stretch: 5 }
/** The weights on steering hold as stated at this speed of a usual car, in m/s, and shrink with its square to a floor. */
const EFFORT = { speed: 25, least: 0.03, most: 1.5 }
/** The tyres are taken to give at most this share of their grip. */
const MOST_USE = 0.9
/** Braking unloads the rear tyres, and can spin the car. So it fades out between these shares of their grip in a bend. */
const BRAKING = { full: 0.35, none: 0.95 }
/** A car whose front slips this many rad more than its rear is in no danger of that. At twice as many it may brake with this share. */
const UNDERSTEER = { angle: 0.01, share: 0.75 }
/** The share of the planned braking that the solver may use of its own accord. */
const EXTRA_BRAKING = 0.4

export const responseTime = (car: Vehicle, step: number): number =>
  Math.max(RESPONSE.seconds * Math.cbrt(sizeOf(car)), RESPONSE.steps * step)

export class Stations implements Points {
  readonly parameters: StationParameters
  /** On the map, with the path's heading. */
  readonly x: number[]
  readonly y: number[]
  readonly psi: number[]
  /** The speed in the direction of travel, once the pedal's lag has passed. */
  startSpeed = 0

  constructor(steps: number) {
    const lists = STATION_PARAMETERS.map((name) => [name, new Float64Array(steps)])
    this.parameters = Object.fromEntries(lists)
    this.x = new Array(steps).fill(0.5)
    this.y = this.x.slice()
    this.psi = this.x.slice()
  }

  lay({ state, car, navigator, profile, pace, grip, elapsed, cycle, dt }: Outlook): void {
    const { way } = navigator
    const { direction } = way
    const p = this.parameters
    const isHeld = navigator.hasArrived || navigator.wheelsFor !== undefined
    const lag = state[at.PEDAL_LAG]
    let s = navigator.place.s
    let speed = direction * (state[at.SPEED] + lag * (state[at.PUSH] + state[at.PULL] - car.drag * state[at.SPEED]))
    let point = way.at(s)
    const understeer =
      (Math.tan(state[at.WHEELS]) - car.wheelbase * state[at.CURVATURE]) * Math.sign(state[at.CURVATURE])
    const safeBraking = grip.traction * UNDERSTEER.share * clamp(understeer / UNDERSTEER.angle - 1, 0, 1)
    this.startSpeed = speed
    for (let k = 0; k < this.x.length; k++) {
      const drawnOut = Math.min((k * SLOW.wheelbases * car.wheelbase) / Math.abs(speed), SLOW.stretch * dt)
      const duration = k === 0 ? cycle : Math.max(dt, cycle, drawnOut)
      const sideways = speed * speed * Math.abs(point.curvature)
      const resistance = direction * state[at.PULL] - car.drag * speed
      const driving = Math.min(state[at.ENGINE] * car.maxAcceleration, grip.pedal)
      const most = driving * spareShare(sideways / pace.grip, pace.drivingCost) + resistance
      const brakeLeft = clamp(
        (BRAKING.none - sideways / grip.traction) / (BRAKING.none - BRAKING.full),
        pace.leastBrake,
        1,
      )
      const least = Math.min(
        most,
        resistance - Math.min(car.maxBraking, Math.max(car.maxBraking * brakeLeft, safeBraking)),
      )
      const response = responseTime(car, duration)
      const wish = isHeld
        ? -speed / response
        : chase(profile, s + lag * speed, speed, duration, response, pace.foresight)
      const push = clamp(Math.max(wish, -Math.max(0, speed) / duration), least, most)
      const mean = speed + (push * duration) / 2
      s += (mean * duration) / point.stretch
      const next = way.at(s)

      this.x[k] = point.x
      this.y[k] = point.y
      this.psi[k] = point.psi
      p.duration[k] = duration
      p.share[k] = duration / dt
      p.pace[k] = direction * mean
      p.pathTurn[k] = wrapAngle(next.psi - point.psi)
      p.bend[k] = clamp(point.curvature, -1 / car.wheelbase, 1 / car.wheelbase)
      p.lead[k] = direction > 0 ? 0 : -Math.asin(clamp(car.rearAxle * way.at(s + car.rearAxle).curvature, -0.9, 0.9))
      p.targetSpeed[k] = speed
      p.mostPush[k] = push
      // The solver may brake to keep a limit, but gently, and not so as to turn back.
      p.leastPush[k] = Math.min(push, Math.max(least, -speed / response, -EXTRA_BRAKING * pace.braking))
      p.mostRate[k] = car.maxSteeringRate * (k === 0 ? elapsed / cycle : 1)
      p.effort[k] = clamp(speed ** 2 / (EFFORT.speed ** 2 * sizeOf(car)), EFFORT.least, EFFORT.most)
      this.#setTyres(k, state, car, push - resistance, direction * next.curvature)
      speed += push * duration
      point = next
    }
  }

  /** The tyres are linear within a step, and as soft as the path's bend will make them. */
  #setTyres(k: number, state: Float64Array, car: at.Chassis, pedal: number, curvature: number): void {
    const p = this.parameters
    const sideways = p.pace[k] * Math.abs(p.pace[k]) * curvature
    const soft = 1 / Math.sqrt(1 - Math.min(MOST_USE ** 2, state[at.SOFTENING] * sideways ** 2))
    const moved = clamp(state[at.TRANSFER] * pedal, -at.MOST_TRANSFER, at.MOST_TRANSFER)
    p.frontSoftness[k] = soft * (1 + moved)
    p.rearSoftness[k] = soft * (1 - moved)
    const slips = (state[at.SLIP] + state[at.UNDERSTEER]) * p.frontSoftness[k] - state[at.SLIP] * p.rearSoftness[k]
    p.targetSteering[k] =
      (steeringFor(curvature, car) + slips * sideways - state[at.STEERING_BIAS]) / state[at.STEERING_GAIN]
  }
}

/** The profile's own acceleration with a pull toward it. It eases off where the profile falls a little further on. */
function chase(
  profile: SpeedProfile,
  s: number,
  speed: number,
  duration: number,
  response: number,
  foresight: number,
): number {
  const here = profile.at(s)
  const onward = Math.max(0, speed)
  const along = (profile.at(s + onward * duration) - here) / duration + (here - speed) / response
  const soon = Math.min(profile.at(s + onward * response), profile.at(s + onward * foresight))
  return Math.min(along, Math.max(0, soon - speed) / response)
}
