// JavaScript runs many times slower until it has been compiled, which would happen during the first lap. So once in a
// process, before any car waits for it, a throwaway method drives a short ring.
import { type AdaptiveSettings, PRESETS } from '../presets.ts'
import { AdaptiveMethod } from './method.ts'

const RADIUS = 130
const WAYPOINTS = 72
const STEPS_A_WAYPOINT = 3
const SPEED = 25

let hasRehearsed = false

export function rehearse({ solver }: AdaptiveSettings): void {
  if (hasRehearsed) return
  hasRehearsed = true
  const method = new AdaptiveMethod({ ...(PRESETS.race as AdaptiveSettings), solver }, undefined)
  const angleOf = (waypoint: number): number => (2 * Math.PI * waypoint) / WAYPOINTS
  let last = { steering: 0.02, throttle: 0.5 }
  for (let step = 0; step < WAYPOINTS * STEPS_A_WAYPOINT; step++) {
    const angles = [0, 1, 2, 3, 4, 5].map((k) => angleOf(Math.floor(step / STEPS_A_WAYPOINT) + k))
    const waypoints = { x: angles.map((a) => RADIUS * Math.sin(a)), y: angles.map((a) => -RADIUS * Math.cos(a)) }
    const psi = angleOf(step / STEPS_A_WAYPOINT)
    const car = { x: RADIUS * Math.sin(psi), y: -RADIUS * Math.cos(psi), psi, speed: SPEED }
    const { steering, throttle } = method.step({ waypoints, ...car, ...last }, last)
    last = { steering, throttle }
  }
}
