// The lookahead planner for a car that is put on its path, one point a step. A late reply never makes it jump.
import type { Frenet } from '../../geometry/road.ts'
import { COMMITTED_POINTS } from '../echo.ts'
import { STEP } from '../limits.ts'
import { copyOf, driftOf, type Motion, pointsOf, steer, travel } from '../motion.ts'
import { SentPath } from '../sent-path.ts'
import type { Course, HighwayObservation, Strategy } from '../types.ts'
import { Behaviour } from './behaviour.ts'
import { accelerationAt, applyPedal, EMERGENCY, type Manoeuvre } from './control.ts'
import type { Scene } from './scene.ts'

/** Points in a path: 1.2 s, which outlasts two stalls in a row. */
const PATH_POINTS = 60
/** m/s². A smaller wish to slow down can wait for the end of the committed points. */
const WORTH_REVISING = 0.4

export class LookaheadStrategy implements Strategy {
  readonly #behaviour: Behaviour
  readonly #sent: SentPath

  constructor(course: Course) {
    this.#behaviour = new Behaviour(course)
    this.#sent = new SentPath(course)
  }

  locate(observation: HighwayObservation): number | undefined {
    return this.#sent.locate(observation)
  }

  plan(observation: HighwayObservation, place: Frenet): ReturnType<Strategy['plan']> {
    const { car, rest, fixed, elapsed, isAsPlanned } = this.#sent.resume(observation, place)
    if (!isAsPlanned) this.#behaviour.restart(rest.at(-1) ?? car)
    const scene = this.#behaviour.perceive(observation, car, elapsed)
    const path = rest.slice(0, COMMITTED_POINTS)
    const isEmergency = brakeSooner(path, fixed, this.#behaviour.manoeuvre(scene), scene)
    const { chosen, decision } = this.#behaviour.decide(place, path.at(-1) ?? car, path.length * STEP, scene)
    if (isEmergency) decision.emergency ??= 'braking'
    while (path.length < PATH_POINTS) {
      const motion = copyOf(path.at(-1) ?? car)
      applyPedal(motion, accelerationAt(motion, path.length * STEP, chosen.move, scene), scene, STEP)
      steer(motion, scene.aims[chosen.move.lane], chosen.move.steering, scene.limits, STEP)
      travel(motion, scene.road)
      path.push(motion)
    }
    this.#sent.keep(path)
    return { path: pointsOf(path), decision }
  }
}

/**
 * Makes the braking firmer after the first `fixed` points if the scene calls for it, and tells if it is an emergency.
 * Should the reply be late, a car that finds its new path a little behind takes one short step, and no harm is done.
 * A path that was a little ahead or to one side would break the limits, so those changes wait.
 */
function brakeSooner(path: Motion[], fixed: number, manoeuvre: Manoeuvre, scene: Scene): boolean {
  let [isRevised, isEmergency] = [false, false]
  for (let i = fixed; i < path.length; i++) {
    const planned = path[i]
    const motion = copyOf(path[i - 1])
    const wanted = accelerationAt(motion, i * STEP, manoeuvre, scene)
    isRevised ||= wanted < planned.acceleration - WORTH_REVISING
    if (!isRevised) continue
    isEmergency ||= wanted === EMERGENCY && motion.speed > 0
    applyPedal(motion, Math.min(wanted, planned.acceleration), scene, STEP)
    motion.curvature = planned.curvature
    motion.slope += motion.curvature * motion.speed * STEP
    motion.d += driftOf(motion) * STEP
    travel(motion, scene.road)
    path[i] = motion
  }
  return isEmergency
}
