// Makes the path point by point, in such a way that a late reply never makes the car jump.
import type { Road } from '../../geometry/road.ts'
import { COMMITTED_POINTS } from '../echo.ts'
import { STEP } from '../limits.ts'
import { accelerate, copyOf, type Motion, slide, steer, travel } from '../motion.ts'
import { type Scene, safeAcceleration } from './scene.ts'

/** Points in a path: 1.2 s, which outlasts two stalls in a row. */
export const PATH_POINTS = 60
/** Points that the car drives during an ordinary reply, which are never touched. */
export const FIXED_POINTS = 4

/**
 * The committed part of `path`, with firmer braking after the first `fixed` points if the scene calls for it.
 * Should the reply be late, a car that finds its new path a little behind takes one short step, and no harm is done.
 * A path that was a little ahead or to one side would break the limits, so those changes wait.
 */
export function brakeSooner(path: Motion[], fixed: number, aim: number, scene: Scene, road: Road): Motion[] {
  const committed = path.slice(0, COMMITTED_POINTS)
  let isRevised = false
  for (let i = fixed; i < committed.length; i++) {
    const planned = committed[i]
    const motion = copyOf(committed[i - 1])
    const wanted = safeAcceleration(motion, i * STEP, aim, scene)
    isRevised ||= wanted < planned.acceleration - WORTH_REVISING
    if (!isRevised) continue
    accelerate(motion, Math.min(wanted, planned.acceleration), scene.limits, STEP)
    motion.driftRate = planned.driftRate
    slide(motion, planned.drift, STEP)
    travel(motion, road)
    committed[i] = motion
  }
  return committed
}

/** m/s². A smaller wish to slow down can wait for the end of the committed points. */
const WORTH_REVISING = 0.4

/** Adds points to `path` until it has `length` of them. `car` stands in for the last point of an empty path. */
export function extend(path: Motion[], length: number, car: Motion, aim: number, scene: Scene, road: Road): void {
  while (path.length < length) {
    const motion = copyOf(path.at(-1) ?? car)
    accelerate(motion, safeAcceleration(motion, path.length * STEP, aim, scene), scene.limits, STEP)
    steer(motion, aim, scene.limits, STEP)
    travel(motion, road)
    path.push(motion)
  }
}
