// One connection's side of the exchange, with no socket: a frame goes in, and exactly one reply comes out. The server,
// the built-in simulator and a replay all drive their controllers through this.
import { InputError, messageOf } from '../common/errors.ts'
import { LaneKeeper } from '../lane/keeper.ts'
import type { Settings, Setup } from '../settings.ts'
import type { Exchange, Scene, SceneName, Warn } from './exchange.ts'
import { type Fields, FrameError } from './fields.ts'
import { isHighwayFrame } from './highway.ts'
import { HighwayScene } from './highway-scene.ts'
import { isLakeFrame } from './lake.ts'
import { LakeScene } from './lake-scene.ts'
import { decodeEvent, MANUAL_REPLY } from './packet.ts'
import { PathScene } from './path-scene.ts'

/** Bounds what a client can make the log hold. */
const MOST_WARNINGS = 50

export class Session {
  readonly #setup: Setup
  readonly #warn: Warn
  #settings: Settings
  #lake: LakeScene | undefined
  #highway: HighwayScene | undefined
  #path: PathScene | undefined
  #scene: SceneName | undefined

  constructor(setup: Setup, warn: Warn) {
    this.#setup = setup
    this.#settings = setup.settings
    this.#warn = once(warn)
  }

  /** Changes controllers' settings while they drive. */
  configure(change: Partial<Settings>): void {
    if (change.lane) this.#lake?.keeper.configure(change.lane)
    if (change.highway) this.#highway?.configure(change.highway)
    if (change.path) this.#path?.follower.configure(change.path)
    this.#settings = { ...this.#settings, ...change }
  }

  /** `frame` is a packet for which `isTelemetry` holds. Never throws. */
  answer(frame: string): Exchange {
    let data: Fields | undefined
    try {
      data = decodeEvent(frame) ?? undefined
      if (!data) return { frame, reply: MANUAL_REPLY }
      this.#scene = this.#sceneOf(data)
      return { frame, scene: this.#scene, ...this.#open(this.#scene).answer(data) }
    } catch (error) {
      const fault = error instanceof FrameError ? error.message : `No plan could be made. ${messageOf(error)}`
      const cause = causeOf(error)
      this.#warn(cause, fault)
      const scene = cause === 'scene' ? undefined : (guessScene(frame) ?? this.#scene)
      return { frame, scene, fault, reply: this.#fallBack(scene, cause === 'locale' ? undefined : data) }
    }
  }

  #sceneOf(data: Fields): SceneName {
    if (this.#setup.path) return 'path'
    if (isHighwayFrame(data)) return 'highway'
    if (isLakeFrame(data)) return 'lake'
    const other = 'cte' in data ? 'the PID scene' : 'image' in data ? 'the term 1 simulator' : undefined
    if (!other && this.#scene) return this.#scene
    throw new FrameError(
      'scene',
      `These frames come from ${other ?? 'a scene that Roadhold does not drive'}. ` +
        'Choose "Project 5: MPC Controller" in the term 2 simulator, or "Project 1: Path Planning" in term 3.',
    )
  }

  #open(scene: SceneName): Scene {
    if (scene === 'path' && this.#setup.path) {
      this.#path ??= new PathScene(this.#setup.path, this.#settings.path)
      return this.#path
    }
    if (scene === 'highway') {
      this.#highway ??= new HighwayScene(this.#settings.highway, this.#setup.map, this.#warn)
      return this.#highway
    }
    this.#lake ??= new LakeScene(new LaneKeeper(this.#settings.lane, this.#setup.track))
    return this.#lake
  }

  #fallBack(scene: SceneName | undefined, data: Fields | undefined): string {
    try {
      return scene ? this.#open(scene).fallBack(data) : MANUAL_REPLY
    } catch (error) {
      this.#warn('fallback', messageOf(error))
      return MANUAL_REPLY
    }
  }
}

/** A controller's messages differ by the values that they quote, so only their first word, the field, tells causes apart. */
function causeOf(error: unknown): string {
  if (error instanceof FrameError) return error.cause
  return error instanceof InputError ? error.message.split(/[ [.]/)[0] : 'controller'
}

/** From a frame that may not even parse. */
function guessScene(frame: string): SceneName | undefined {
  if (frame.includes('"ptsx"')) return 'lake'
  return /"(?:yaw|previous_path_x|sensor_fusion)"/.test(frame) ? 'highway' : undefined
}

export function once(warn: Warn): Warn {
  const causes = new Set<string>()
  return (cause, message) => {
    if (causes.has(cause) || causes.size >= MOST_WARNINGS) return
    causes.add(cause)
    warn(cause, message)
  }
}
