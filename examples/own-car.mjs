// The lane keeper drives a car of your own round a ring.
import { LaneKeeper } from 'roadhold'

const [RADIUS, WAYPOINTS, CYCLE] = [60, 32, 0.05]
const angleOf = (waypoint) => (2 * Math.PI * (waypoint % WAYPOINTS)) / WAYPOINTS

// This car acts on each command at once, turns with no lag, and does not slip.
const keeper = new LaneKeeper({ latency: 0, maxSpeed: 20, car: { wheelbase: 2.5, yawLag: 0, rearAxle: 0, slip: 0 } })
const car = { x: RADIUS, y: 0, psi: Math.PI / 2, speed: 0, steering: 0, throttle: 0 }

for (let cycle = 1; cycle <= 600; cycle++) {
  const behind = WAYPOINTS + Math.floor(Math.atan2(car.y, car.x) / angleOf(1))
  const angles = [0, 1, 2, 3, 4, 5].map((i) => angleOf(behind + i))
  const waypoints = { x: angles.map((a) => RADIUS * Math.cos(a)), y: angles.map((a) => RADIUS * Math.sin(a)) }
  const { steering, throttle, offset } = keeper.step({ ...car, waypoints })

  const turn = (car.speed * CYCLE * steering) / 2.5
  car.x += car.speed * CYCLE * Math.cos(car.psi + turn / 2)
  car.y += car.speed * CYCLE * Math.sin(car.psi + turn / 2)
  car.speed += (5.5 * throttle - 0.11 * car.speed) * CYCLE
  Object.assign(car, { psi: car.psi + turn, steering, throttle })
  if (cycle % 100 === 0)
    console.log(`${cycle * CYCLE} s: ${car.speed.toFixed(1)} m/s, ${offset.toFixed(2)} m off the line`)
}
