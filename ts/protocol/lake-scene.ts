import { MPH } from '../geometry/units.ts'
import type { LaneKeeper } from '../lane/keeper.ts'
import { mayBrake } from '../lane/pedal.ts'
import { type Scene, timed } from './exchange.ts'
import { type Fields, isSound } from './fields.ts'
import { decodeLake, encodeSteer } from './lake.ts'

/** A long cycle, in s, and the speed that braking through it sheds at most, in m/s. */
const BLIND_CYCLE = 0.25
const BLIND_SLOWING = 2.5

export class LakeScene implements Scene {
  readonly keeper: LaneKeeper
  #steering = 0
  /** The least that the speed can be, in m/s. */
  #speed = 0

  constructor(keeper: LaneKeeper) {
    this.keeper = keeper
  }

  answer(data: Fields): ReturnType<Scene['answer']> {
    const observation = decodeLake(data)
    const { command, microseconds } = timed(() => this.keeper.step(observation))
    const reply = encodeSteer(command, command.plan, command.reference)
    this.#steering = command.steering
    this.#speed = observation.speed
    return { reply, step: { scene: 'lake', observation, command, microseconds } }
  }

  /** Holds the steering and brakes, but never so long that the car could start to reverse. Drag does the rest. */
  fallBack(data: Fields | undefined): string {
    if (isSound(data?.speed)) this.#speed = data.speed * MPH
    const brakes = mayBrake(this.#speed, BLIND_CYCLE)
    this.#speed -= BLIND_SLOWING
    return encodeSteer({ steering: this.#steering, throttle: brakes ? -1 : 0 })
  }
}
