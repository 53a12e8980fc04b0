// Each thing that the estimator learns must earn its place: with it pinned, some car is driven clearly worse.
import { expect, it, vi } from 'vitest'
import * as at from '../../ts/follow/single-track.ts'
import { drawn, drive, poseOnly, sluggishPedal, WINDING } from './support.ts'

const pinned = vi.hoisted(() => ({ index: -1 }))
vi.mock('../../ts/follow/priors.ts', async (original) => {
  const { usualPriors, ...rest } = await original()
  const pin = (prior) => (prior.index === pinned.index ? { ...prior, doubt: 0, drift: 0 } : prior)
  return { ...rest, usualPriors: (car) => usualPriors(car).map(pin) }
})

const winding = drawn(WINDING)
// biome-ignore format: one row is easier to read
const sweeping = drawn([[30, 0], [60, 0.006], [80, -0.006], [80, 0.008], [60, -0.03], [30, 0]])
const offset = (world) => () => drive(winding, {}, { ...world, seconds: 15 }).most('offset', 8)
const offsetAtSpeed = (tyres) => () =>
  drive(sweeping, { maxLateralAcceleration: 6 }, { start: { speed: 25 }, tyres, seconds: 15 }).most('offset', 8)
const endError = (act) => () => drive(winding, {}, { act: act(), seconds: 25 }).endError
const softTyres = { frontStiffness: 8, rearStiffness: 9 }

function speedingWithStrongEngine() {
  const speed = winding.x.map((_, i) => (i % 50 < 25 ? 3 : 7))
  const act = (command) => ({ ...command, acceleration: command.acceleration * (command.acceleration > 0 ? 2.5 : 1) })
  const { log } = drive({ ...winding, speed }, { latency: 0.3 }, { act, truth: { maxAcceleration: 9 }, seconds: 20 })
  return Math.max(...log.filter(({ time }) => time > 5).map((step) => step.speed - 7))
}

it.each([
  ["the steering's gain", at.STEERING_GAIN, offset({ truth: { wheelbase: 3.24 } })],
  [
    "the steering's bias",
    at.STEERING_BIAS,
    offset({ act: (c) => ({ ...c, steering: c.steering + 0.03 }), sense: poseOnly }),
  ],
  ["the compass's error", at.CRAB, offset({ sense: (seen) => ({ ...seen, psi: seen.psi + 0.035 }) })],
  ['understeer', at.UNDERSTEER, offset({ tyres: { frontStiffness: 7 }, sense: poseOnly })],
  ["the rack's lag", at.RACK_LAG, offset({ tyres: { rackLag: 0.4 } })],
  ['a longer latency than it was told', at.LATENESS, offset({ link: { latency: 0.3 } })],
  ['slip', at.SLIP, offsetAtSpeed(softTyres)],
  ["the yaw's lag", at.YAW_LAG, offsetAtSpeed(softTyres)],
  ['load transfer', at.TRANSFER, offsetAtSpeed({})],
  ['grip', at.SOFTENING, offsetAtSpeed({ grip: 5 })],
  ["the pedal's lag", at.PEDAL_LAG, endError(() => sluggishPedal(0.3))],
  ['the slope', at.PULL, endError(() => (c) => ({ ...c, acceleration: c.acceleration + 0.6 }))],
  ["the engine's strength", at.ENGINE, speedingWithStrongEngine],
])('learning %s helps', (_, index, error) => {
  pinned.index = -1
  const learnt = error()
  pinned.index = index
  expect(error()).toBeGreaterThan(1.5 * Math.abs(learnt))
})
