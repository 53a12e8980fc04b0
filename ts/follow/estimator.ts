// Estimates the car's motion from noisy readings, and learns how it turns and pulls: one Kalman filter over the
// single-track model, with the model's parameters among its states.
import { clamp, norm, wrapAngle } from '../geometry/scalar.ts'
import type { Commands } from './commands.ts'
import { Kalman } from './kalman.ts'
import { NoiseMeter } from './noise.ts'
import type { Prior } from './priors.ts'
import { sizeOf } from './settings.ts'
import * as at from './single-track.ts'
import type { FollowerObservation } from './types.ts'

export type Reading = Omit<FollowerObservation, 'time'>

const CHANNELS = ['x', 'y', 'psi', 'speed', 'steering', 'yawRate'] as const
type Channel = (typeof CHANNELS)[number]

/** A reading has jumped if it is this many standard deviations off, and further than a slide could take the car. */
const JUMP = 6
/** How far a slide can take it off the model: at this many m/s² and rad/s, and from this share of a wheelbase and this many rad. */
const SLIDE = { acceleration: 15, yawRate: 1, wheelbases: 0.2, turn: 0.15 }

/** Per rad². */
const GEOMETRY = 0.3
const TIGHT_LOCK = 0.03
/** In rad. */
const NOISY_HEADING = 0.003
const TURNING = [at.STEERING_GAIN, at.STEERING_BIAS, at.UNDERSTEER, at.YAW_LAG, at.RACK_LAG]

export class Estimator {
  car: at.Chassis
  readonly #filter = new Kalman(at.SIZE, at.MOVING)
  readonly #priors: Prior[]
  readonly #noise: Record<Channel, NoiseMeter>
  readonly #surprises = new Float64Array(CHANNELS.length)

  constructor(car: at.Chassis, priors: Prior[]) {
    this.car = car
    this.#priors = priors
    const size = sizeOf(car)
    this.#noise = {
      x: new NoiseMeter(0.02 * size, 0.002 * size),
      y: new NoiseMeter(0.02 * size, 0.002 * size),
      psi: new NoiseMeter(0.005, 0.0005),
      speed: new NoiseMeter(0.05 * Math.sqrt(size), 0.005),
      steering: new NoiseMeter(0.002, 0.001),
      yawRate: new NoiseMeter(0.01, 0.003 / Math.sqrt(size)),
    }
    this.forget()
  }

  /** False once wild readings have thrown the filter. */
  get isSound(): boolean {
    return this.state.every((value, i) => Math.abs(value) < (i <= at.Y ? 1e9 : 1e4) && this.#filter.variance(i) >= 0)
  }

  get state(): Float64Array {
    return this.#filter.state
  }

  /** The standard deviation of a state. */
  doubt(index: number): number {
    return Math.sqrt(Math.max(0, this.#filter.variance(index)))
  }

  /** The standard deviation of the turn that the model predicts, as a share of it. */
  get turningDoubt(): number {
    const filter = this.#filter
    const perUndersteer = -(this.state[at.SPEED] ** 2) / this.car.wheelbase
    const shared = 2 * perUndersteer * filter.covariance(at.STEERING_GAIN, at.UNDERSTEER)
    const own = filter.variance(at.STEERING_GAIN) + perUndersteer ** 2 * filter.variance(at.UNDERSTEER)
    return Math.sqrt(Math.max(0, own + shared))
  }

  /** The same for what the single-track model gets wrong of a real linkage, which grows with the wheels' angle. */
  get geometryDoubt(): number {
    return GEOMETRY * this.state[at.WHEELS] ** 2
  }

  /** Whether the heading is too noisy to show the tyres' slip promptly. */
  get isNoisy(): boolean {
    return this.#noise.psi.variance > NOISY_HEADING ** 2
  }

  /** Stops or resumes learning how the car turns. */
  holdTurning(isHeld: boolean): void {
    for (const index of TURNING) this.#filter.held[index] = isHeld ? 1 : 0
  }

  /** Goes back to what was believed of the car at first. */
  forget(): void {
    for (const { index, value, doubt } of this.#priors) this.#filter.set(index, value, doubt)
  }

  /** Takes the motion from one reading, and keeps what has been learnt. `steering` stands in where none is measured. */
  restart(reading: Reading, steering: number): void {
    const filter = this.#filter
    const { wheelbase, maxSteering } = this.car
    const wheels = clamp(reading.steering ?? steering, -maxSteering, maxSteering)
    const { speed } = reading
    const twice = (channel: Channel): number => 2 * Math.sqrt(this.#noise[channel].variance)
    filter.set(at.X, reading.x, twice('x'))
    filter.set(at.Y, reading.y, twice('y'))
    filter.set(at.PSI, wrapAngle(reading.psi), twice('psi'))
    filter.set(at.SPEED, speed, twice('speed'))
    filter.set(at.WHEELS, wheels, reading.steering === undefined ? 0.02 : twice('steering'))
    const curvature = Math.tan(wheels) / wheelbase
    filter.set(at.CURVATURE, curvature, 0.01 / wheelbase)
    filter.set(at.LOAD, clamp(speed * Math.abs(speed) * curvature, -10, 10), 1)
    filter.set(at.PUSH, 0, 0.5)
    for (const channel of CHANNELS) this.#noise[channel].interrupt()
  }

  predict(commands: Commands, from: number, to: number): void {
    const filter = this.#filter
    filter.predict((state) => commands.drive(state, from, to, this.car), 2)
    filter.state[at.PSI] = wrapAngle(filter.state[at.PSI])

    // What the model leaves out, as random walks. A standing car stays where it is, and teaches nothing of its tyres.
    const seconds = to - from
    const size = sizeOf(this.car)
    const speed = Math.abs(filter.state[at.SPEED])
    const pace = Math.min(1, speed / (5 * Math.sqrt(size)))
    const wander = (0.003 + 0.012 * pace) * size ** 0.75
    filter.loosen(at.X, wander ** 2 * seconds)
    filter.loosen(at.Y, wander ** 2 * seconds)
    filter.loosen(at.PSI, (0.0005 + 0.001 * pace) ** 2 * seconds)
    filter.loosen(at.SPEED, (0.01 + 0.02 * pace) ** 2 * seconds)
    filter.loosen(at.WHEELS, 0.003 ** 2 * seconds)
    filter.loosen(at.CURVATURE, (0.03 / Math.max(speed, 3 * Math.sqrt(size))) ** 2 * (seconds / size))
    filter.loosen(at.CURVATURE, (this.geometryDoubt * filter.state[at.CURVATURE]) ** 2 * Math.min(1, 10 * seconds))
    filter.loosen(at.LOAD, (0.5 * pace) ** 2 * seconds)
    filter.loosen(at.PUSH, 0.01 ** 2 * seconds)
    for (const { index, doubt, drift } of this.#priors) {
      if (index === at.PULL) filter.loosen(index, (drift * (0.2 + 0.8 * pace)) ** 2 * seconds)
      else if (filter.variance(index) < doubt ** 2) filter.loosen(index, drift ** 2 * seconds)
    }
  }

  /** Whether a reading lies too far from the prediction for the car to have driven there in `seconds`. */
  hasJumped(reading: Reading, seconds: number): boolean {
    const { state } = this
    const spread = (channel: Channel, index: number): number =>
      JUMP * Math.sqrt(this.#noise[channel].variance + this.#filter.variance(index))
    const slide = SLIDE.wheelbases * this.car.wheelbase + (SLIDE.acceleration * seconds ** 2) / 2
    return (
      norm(reading.x - state[at.X], reading.y - state[at.Y]) > slide + norm(spread('x', at.X), spread('y', at.Y)) ||
      Math.abs(wrapAngle(reading.psi - state[at.PSI])) > SLIDE.turn + SLIDE.yawRate * seconds + spread('psi', at.PSI)
    )
  }

  correct(reading: Reading): void {
    const filter = this.#filter
    const { state } = filter
    // On a tight lock the tyres' slip is lost among the errors of the geometry.
    filter.held[at.SOFTENING] = this.geometryDoubt > TIGHT_LOCK ? 1 : 0
    // A speed that no pedal explains, as after a bump, must not be put down to the engine.
    const bump = Math.abs(reading.speed - state[at.SPEED])
    if (bump > 1 + JUMP * Math.sqrt(this.#noise.speed.variance)) filter.loosen(at.SPEED, bump ** 2)

    for (let i = 0; i < CHANNELS.length; i++) this.#surprises[i] = this.#surprise(reading, CHANNELS[i])
    for (let i = 0; i < CHANNELS.length; i++) {
      const surprise = this.#surprise(reading, CHANNELS[i])
      if (Number.isNaN(surprise)) continue
      const { variance } = this.#noise[CHANNELS[i]]
      if (CHANNELS[i] !== 'yawRate') filter.correct(surprise, variance, i)
      else filter.correct(surprise, variance, at.CURVATURE, state[at.SPEED], at.SPEED, state[at.CURVATURE])
    }
    for (const { index, low, high } of this.#priors) state[index] = clamp(state[index], low, high)
    state[at.WHEELS] = clamp(state[at.WHEELS], -1.5, 1.5)
    for (let i = 0; i < CHANNELS.length; i++) {
      this.#noise[CHANNELS[i]].observe(this.#surprises[i], this.#surprise(reading, CHANNELS[i]))
    }
  }

  /** NaN for a channel that is not measured. The first five channels are the first five states. */
  #surprise(reading: Reading, channel: Channel): number {
    const value = reading[channel] ?? Number.NaN
    if (channel === 'yawRate') return value - at.yawRate(this.state, this.car)
    const difference = value - this.state[CHANNELS.indexOf(channel)]
    return channel === 'psi' ? wrapAngle(difference) : difference
  }
}
