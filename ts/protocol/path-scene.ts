// The scene of `drive path`. No outside simulator has it, so its frames and replies are in SI units, at full precision.
import { PathFollower } from '../follow/follower.ts'
import type { FollowerSettings } from '../follow/settings.ts'
import type { FollowerCommand, FollowerObservation } from '../follow/types.ts'
import type { Path } from '../geometry/path.ts'
import { type Scene, timed } from './exchange.ts'
import { type Fields, isSound, readNumber } from './fields.ts'
import { decodeEvent, encodeEvent } from './packet.ts'

export type PathReply = Pick<FollowerCommand, 'steering' | 'acceleration' | 'done'>

/** With no plan, the car slows as though to stop within this time, in s, so that it never starts to reverse. */
const BLIND_STOP = 0.5

export const encodePathFrame = (observation: FollowerObservation): string => encodeEvent('telemetry', observation)

function decodePathFrame(data: Fields): FollowerObservation {
  const [time, x, y, psi, speed] = ['time', 'x', 'y', 'psi', 'speed'].map((key) => readNumber(data, key))
  const [steering, yawRate] = ['steering', 'yawRate'].map((key) => (key in data ? readNumber(data, key) : undefined))
  return { time, x, y, psi, speed, steering, yawRate }
}

const encodePathReply = ({ steering, acceleration, done }: PathReply): string =>
  encodeEvent('drive', { steering, acceleration, done })

export function decodePathReply(reply: string): PathReply {
  const data = decodeEvent(reply) ?? {}
  return {
    steering: readNumber(data, 'steering'),
    acceleration: readNumber(data, 'acceleration'),
    done: data.done === true,
  }
}

export class PathScene implements Scene {
  readonly follower: PathFollower
  #steering = 0

  constructor(path: Path, settings: FollowerSettings | undefined) {
    this.follower = new PathFollower(path, settings)
  }

  answer(data: Fields): ReturnType<Scene['answer']> {
    const observation = decodePathFrame(data)
    const { command, microseconds } = timed(() => this.follower.step(observation))
    this.#steering = command.steering
    const plan = this.follower.plan()
    return { reply: encodePathReply(command), step: { scene: 'path', observation, command, plan, microseconds } }
  }

  fallBack(data: Fields | undefined): string {
    const speed = isSound(data?.speed) ? data.speed : 0
    return encodePathReply({ steering: this.#steering, acceleration: -speed / BLIND_STOP, done: false })
  }
}
