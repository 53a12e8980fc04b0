// A two-wheeled robot drives to its dock, round a pillar that stands in the way.
import { ModelMpc } from 'roadhold'

const DT = 0.1
const mpc = new ModelMpc({
  states: ['x', 'y', 'heading'],
  controls: { left: [-0.8, 0.8], right: [-0.8, 0.8] },
  steps: 30,
  dt: DT,
  parameters: { dockX: 4, dockY: 0, track: 0.4 },
  let: { speed: '(left + right) / 2', spin: '(right - left) / track' },
  rates: { x: 'speed * cos(heading)', y: 'speed * sin(heading)', heading: 'spin' },
  costs: { away: '(x - dockX)^2 + (y - dockY)^2', effort: '0.5 * speed^2 + 0.1 * spin^2' },
  limits: { pillar: 'sqrt((x - 2)^2 + (y - 0.2)^2) >= 0.7' },
})

const robot = { x: 0, y: 0, heading: 0 }
let nearest = Number.POSITIVE_INFINITY
for (let step = 0; step <= 80; step++) {
  const { control, status } = mpc.solve(robot)
  if (step % 10 === 0) console.log(`${step / 10} s: x ${robot.x.toFixed(2)}, y ${robot.y.toFixed(2)}, ${status}`)

  const [travel, turn] = [((control.left + control.right) / 2) * DT, ((control.right - control.left) / 0.4) * DT]
  robot.x += travel * Math.cos(robot.heading + turn / 2)
  robot.y += travel * Math.sin(robot.heading + turn / 2)
  robot.heading += turn
  nearest = Math.min(nearest, Math.hypot(robot.x - 2, robot.y - 0.2))
}
console.log(`It came no nearer than ${nearest.toFixed(2)} m to the pillar's centre.`)
