// PathFollower drives a car of your own along an open path, and stops it at the end.
import { PathFollower } from 'roadhold'

const [WHEELBASE, CYCLE] = [2.5, 0.05]
const path = { x: [0, 20, 40, 55, 60, 60], y: [0, 0, 4, 18, 38, 60] }
const follower = new PathFollower(path, { car: { wheelbase: WHEELBASE, rearAxle: 0 }, maxSpeed: 10 })

// The car is a bicycle, and x and y are its rear axle.
const car = { time: 0, x: 0, y: -1, psi: 0, speed: 0 }
for (let cycle = 0; cycle < 1000; cycle++) {
  const { steering, acceleration, done, mode, along, offset } = follower.step(car)
  if (done || cycle % 40 === 0) console.log(`${mode}: ${along.toFixed(1)} m along, ${offset.toFixed(2)} m to the left`)
  if (done) break

  const travel = (car.speed + (acceleration * CYCLE) / 2) * CYCLE
  const turn = (travel * Math.tan(steering)) / WHEELBASE
  car.x += travel * Math.cos(car.psi + turn / 2)
  car.y += travel * Math.sin(car.psi + turn / 2)
  car.psi += turn
  car.speed += acceleration * CYCLE
  car.time += CYCLE
}
console.log(`Stopped at ${car.x.toFixed(2)}, ${car.y.toFixed(2)} after ${car.time.toFixed(1)} s`)
