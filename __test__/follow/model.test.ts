import { expect, it } from 'vitest'
import { FOLLOWER_MODEL } from '../../ts/follow/model.ts'
import * as at from '../../ts/follow/single-track.ts'
import { vehicleOfSize } from '../../ts/geometry/vehicle.ts'
import { ModelMpc } from '../../ts/solver/model-mpc.ts'

it.each([20, 0.5, -3])('the MPC and the estimator move the same car, at %f m/s', (speed) => {
  const car = { ...vehicleOfSize(), maxSteeringRate: 100, drag: 0 }
  const learnt = {
    steeringGain: 0.9,
    steeringBias: 0.01,
    crab: 0.02,
    slip: 0.006,
    understeer: 0.002,
    yawLag: 0.004,
    rackLag: 0.07,
    slipLag: 0.8,
  }
  const state = new Float64Array(at.SIZE)
  const places = [
    at.STEERING_GAIN,
    at.STEERING_BIAS,
    at.CRAB,
    at.SLIP,
    at.UNDERSTEER,
    at.YAW_LAG,
    at.RACK_LAG,
    at.SLIP_LAG,
  ]
  for (const [i, value] of Object.values(learnt).entries()) state[places[i]] = value
  state[at.SPEED] = speed
  for (let i = 0; i < 20; i++) at.move(state, { steering: 0.05, acceleration: 0 }, 0.05, car)

  const direction = Math.sign(speed)
  const along = {
    direction,
    pace: speed,
    duration: 0.1,
    cycle: 0.1,
    pathTurn: 0,
    mostRate: 0,
    leastPush: 0,
    mostPush: 0,
  }
  const mpc = new ModelMpc({ ...FOLLOWER_MODEL, steps: 11 })
  const start = { offset: 0, heading: 0, command: 0.05, wheels: 0, curvature: 0, load: 0, speed: Math.abs(speed) }
  mpc.solve(start, { ...learnt, ...along, wheelbase: car.wheelbase, rearAxle: car.rearAxle, maxLateral: 100 })
  const { offset, heading, load } = mpc.details().states
  expect([direction * offset[10], heading[10], load[10]]).toEqual(
    [at.Y, at.PSI, at.LOAD].map((i) => expect.closeTo(state[i], 9)),
  )
})
