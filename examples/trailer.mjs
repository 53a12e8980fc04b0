// A truck backs its trailer into a bay at the origin, from 35 m away and 5 m to the side. Left alone, it would jackknife.
import { ModelMpc } from 'roadhold'

const model = {
  // x and y are the trailer's axle.
  states: ['x', 'y', 'trailer', 'truck'],
  controls: { speed: [-1.5, 0], wheel: [-0.6, 0.6] },
  steps: 40,
  dt: 0.4,
  parameters: { wheelbase: 3.8, drawbar: 8 },
  let: { fold: 'truck - trailer' },
  rates: {
    x: 'speed * cos(fold) * cos(trailer)',
    y: 'speed * cos(fold) * sin(trailer)',
    trailer: 'speed * sin(fold) / drawbar',
    truck: 'speed * tan(wheel) / wheelbase',
  },
  costs: { bay: 'sqrt(1 + x^2)', aside: 'y^2', askew: '10 * trailer^2', calm: 'wheel^2 + 5 * (speed - prev(speed))^2' },
  limits: { jackknife: 'abs(fold) <= 0.6', rack: 'abs(wheel - prev(wheel)) <= 0.4 * dt' },
}
const mpc = new ModelMpc(model)

const rig = { x: 35, y: 5, trailer: 0, truck: 0 }
let control = { speed: 0, wheel: 0 }
for (let step = 0; step <= 80; step++) {
  const plan = mpc.solve(rig, {}, control)
  control = plan.control
  const fold = ((rig.truck - rig.trailer) * 180) / Math.PI
  if (step % 10 === 0)
    console.log(`x ${rig.x.toFixed(1)} m, y ${rig.y.toFixed(2)} m, folded ${fold.toFixed(0)}°, ${plan.status}`)

  // The real trailer is half a metre longer than the model's.
  for (let i = 0, travel = (control.speed * model.dt) / 20; i < 20; i++) {
    const angle = rig.truck - rig.trailer
    rig.x += travel * Math.cos(angle) * Math.cos(rig.trailer)
    rig.y += travel * Math.cos(angle) * Math.sin(rig.trailer)
    rig.trailer += (travel * Math.sin(angle)) / 8.5
    rig.truck += (travel * Math.tan(control.wheel)) / 3.8
  }
}
