// A car on a winding road, solved in the page. With a bundler, import from 'roadhold'.
import { InputError, ModelMpc } from '../../dist/browser.js'

const model = {
  states: ['x', 'y', 'psi', 'v'],
  controls: { steer: [-0.44, 0.44], pedal: [-4, 2] },
  steps: 20,
  dt: 0.1,
  let: { middle: '4 * sin(x / 15)' },
  rates: { x: 'v * cos(psi)', y: 'v * sin(psi)', psi: 'v * tan(steer) / 2.7', v: 'pedal' },
  costs: {
    offset: '(y - middle)^2',
    speed: '0.2 * (v - 12)^2',
    smooth: '200 * (steer - prev(steer))^2',
    pedal: '0.1 * pedal^2',
  },
}
const middle = (x) => 4 * Math.sin(x / 15)
const [canvas, form, reading, error] = ['canvas', 'form', '#reading', '#error'].map((name) =>
  document.querySelector(name),
)

let mpc = new ModelMpc(model)
let car = { x: 0, y: 0, psi: 0.25, v: 10 }
let control = { steer: 0, pedal: 0 }

for (const [name, value] of Object.entries(model.costs)) {
  const label = form.appendChild(document.createElement('label'))
  label.append(name, Object.assign(document.createElement('input'), { name, value, spellcheck: false }))
}

// A cost that cannot be read leaves the last good model at the wheel.
form.addEventListener('input', () => {
  try {
    mpc = new ModelMpc({ ...model, costs: Object.fromEntries(new FormData(form)) })
    error.textContent = ''
  } catch (fault) {
    if (!(fault instanceof InputError)) throw fault
    error.textContent = fault.message
  }
})

setInterval(() => {
  const plan = mpc.solve(car, {}, control)
  const { states } = mpc.details()
  draw(states)
  const offset = car.y - middle(car.x)
  reading.textContent = `${car.x.toFixed(0)} m along, offset ${offset.toFixed(1)} m, ${car.v.toFixed(1)} m/s: ${plan.status}`
  // This car does just what the model says. Once it is lost, it is put back on the road.
  control = plan.control
  car = Object.fromEntries(model.states.map((name) => [name, states[name][1]]))
  if (Math.abs(offset) > 12) car = { x: car.x, y: middle(car.x), psi: 0, v: 10 }
}, 1000 * model.dt)

function draw(states) {
  const pen = canvas.getContext('2d')
  const line = (points, width, colour) => {
    pen.beginPath()
    for (const [x, y] of points) pen.lineTo(x, y)
    Object.assign(pen, { lineWidth: width, strokeStyle: colour }).stroke()
  }
  // 15 pixels a metre, with y upwards and the car 20 m from the left edge.
  pen.reset()
  pen.setTransform(15, 0, 0, -15, 15 * (20 - car.x), canvas.height / 2)
  const road = Array.from({ length: 100 }, (_, i) => Math.round(car.x) - 30 + i).map((x) => [x, middle(x)])
  line(road, 7, '#555')
  for (let i = 1; i < road.length; i++) if (road[i][0] % 3 === 0) line(road.slice(i - 1, i + 1), 0.15, '#fff')
  line(
    states.x.map((x, k) => [x, states.y[k]]),
    0.3,
    '#ffd23f',
  )
  line(
    [-0.9, 3.6].map((ahead) => [car.x + ahead * Math.cos(car.psi), car.y + ahead * Math.sin(car.psi)]),
    1.8,
    '#4da3ff',
  )
}
