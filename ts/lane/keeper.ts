import type { Controller } from '../common/controller.ts'
import { InputError } from '../common/errors.ts'
import { isRecord, type Optional, overlay } from '../common/options.ts'
import { clamp } from '../geometry/scalar.ts'
import type { Track } from '../geometry/track.ts'
import { AdaptiveMethod } from './adaptive/method.ts'
import { rehearse } from './adaptive/rehearsal.ts'
import { RoadWidths } from './adaptive/road-widths.ts'
import { checkObservation, checkTrack } from './checks.ts'
import { PublishedMethod } from './published/method.ts'
import {
  isAdaptive,
  type LaneOptions,
  type LaneSettings,
  type PublishedSettings,
  resolveLaneSettings,
} from './settings.ts'
import type { Actuation, LaneCommand, LaneMethod, LaneObservation } from './types.ts'

/** Keeps a car on the road that a stream of waypoints describes. Call `step` once for each command that the car takes. */
export class LaneKeeper implements Controller<LaneObservation, LaneCommand> {
  readonly #widths: RoadWidths | undefined
  #settings: LaneSettings
  #method: LaneMethod
  #last: Actuation | undefined

  /** @param track If it has widths, `steady` and `race` take their corridor from it. */
  constructor(options?: LaneOptions, track?: Track) {
    if (track !== undefined) checkTrack(track)
    this.#widths = track?.widths && new RoadWidths(track, track.widths)
    this.#settings = resolveLaneSettings(options)
    this.#method = this.#createMethod(this.#settings)
  }

  /** Every option, as resolved. */
  get settings(): LaneSettings {
    return structuredClone(this.#settings)
  }

  /**
   * Takes new options while driving. They are laid over the present ones, or over a preset's if they name one. What
   * `steady` and `race` have learnt is kept.
   */
  configure(options: LaneOptions | Optional<PublishedSettings>): void {
    const namesPreset = isRecord(options) && options.preset !== undefined
    const settings = resolveLaneSettings(namesPreset ? options : overlay(this.#settings, options))
    if (isAdaptive(settings) && this.#method instanceof AdaptiveMethod) this.#method.configure(settings)
    else this.#method = this.#createMethod(settings)
    this.#settings = settings
  }

  step(observation: LaneObservation): LaneCommand {
    checkObservation(observation)
    // The reported controls may be a command behind, and show no braking, so they serve only at the start.
    const last = this.#last ?? {
      steering: clamp(observation.steering, -1, 1),
      throttle: clamp(observation.throttle, -1, 1),
    }
    // If no plan can be made, the caller sends something else.
    this.#last = undefined
    const command = this.#method.step(observation, last)
    if (command.status === 'failed') {
      throw new InputError('No plan fits these waypoints: check that they are in metres and near the car.')
    }
    this.#last = { steering: command.steering, throttle: command.throttle }
    return command
  }

  reset(): void {
    this.#last = undefined
    this.#method = this.#createMethod(this.#settings)
  }

  #createMethod(settings: LaneSettings): LaneMethod {
    if (!isAdaptive(settings)) return new PublishedMethod(settings)
    rehearse(settings)
    return new AdaptiveMethod(settings, this.#widths)
  }
}
