// The highway driver steers a car of your own: past a truck, and out of a lane that ends.
import { createHighwayDriver, Road } from 'roadhold'

const road = new Road({ x: [0, 500, 1000], y: [0, 0, 0] }, { closed: false })
const car = { length: 4.6, width: 1.8, wheelbase: 2.8, rearAxle: 1.4, maxSteering: 0.6, maxBraking: 8 }
const closures = [{ lane: 0, from: 800, to: Infinity }]
const driver = createHighwayDriver(road, { lanes: 2, laneWidth: 3.5, speedLimit: 30, car, closures })

/** Your car goes here. This one is a kinematic bicycle, and x and y are its centre. */
function move({ x, y, psi, speed }, { steering, acceleration }, dt) {
  const slip = Math.atan((car.rearAxle / car.wheelbase) * Math.tan(steering))
  return {
    x: x + speed * Math.cos(psi + slip) * dt,
    y: y + speed * Math.sin(psi + slip) * dt,
    psi: psi + ((speed * Math.sin(slip)) / car.rearAxle) * dt,
    speed: Math.max(0, speed + acceleration * dt),
  }
}

const dt = 0.05
let state = { ...road.toMap(0, 5.25), psi: 0, speed: 22 }
let lastLane
for (let time = 0; state.x < 900 && time < 60; time += dt) {
  const truck = { id: 1, ...road.toMap(70 + 18 * time, 5.25), vx: 18, vy: 0, length: 16, width: 2.5 }
  const command = driver.step({ time, ...state, cars: [truck] })
  const { lane, s } = command.decision
  if (lane !== lastLane)
    console.log(`${time.toFixed(1)} s, ${s.toFixed(0)} m: lane ${lane} at ${state.speed.toFixed(1)} m/s`)
  lastLane = lane
  state = move(state, command, dt)
}
