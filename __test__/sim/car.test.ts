import { describe, expect, it } from 'vitest'
import { vehicleOfSize } from '../../ts/geometry/vehicle.ts'
import { Rig } from '../../ts/sim/car/rig.ts'
import { TyreCar } from '../../ts/sim/car/tyre-car.ts'

const carAt = (speed, wheelbase = 2.7, traits = {}) =>
  new TyreCar({ x: 0, y: 0, psi: 0, speed }, { ...vehicleOfSize(wheelbase), rearAxle: 0 }, traits)

describe('the car with tyres', () => {
  it.each([
    [2.7, 0.5],
    [2.7, -0.5],
    [0.27, 0.15],
    [4, -0.5],
  ])('rolls round a circle without slip when slow (wheelbase %s, %s m/s)', (wheelbase, speed) => {
    const car = carAt(speed, wheelbase)
    car.steering = 0.4
    car.advance({ steering: 0.4, acceleration: 0 }, 8)
    const radius = wheelbase / Math.tan(0.4)
    expect(Math.hypot(car.x, car.y - radius) / radius).toBeCloseTo(1, 2)
    expect(car.speed / speed).toBeCloseTo(1, 1)
    expect(Math.sign(car.psi)).toBe(Math.sign(speed))
  })

  it('understeers by the textbook gradient', () => {
    const car = carAt(25)
    car.advance({ steering: 0.01, acceleration: 0 }, 4)
    const gradient = (1 / 14 - 1 / 18) / 9.81
    expect(car.yawRate).toBeCloseTo((0.01 * car.speed) / (2.7 + gradient * car.speed ** 2), 3)
  })

  it('slides at the limit of its grip', () => {
    const car = carAt(25, 2.7, { grip: 5 })
    car.advance({ steering: 0.2, acceleration: 0 }, 3)
    expect(car.lateralAcceleration).toBeGreaterThan(4.5)
    expect(car.lateralAcceleration).toBeLessThan(5.4)
  })

  it('turns its wheels no faster than the rack can', () => {
    const car = carAt(0)
    car.advance({ steering: 0.6, acceleration: 0 }, 0.5)
    expect([car.steering, car.x, car.psi]).toEqual([expect.closeTo(0.3, 6), 0, 0])
  })

  it('brakes harder than it drives, and goes on backwards', () => {
    const car = carAt(6)
    car.advance({ steering: 0, acceleration: -20 }, 2)
    expect(car.speed).toBeCloseTo(-3, 1)
  })

  it('obeys late, and is seen through noise', () => {
    const rig = new Rig(carAt(0), { cycle: 0.05, latency: 0.12, noise: 1 })
    for (let i = 0; i < 4; i++) rig.advance({ steering: 0, acceleration: 1 })
    expect(rig.car.speed).toBeCloseTo(0.08, 6)
    const errors = Array.from({ length: 500 }, () => rig.observe().y)
    expect(Math.hypot(...errors) / Math.sqrt(500)).toBeCloseTo(0.04, 2)
  })
})
