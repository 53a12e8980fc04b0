// The commands sent, each with the time at which it reaches the car.
import { MOST_LATENESS } from './priors.ts'
import { sizeOf } from './settings.ts'
import { type Chassis, LATENESS, move } from './single-track.ts'
import type { Drive } from './types.ts'

export interface SentCommand extends Drive {
  due: number
}

/** A span is stepped in parts this long, in s for a usual car, but in no more than this many. */
const PART = 0.0175
const MOST_PARTS = 12

export class Commands {
  readonly #sent: SentCommand[]

  constructor(inForce: Drive) {
    this.#sent = [{ ...inForce, due: Number.NEGATIVE_INFINITY }]
  }

  get last(): SentCommand {
    return this.#sent[this.#sent.length - 1]
  }

  send({ steering, acceleration }: Drive, due: number): void {
    this.#sent.push({ steering, acceleration, due: Math.max(due, this.last.due) })
  }

  forgetBefore(time: number): void {
    while (this.#sent.length > 1 && this.#sent[1].due + MOST_LATENESS <= time) this.#sent.shift()
  }

  /** Moves a state from one time to another under the commands then in force. */
  drive(state: Float64Array, from: number, to: number, car: Chassis): void {
    const sent = this.#sent
    const late = state[LATENESS]
    const part = Math.max(PART * Math.sqrt(sizeOf(car)), (to - from) / MOST_PARTS)
    for (let i = 0; i < sent.length; i++) {
      const span = Math.min(to, i + 1 < sent.length ? sent[i + 1].due + late : to) - Math.max(from, sent[i].due + late)
      const parts = Math.ceil(span / part - 1e-9)
      for (let k = 0; k < parts; k++) move(state, sent[i], span / parts, car)
    }
  }
}
