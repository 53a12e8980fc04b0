// The path model steers round an obstacle that takes the left of the lane.
import { PathMpc } from 'roadhold'

const stations = Array.from({ length: 12 }, (_, k) => ({
  x: 1.5 * k,
  y: 0,
  psi: 0,
  curvature: 0,
  speed: 15,
  // From the eighth step on, the car must be at least 0.5 m to the right.
  left: k >= 7 ? -0.5 : 2,
}))

const plan = new PathMpc().solve({ x: 0, y: 0, psi: 0, v: 15, curvature: 0 }, stations)
console.log(`${plan.status}, y = ${plan.y.map((y) => y.toFixed(2)).join(' ')}`)
