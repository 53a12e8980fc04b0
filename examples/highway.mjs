// The highway planner passes a slow car on a ring road.
import { createHighwayPlanner, Road } from 'roadhold'

const angles = Array.from({ length: 100 }, (_, i) => (2 * Math.PI * i) / 100)
const road = new Road({ x: angles.map((a) => 800 * Math.cos(a)), y: angles.map((a) => 800 * Math.sin(a)) })
const planner = createHighwayPlanner(road, { lanes: 2 })

let car = { ...road.toMap(0, 6), psi: road.heading(0), speed: 0, previousPath: { x: [], y: [] } }
let lastState = ''
for (let time = 0; time < 40; time += 0.06) {
  const s = 80 + 10 * time
  const slow = { id: 0, ...road.toMap(s, 6), vx: 10 * Math.cos(road.heading(s)), vy: 10 * Math.sin(road.heading(s)) }
  const { path, decision } = planner.step({ ...car, cars: [slow] })
  if (decision.state !== lastState) console.log(`${time.toFixed(1)} s: ${decision.state} in lane ${decision.lane}`)
  lastState = decision.state

  // The car visits one point every 0.02 s, so three in each cycle.
  const [dx, dy] = [path.x[2] - path.x[1], path.y[2] - path.y[1]]
  const previousPath = { x: path.x.slice(3), y: path.y.slice(3) }
  const speed = Math.hypot(dx, dy) / 0.02
  car = { x: path.x[2], y: path.y[2], psi: speed > 0.1 ? Math.atan2(dy, dx) : car.psi, speed, previousPath }
}
