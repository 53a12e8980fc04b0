// A cruise control holds 30 m/s until it comes up behind a truck, which later brakes to a stop.
import { ModelMpc } from 'roadhold'

const [STEPS, DT] = [25, 0.2]
const mpc = new ModelMpc({
  states: ['distance', 'speed'],
  controls: { pedal: [-5, 2] },
  steps: STEPS,
  dt: DT,
  parameters: { setSpeed: 30, truck: 1000 },
  rates: { distance: 'speed', speed: 'pedal - 0.0004 * speed^2' },
  costs: { pace: '0.1 * (speed - setSpeed)^2', gentle: '4 * pedal^2', smooth: '40 * (pedal - prev(pedal))^2' },
  limits: { timeGap: 'truck - distance >= 5 + 1.5 * speed', forwards: 'speed >= 0' },
})

const truckAt = (time) => 120 + 20 * Math.min(time, 30) - Math.max(0, Math.min(time, 30) - 20) ** 2
const car = { distance: 0, speed: 30 }
let pedal = 0
for (let step = 0; step <= 200; step++) {
  // A list gives a parameter one value a step: here, where the truck will be.
  const truck = Array.from({ length: STEPS }, (_, k) => truckAt((step + k) * DT))
  const plan = mpc.solve(car, { truck }, { pedal })
  pedal = plan.control.pedal
  if (step % 25 === 0)
    console.log(
      `${step * DT} s: ${car.speed.toFixed(1)} m/s, ${(truck[0] - car.distance).toFixed(1)} m behind, ${plan.status}`,
    )

  const speed = Math.max(0, car.speed + (pedal - 0.0004 * car.speed ** 2) * DT)
  car.distance += ((car.speed + speed) / 2) * DT
  car.speed = speed
}
