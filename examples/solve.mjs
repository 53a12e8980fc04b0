// One solve of the classic problem: fit the road ahead, and ask what to do.
import { Mpc, polyeval, polyfit } from 'roadhold'

// Waypoints in the car's frame, in metres: x ahead, y to the left.
const path = polyfit([-5, 10, 25, 40, 55], [0.4, 0.6, 1.9, 4.2, 7.6], 3)
const mpc = new Mpc({ steps: 10, dt: 0.1, targetSpeed: 22, weights: { cte: 2000, heading: 2000 } })
const plan = mpc.solve({ x: 0, y: 0, psi: 0, v: 20, cte: polyeval(path, 0), epsi: -Math.atan(path[1]) }, path)

console.log(`${plan.status} after ${plan.iterations} iterations`)
console.log(`steer ${plan.steering.toFixed(3)} rad, accelerate ${plan.acceleration.toFixed(2)} m/s²`)
console.log(mpc.details().costTerms)
