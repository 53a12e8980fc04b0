// The lookahead planner for a car that is steered: each plan starts from where the car really is, and ends as a path
// with speeds.

import { responseTime } from '../follow/stations.ts'
import type { Path } from '../geometry/path.ts'
import type { Frenet } from '../geometry/road.ts'
import { clamp, mix } from '../geometry/scalar.ts'
import { Behaviour } from '../highway/lookahead/behaviour.ts'
import { accelerationAt } from '../highway/lookahead/control.ts'
import { ROLLOUT_STEP } from '../highway/lookahead/rollout.ts'
import { type Motion, pointsOf } from '../highway/motion.ts'
import { motionOf } from '../highway/takeover.ts'
import { CRAWL } from '../highway/traffic-model.ts'
import type { Course, HighwayDecision } from '../highway/types.ts'
import type { DriverObservation } from './types.ts'

/** m to the side of its last plan: a car within the first is left for the follower to bring back, and past the second it is lost. */
const TRACKING_ERROR = 0.2
const LOST = 1
/** The least distance between two points of a path, in m and in steps of a rollout. */
const SPACING = { metres: 0.4, steps: 2 }

export class PathPlanner {
  readonly #course: Course
  readonly #behaviour: Behaviour
  #last: Motion[] = []

  constructor(course: Course) {
    this.#course = course
    this.#behaviour = new Behaviour(course)
  }

  /** `elapsed` is the time since the last plan, in s. */
  plan(observation: DriverObservation, place: Frenet, elapsed: number): { path: Path; decision: HighwayDecision } {
    const behaviour = this.#behaviour
    const own = motionOf(observation, place, this.#course.road)
    own.speed = Math.max(0, own.speed)
    const isOnPlan = this.#stitch(own, elapsed)
    if (!isOnPlan) behaviour.restart(own)
    const scene = behaviour.perceive(observation, own, elapsed)
    // With no pedal of ours to ease from, any braking that is due begins at once.
    if (!isOnPlan) {
      own.acceleration = clamp(accelerationAt(own, 0, behaviour.manoeuvre(scene), scene), -scene.following.braking, 0)
    }
    const { chosen, decision } = behaviour.decide(place, own, 0, scene)
    this.#last = chosen.rollout.motions
    return { path: pathOf(this.#last, isOnPlan ? elapsed : 0, this.#course), decision }
  }

  /** Carries the last plan on across the road, so that the follower has an error to correct. False if there is none. */
  #stitch(own: Motion, elapsed: number): boolean {
    const planned = (key: keyof Motion): number => sampleOf(this.#last, elapsed, key) ?? Infinity
    if (Math.abs(planned('d') - own.d) > LOST) return false
    own.d = clamp(planned('d'), own.d - TRACKING_ERROR, own.d + TRACKING_ERROR)
    own.slope = planned('slope')
    own.curvature = planned('curvature')
    own.acceleration = planned('acceleration')
    return true
  }
}

/** A rollout as a path. It starts a wheelbase back, so that it has a direction even where the car stands. */
function pathOf(motions: Motion[], cycle: number, { road, settings, limits }: Course): Path {
  const [first] = motions
  // The follower takes speeds as caps and closes on them within its response time, so the first stretch is given the
  // speed that is wanted by then. At a crawl all of it is, as the path is too short to show a change of speed.
  const response = limits.latency + responseTime(settings.car, cycle)
  const next = sampleOf(motions, response, 'speed') ?? 0
  const speedAt = (i: number): number => (first.speed < CRAWL || i * ROLLOUT_STEP <= response ? next : motions[i].speed)
  const stop = motions.findIndex(({ speed }, i) => speed === 0 && speedAt(i) === 0)
  const end = stop < 0 ? motions.length - 1 : stop
  const back = settings.car.wheelbase
  const places = [{ s: first.s - back, d: first.d - back * (first.slope - (back * first.curvature) / 2) }]
  // A cap of zero is a stop at that very point, so only the last may have it.
  const speed = [next || Math.max(first.speed, SPACING.metres)]
  for (let i = 0; i < end; i += SPACING.steps) {
    const { s } = motions[i]
    if (Math.min(s - places[places.length - 1].s, motions[end].s - s) < SPACING.metres) continue
    places.push(motions[i])
    speed.push(speedAt(i) || speed[0])
  }
  const { x, y } = pointsOf([...places, motions[end]].map(({ s, d }) => road.toMap(s, d)))
  return { x, y, speed: [...speed, speedAt(end)], closed: false }
}

/** One of a rollout's values after `time`. Undefined beyond its end. */
function sampleOf(motions: Motion[], time: number, key: keyof Motion): number | undefined {
  const steps = time / ROLLOUT_STEP
  const i = Math.floor(steps)
  return i + 1 < motions.length ? mix(motions[i][key], motions[i + 1][key], steps - i) : undefined
}
