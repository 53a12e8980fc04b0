import type { FollowerCommand, FollowerObservation, FollowerPlan } from '../follow/types.ts'
import type { HighwayCommand, HighwayObservation } from '../highway/types.ts'
import type { LaneCommand, LaneObservation } from '../lane/types.ts'
import type { Fields } from './fields.ts'

export type SceneName = 'lake' | 'highway' | 'path'

interface Step<Scene extends SceneName, Observation, Command> {
  scene: Scene
  observation: Observation
  command: Command
  /** How long the controller took. */
  microseconds: number
}

export type ControlStep =
  | Step<'lake', LaneObservation, LaneCommand>
  | (Step<'highway', HighwayObservation, HighwayCommand> & { plan?: FollowerPlan })
  | (Step<'path', FollowerObservation, FollowerCommand> & { plan: FollowerPlan | undefined })

/** A frame, and what became of it. */
export interface Exchange {
  frame: string
  reply: string
  /** Whose reply it is. A null frame has no scene, nor has one of a scene that Roadhold does not drive. */
  scene?: SceneName
  /** What the controller saw and decided, if the frame was sound. */
  step?: ControlStep
  /** Why there is no step, if the frame was not null. */
  fault?: string
}

/** Reports a problem. Problems with the same cause are reported once. */
export type Warn = (cause: string, message: string) => void

/** One scene's controller, with its frames and replies. */
export interface Scene {
  /** Throws if the frame is broken or no plan can be made. */
  answer(data: Fields): { reply: string; step: ControlStep }
  /** The safest reply when `answer` could not give one. `data` is what could be read of the frame. */
  fallBack(data: Fields | undefined): string
}

export function timed<Command>(decide: () => Command): { command: Command; microseconds: number } {
  const start = performance.now()
  const command = decide()
  return { command, microseconds: 1000 * (performance.now() - start) }
}
