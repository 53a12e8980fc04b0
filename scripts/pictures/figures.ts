// The tutorial's charts, from the runs that it describes.
import { DEGREE, MPH } from '../../ts/geometry/units.ts'
import { Mpc, polyeval, polyfit } from '../../ts/index.ts'
import { DEFAULT_EDGE } from '../../ts/sim/lake/circuit.ts'
import { type Axis, type Line, type Panel, writeChart } from './chart.ts'
import { driveLake, type LakeRun, type LakeStep } from './lake.ts'
import { numbersPrintedBy, tutorialFile } from './tutorial.ts'

type Drawn = Pick<Line, 'name' | 'colour'> & { run: LakeRun }

const along = (from: number, to: number, step: number): Axis => ({ title: 'm along the lap', from, to, step })

const linesOf = (runs: Drawn[], read: (step: LakeStep) => number, look?: Line['look']): Line[] =>
  runs.map(({ run: { steps, hasFailed }, ...drawn }) => ({
    ...drawn,
    look,
    hasFailed,
    x: steps.map((step) => step.along),
    y: steps.map(read),
  }))

const offsets = (runs: Drawn[]): Panel => ({
  title: 'Offset to the left, m. Beyond the grey band the car is off the road',
  from: -3,
  to: 3,
  step: 1,
  height: 160,
  road: [-DEFAULT_EDGE, DEFAULT_EDGE],
  lines: linesOf(runs, ({ offset }) => offset),
})

export function makePlan(): void {
  const waypoints = { x: [-5, 5, 15, 25, 35], y: [1, 1, 1.5, 2.7, 4.8] }
  const path = polyfit(waypoints.x, waypoints.y, 3)
  const mpc = new Mpc({ steps: 10, dt: 0.1, targetSpeed: 22 })
  const plan = mpc.solve({ x: 0, y: 0, psi: 0, v: 20, cte: path[0], epsi: -Math.atan(path[1]) }, path)
  const { steering } = mpc.details()
  const xs = Array.from({ length: 36 }, (_, i) => i - 7)
  writeChart('plan.svg', 'One plan', { title: 'x: m ahead of the car', from: -6, to: 27, step: 5 }, [
    {
      title: 'y: m to the left',
      from: -0.5,
      to: 3,
      step: 1,
      height: 170,
      lines: [
        { name: 'the cubic f(x)', colour: 'reference', look: 'band', x: xs, y: xs.map((x) => polyeval(path, x)) },
        { name: 'waypoints', colour: 'paint', look: 'dots', ...waypoints },
        { colour: 'danger', look: 'dashed', x: [0, 0], y: [0, path[0]] },
        { name: 'the plan: 10 states', colour: 'plan', look: 'dotted line', x: plan.x, y: plan.y },
        { name: 'now', colour: 'car', look: 'dots', x: [0], y: [0] },
      ],
      notes: [{ x: -1.3, y: 0.4, words: 'cte' }],
    },
    {
      title: 'Planned steering, ° to the left',
      from: -1,
      to: 5,
      step: 2,
      height: 90,
      lines: [
        { colour: 'plan', look: 'steps', x: plan.x, y: [...steering, ...steering.slice(-1)].map((a) => a / DEGREE) },
        { colour: 'car', x: plan.x.slice(0, 2), y: [steering[0] / DEGREE, steering[0] / DEGREE] },
      ],
      notes: [{ x: -5.4, y: steering[0] / DEGREE - 0.3, words: 'only this is sent' }],
    },
  ])
}

export function makeHorizon(): void {
  const runs = (
    [
      [10, 'car'],
      [7, 'reference'],
      [5, 'danger'],
    ] as const
  ).map(([steps, colour]) => ({ name: `N = ${steps}`, colour, run: driveLake({ preset: 'classic', steps }) }))
  writeChart('horizon.svg', 'The offset in the first bends, for three horizons', along(200, 600, 50), [offsets(runs)])
}

export function makeLatency(): void {
  const runs = [
    { name: '200 ms late, and compensated', colour: 'car', latency: 0.2 },
    { name: '200 ms late, not compensated', colour: 'danger', latency: 0 },
  ].map(({ latency, ...drawn }) => ({ ...drawn, run: driveLake({ preset: 'classic', latency }, { delay: 0.2 }) }))
  const steering = linesOf(runs, ({ command }) => command.steering / DEGREE, 'steps')
  writeChart('latency.svg', 'Offset and steering under 200 ms of latency', along(220, 400, 20), [
    offsets(runs),
    { title: 'Steering, ° to the left', from: -20, to: 25, step: 10, lines: steering },
  ])
}

export function makeCost(): void {
  const { lane } = JSON.parse(tutorialFile('bends.json'))
  const runs = [
    { name: 'with the term', colour: 'car', options: lane },
    { name: 'without it', colour: 'danger', options: { preset: 'classic' } },
  ].map(({ options, ...drawn }) => ({ ...drawn, run: driveLake({ ...options, targetSpeed: 90 * MPH }) }))
  writeChart('cost.svg', 'Speed and offset with and without a cost on cornering', along(0, 1150, 100), [
    { title: 'Speed, mph', from: 0, to: 90, step: 30, lines: linesOf(runs, ({ car }) => car.speed / MPH) },
    { ...offsets(runs), height: 120 },
  ])
}

export function makeLight(): void {
  const everyStep = tutorialFile('light.mjs').replace('step % 10 === 0', 'true').replaceAll('toFixed(1)', 'toFixed(3)')
  const runs = [
    { steps: 30, colour: 'car' },
    { steps: 10, colour: 'danger' },
  ].map(({ steps, colour }) => ({ name: `N = ${steps}`, colour, rows: numbersPrintedBy(everyStep, String(steps)) }))
  const column = (i: number): Line[] =>
    runs.map(({ rows, ...drawn }) => ({ ...drawn, x: rows.map(([time]) => time), y: rows.map((row) => row[i]) }))
  const light: Line = { name: 'the line', colour: 'reference', look: 'dashed', x: [0, 7], y: [60, 60] }
  writeChart('light.svg', 'Stopping at a red light', { title: 'Time, s', from: 0, to: 7, step: 1 }, [
    { title: 'Distance s, m', from: 0, to: 80, step: 20, lines: [...column(1), light] },
    { title: 'Speed v, m/s', from: 0, to: 15, step: 5, height: 90, lines: column(2) },
  ])
}
