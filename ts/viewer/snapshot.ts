// Turns a control step into what the page draws.
import type { Drive } from '../follow/types.ts'
import { toMapFrame } from '../geometry/frame.ts'
import { norm } from '../geometry/scalar.ts'
import { vehicleOfSize } from '../geometry/vehicle.ts'
import { centreOf, sizeOf } from '../highway/lanes.ts'
import { sketchDecision } from '../highway/sketch.ts'
import type { Actuation } from '../lane/types.ts'
import type { ControlStep } from '../protocol/exchange.ts'
import { roadOf } from '../protocol/highway-scene.ts'
import type { Moment } from '../replay/monitor.ts'
import type { Setup } from '../settings.ts'
import type { HighwaySnapshot, LakeSnapshot, PathSnapshot, Sample, Snapshot } from './api.ts'
import { horizonOfPath, horizonOfSteps } from './horizon.ts'
import { FINE, lineOf, MOST_POINTS, partsFor, rounded, roundedAll } from './rounding.ts'
import { along } from './scenery.ts'

/** Between the points of the highway's reference line, in m. */
const REFERENCE_SPACING = 10
const REFERENCE_POINTS = 9
/** Other cars further off than this, in m, are out of sight or out of play. */
const SIGHT = 250
/** Slower than this, in m/s, a car's velocity does not show where it points. */
const AT_REST = 0.5

type Step<Scene> = Extract<ControlStep, { scene: Scene }>
type Common = Sample & { connection: number }

export function sampleOf({ step, reading }: Moment): Sample {
  const { x, y, psi } = step.observation
  const common = { ...reading, x, y, psi, microseconds: Math.round(step.microseconds) }
  const lanes = step.scene === 'highway' && {
    lane: step.command.decision.lane,
    targetLane: step.command.decision.targetLane,
  }
  return roundedAll({ ...common, ...lanes, ...controlsOf(step.command) }, FINE)
}

/** Udacity's highway car has none. */
export function controlsOf(command: object): Pick<Sample, 'steering' | 'pedal'> {
  const { steering, throttle, acceleration } = command as Partial<Actuation & Drive>
  return steering === undefined ? {} : { steering, pedal: throttle ?? acceleration }
}

export function snapshotOf(moment: Moment, setup: Setup): Snapshot {
  const { step, connection, preset } = moment
  const common = { ...sampleOf(moment), connection }
  if (step.scene === 'path') return pathSnapshot(common, step, setup)
  return step.scene === 'lake' ? lakeSnapshot(common, step, preset) : highwaySnapshot(common, step, setup)
}

/** To four digits each, as a cost may be of any size. */
const termsOf = (terms: Record<string, number>): Record<string, number> =>
  Object.fromEntries(Object.entries(terms).map(([name, term]) => [name, Number(term.toPrecision(4))]))

function pathSnapshot(common: Common, { command, plan }: Step<'path'>, { settings }: Setup): PathSnapshot {
  const { mode, status, brokenLimit } = command
  const trouble = brokenLimit ? `The limit on ${brokenLimit} cannot be kept.` : `The follower says ${status}.`
  return {
    ...common,
    scene: 'path',
    state: mode,
    alerts: status === 'ok' ? [] : [trouble],
    status: plan?.status ?? 'no plan',
    costTerms: termsOf(plan?.costTerms ?? {}),
    plan: lineOf(plan ?? { x: [], y: [] }, MOST_POINTS, partsFor((settings.path?.car ?? vehicleOfSize()).length)),
    horizon: plan && horizonOfSteps(plan.horizon),
  }
}

function lakeSnapshot(common: Common, { observation, command }: Step<'lake'>, preset: string): LakeSnapshot {
  return {
    ...common,
    scene: 'lake',
    preset,
    status: command.status,
    latency: rounded(command.latency),
    costTerms: termsOf(command.costTerms),
    plan: lineOf(toMapFrame(command.plan, observation)),
    reference: lineOf(toMapFrame(command.reference, observation)),
    waypoints: lineOf(observation.waypoints),
    horizon: horizonOfSteps(command.horizon),
  }
}

function highwaySnapshot(common: Common, step: Step<'highway'>, setup: Setup): HighwaySnapshot {
  const { observation, command, plan } = step
  if (!setup.map) throw new Error('A highway step cannot have been made without a map.')
  const road = roadOf(setup.map)
  const { s, state, lane, targetLane, emergency, goal } = command.decision
  const { candidates, predictions } = sketchDecision(road, command.decision)
  const cars = observation.cars
    .filter((car) => norm(car.x - observation.x, car.y - observation.y) < SIGHT)
    .map((car) => {
      const { id, x, y, vx, vy } = car
      const speed = norm(vx, vy)
      const psi = car.psi ?? (speed > AT_REST ? Math.atan2(vy, vx) : road.heading(road.toFrenet(x, y).s))
      return roundedAll({ id, x, y, psi, speed, ...sizeOf(car) })
    })
  return {
    ...common,
    scene: 'highway',
    state,
    lane,
    targetLane,
    alerts: [
      ...(emergency ? [`Emergency: ${emergency}.`] : []),
      ...(goal === 'abandoned' ? ['The goal is given up.'] : []),
    ],
    cars,
    plan: lineOf(command.path, MOST_POINTS / 2),
    horizon: common.steering === undefined ? horizonOfPath(command.path) : plan && horizonOfSteps(plan.horizon),
    reference: along(road, centreOf(targetLane, setup.settings.highway), s, REFERENCE_SPACING, REFERENCE_POINTS),
    predictions: predictions.map(({ probability, line }) => ({
      probability: rounded(probability),
      line: lineOf(line),
    })),
    candidates: candidates.map((one) => ({ ...one, cost: one.cost && rounded(one.cost), line: lineOf(one.line) })),
  }
}
