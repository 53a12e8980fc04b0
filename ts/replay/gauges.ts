// Turns a run's control steps into the series that the page plots and the CSV file holds.
import { norm, wrapAngle } from '../geometry/scalar.ts'
import { centreOf, type Lanes } from '../highway/lanes.ts'
import type { ControlStep } from '../protocol/exchange.ts'
import { PHYSICS_STEP } from '../sim/simulation.ts'
import type { Reading } from './types.ts'

interface Motion {
  time: number
  x: number
  y: number
  psi: number
  speed: number
}

/** From one frame to the next, in s, until the car has moved. */
const USUAL_INTERVAL = { lake: 0.13, highway: 0.06, path: 0.05 }
/** Below this speed, in m/s, the distance between two frames says too little of the time between them. */
const CRAWL = 2
/** A longer gap, in s, means that the car was moved or that a person drove. */
const LONGEST_INTERVAL = 2.5
/** Accelerations span this many frames. The highway's speed and heading come from rounded points, and need several. */
const SPAN = { lake: 1, highway: 6, path: 1 }

export class Gauges {
  readonly #lanes: Lanes
  /** By connection: the last few frames, and the time between the last two. */
  readonly #recent = new Map<number, { motions: Motion[]; interval: number }>()
  #time = 0

  constructor(lanes: Lanes) {
    this.#lanes = lanes
  }

  /** Of the latest reading. */
  get time(): number {
    return this.#time
  }

  /** No frame carries a time. Without a simulator's `clock`, it is worked out from distance and speed. */
  read(connection: number, step: ControlStep, clock?: number): Reading {
    const { x, y, psi, speed } = step.observation
    const recent = this.#recent.get(connection)
    const last = recent?.motions.at(-1)
    const meanSpeed = (speed + (last?.speed ?? speed)) / 2
    const travel = last && meanSpeed > CRAWL ? norm(x - last.x, y - last.y) / meanSpeed : undefined
    const measured = last && clock !== undefined ? clock - last.time : travel
    const isSteady =
      measured !== undefined && measured > (clock === undefined ? PHYSICS_STEP / 2 : 0) && measured < LONGEST_INTERVAL
    const interval = isSteady ? measured : (recent?.interval ?? USUAL_INTERVAL[step.scene])
    const time = clock ?? (last ? last.time + interval : this.#time && this.#time + interval)
    const unbroken = recent && (isSteady || measured === undefined) ? recent.motions.slice(-SPAN[step.scene]) : []
    const motions = [...unbroken, { time, x, y, psi, speed }]
    this.#recent.set(connection, { motions, interval })
    this.#time = Math.max(this.#time, time)

    const [before] = motions
    const span = time - before.time || interval
    return {
      time,
      speed,
      ...this.#aimOf(step),
      acceleration: (speed - before.speed) / span,
      lateralAcceleration: (meanSpeed * wrapAngle(psi - before.psi)) / span,
    }
  }

  forget(connection: number): void {
    this.#recent.delete(connection)
  }

  #aimOf({ scene, command }: ControlStep): Pick<Reading, 'targetSpeed' | 'offset'> {
    if (scene !== 'highway') return { targetSpeed: command.targetSpeed, offset: command.offset }
    const { targetSpeed, lane, d } = command.decision
    return { targetSpeed, offset: centreOf(lane, this.#lanes) - d }
  }
}
