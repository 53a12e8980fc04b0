// Uses each export and option of release 0.1.0 as a program written against it does. Add to it; take nothing out.
import { describe, expect, it } from 'vitest'
import {
  createHighwayPlanner,
  InputError,
  LaneKeeper,
  Mpc,
  PathMpc,
  polyeval,
  polyfit,
  Road,
} from '../../../ts/index.ts'

const SOLVERS = ['auto', 'riccati', 'osqp', 'js']
const NUMBER = expect.any(Number)
const NUMBERS = expect.arrayContaining([NUMBER])
const POINTS = { x: NUMBERS, y: NUMBERS }
const near = (value, digits = 3) => expect.closeTo(value, digits)

/** Each option by itself, as [its name, options that hold only it]. */
const eachAlone = (options) =>
  Object.entries(options).flatMap(([key, value]) =>
    value && typeof value === 'object'
      ? eachAlone(value).map(([name, inner]) => [`${key}.${name}`, { [key]: inner }])
      : [[key, { [key]: value }]],
  )

function ring(radius, count) {
  const angles = Array.from({ length: count }, (_, i) => (2 * Math.PI * i) / count)
  return { x: angles.map((a) => radius * Math.cos(a)), y: angles.map((a) => radius * Math.sin(a)) }
}

it('fits and evaluates polynomials, from any list', () => {
  expect(polyfit(Float64Array.of(0, 1, 2, 3), [1, 6, 17, 34], 2)).toEqual([near(1), near(2), near(3)])
  expect(polyeval(Float32Array.of(1, 2, 3), 2)).toBe(17)
})

it.each([
  () => polyfit([1], [1], 3),
  () => polyeval([1], Number.NaN),
  () => new Mpc({ steps: 1 }),
  () => new PathMpc({ car: { wheelbase: -1 } }),
  () => new LaneKeeper({ preset: 'fast' }),
  () => createHighwayPlanner(new Road(ring(800, 100)), { lanes: 0 }),
])('throws an InputError: %s', (call) => {
  expect(call).toThrow(InputError)
  expect(call).toThrow(expect.objectContaining({ name: 'InputError' }))
})

const WEIGHTS = { heading: 90, speed: 2, steering: 70, acceleration: 3, steeringChange: 800, accelerationChange: 4 }
const MPC = {
  steps: 14,
  dt: 0.08,
  targetSpeed: 19,
  targetCte: 0.2,
  targetHeading: 0.01,
  weights: { ...WEIGHTS, cte: 40, cteChange: 5, headingChange: 60 },
  lf: 2.4,
  maxSteering: 0.02,
  minAcceleration: -0.2,
  maxAcceleration: 0.1,
}
const PATH_MPC = {
  steps: 14,
  dt: 0.08,
  weights: { ...WEIGHTS, offset: 40, lateralAcceleration: 0.1 },
  car: { wheelbase: 2.4, yawLag: 0.15, power: 1, braking: 1, drag: 0.05, rearAxle: 1, slip: 0.004 },
  limits: { steering: 0.03, steeringRate: 0.05, lateralAcceleration: 2, corridor: 0.55 },
}
const PREVIOUS = { steering: 0.01, acceleration: 0.05 }
const solveMpc = (mpc, v = 20) =>
  mpc.solve({ x: 0, y: 0, psi: 0, v, cte: 1, epsi: -0.02 }, [1, 0.02, 0.001, 0.00001], PREVIOUS)
const stations = (count, room = {}) =>
  Array.from({ length: count }, (_, k) => ({ x: 1.4 * k, y: 0, psi: 0, curvature: 0, speed: 15, ...room }))
const solvePath = (mpc, v = 16, steps = 12) =>
  mpc.solve({ x: 0, y: -0.5, psi: -0.005, v, curvature: -0.002 }, stations(steps), PREVIOUS)

describe('Mpc', () => {
  it.each(SOLVERS)('gives the released plan on %s', (solver) => {
    const mpc = new Mpc({ ...MPC, solver, maxIterations: 200, timeLimit: null })
    const plan = solveMpc(mpc)
    expect(mpc.solver).toBe(solver)
    expect(plan).toMatchObject({ status: 'optimal', iterations: NUMBER, ...POINTS })
    expect([plan.cost, plan.steering, plan.acceleration, plan.x[13], plan.y[13]]).toEqual(
      [343.4666, 0.02, -0.1999, 20.6414, 1.3975].map((v) => near(v, 2)),
    )
    const { speed, steering, acceleration, costTerms } = mpc.details()
    expect([speed.length, steering.length, acceleration.length]).toEqual([14, 13, 13])
    expect(Object.keys(MPC.weights).reduce((sum, name) => sum + costTerms[name], 0)).toBeCloseTo(plan.cost, 6)
    mpc.reset()
    expect(solveMpc(mpc)).toEqual(plan)
  })

  it.each(eachAlone(MPC))('heeds %s', (_, options) => {
    const costs = (mpc) => [20, 24].map((v) => solveMpc(mpc, v).cost)
    expect(costs(new Mpc(options))).not.toEqual(costs(new Mpc()))
  })

  it('stops at maxIterations and at timeLimit', () => {
    const far = (options) => new Mpc(options).solve({ x: 0, y: 0, psi: 0, v: 30, cte: 5, epsi: -0.9 }, [5, 1.2, 0.05])
    expect(far({ maxIterations: 1 }).status).toBe('iteration-limit')
    expect(far({ timeLimit: 0 }).status).toBe('time-limit')
  })
})

describe('PathMpc', () => {
  it.each(SOLVERS)('gives the released plan on %s', (solver) => {
    const mpc = new PathMpc({ ...PATH_MPC, limits: {}, solver, maxIterations: 200, timeLimit: null })
    const plan = solvePath(mpc, 16, 14)
    expect(mpc.solver).toBe(solver)
    expect(plan).toMatchObject({ status: 'optimal', iterations: NUMBER, ...POINTS })
    expect([plan.cost, plan.steering, plan.acceleration, plan.x[13], plan.y[13]]).toEqual(
      [76.4264, 0.0693, -0.1444, 16.1257, 0.0744].map((v) => near(v, 2)),
    )
    const { speed, steering, acceleration, costTerms } = mpc.details()
    expect([speed.length, steering.length, acceleration.length]).toEqual([14, 13, 13])
    expect(Object.keys(PATH_MPC.weights).reduce((sum, name) => sum + costTerms[name], 0)).toBeCloseTo(plan.cost, 6)
    mpc.reset()
    expect(solvePath(mpc, 16, 14)).toEqual(plan)
  })

  it.each(
    eachAlone({
      ...PATH_MPC,
      limits: { steering: 0.005, steeringRate: 0.02, lateralAcceleration: 0.6, corridor: 0.1 },
    }),
  )('heeds %s', (_, options) => {
    const outcome = (mpc, steps) =>
      [10, 20].map((v) => solvePath(mpc, v, steps)).map(({ cost, status }) => [cost.toFixed(4), status])
    expect(outcome(new PathMpc(options), options.steps)).not.toEqual(outcome(new PathMpc()))
  })

  it.each(['auto', 'osqp'])("keeps to a station's left and right on %s, and says when it cannot", (solver) => {
    const solve = (room, from) =>
      new PathMpc({ solver }).solve({ x: 0, y: 0, psi: 0, v: 14, curvature: 0 }, [
        ...stations(from),
        ...stations(12, room).slice(from),
      ])
    expect(solve({ left: -0.5 }, 8).y[8]).toBeLessThan(-0.49)
    expect(solve({ right: -0.5 }, 8).y[8]).toBeGreaterThan(0.49)
    expect(solve({ left: -1.5 }, 1).status).toBe('limit-broken')
  })
})

describe('LaneKeeper', () => {
  const [RADIUS, COUNT, CYCLE] = [70, 40, 0.1]
  const line = ring(RADIUS, COUNT)

  /** A plain car on a ring, which takes each command a cycle late. */
  function drive(keeper, cycles, startSpeed = 5) {
    const car = { x: RADIUS + 0.4, y: 0, psi: Math.PI / 2, speed: startSpeed, steering: 0, throttle: 0 }
    return Array.from({ length: cycles }, () => {
      const behind = COUNT + Math.floor((Math.atan2(car.y, car.x) * COUNT) / (2 * Math.PI))
      const pick = (list) => [0, 1, 2, 3, 4, 5].map((i) => list[(behind + i) % COUNT])
      const command = keeper.step({ ...car, waypoints: { x: pick(line.x), y: pick(line.y) } })
      const turn = (car.speed * CYCLE * car.steering) / 2.75
      car.x += car.speed * CYCLE * Math.cos(car.psi + turn / 2)
      car.y += car.speed * CYCLE * Math.sin(car.psi + turn / 2)
      car.speed += (5.5 * car.throttle - 0.11 * car.speed) * CYCLE
      Object.assign(car, { psi: car.psi + turn, steering: command.steering, throttle: command.throttle })
      return { command, stray: Math.abs(Math.hypot(car.x, car.y) - RADIUS) }
    })
  }
  const trace = (keeper, cycles) => drive(keeper, cycles).map(({ command }) => [command.steering, command.throttle])

  it.each([
    ...['steady', 'race'].map((preset) => [{ preset, maxSpeed: 20 }, PATH_MPC.weights]),
    ...['classic', 'smooth', 'short', 'long'].map((preset) => [{ preset, targetSpeed: 20 }, MPC.weights]),
  ])('drives with %j, and the same after reset', (options, weights) => {
    const keeper = new LaneKeeper(options)
    const run = drive(keeper, 100, 20)
    expect(Math.max(...run.map(({ stray }) => stray))).toBeLessThan(2.5)
    expect(run.at(-1).command).toMatchObject({
      ...{ steering: NUMBER, throttle: NUMBER, plan: POINTS, reference: POINTS, status: 'optimal' },
      ...{ iterations: NUMBER, offset: NUMBER, targetSpeed: near(20, 0), latency: NUMBER },
      costTerms: Object.fromEntries(Object.keys(weights).map((name) => [name, NUMBER])),
    })
    keeper.reset()
    expect(drive(keeper, 100, 20)).toEqual(run)
  })

  const SOLVING = { solver: 'js', maxIterations: 50, timeLimit: 10 }
  const PUBLISHED = { ...MPC, latency: 0.2, compensation: 'substep' }
  const ADAPTIVE = { ...PATH_MPC, latency: 0.2, maxSpeed: 8, firstGrip: 2, maxGrip: 3, racingLine: true }

  it.each([
    { preset: 'classic', ...PUBLISHED, ...SOLVING },
    { preset: 'smooth', compensation: 'ahead' },
    { preset: 'long', compensation: 'project' },
    { preset: 'steady', ...ADAPTIVE, ...SOLVING },
    { preset: 'race', latency: null },
  ])('gives back the options of $preset as its settings, also through configure', (options) => {
    expect(new LaneKeeper(options).settings).toMatchObject(options)
    const keeper = new LaneKeeper()
    expect(keeper.settings.preset).toBe('steady')
    keeper.configure(options)
    expect(keeper.settings).toMatchObject(options)
  })

  it.each(eachAlone({ latency: 0.2, compensation: 'substep', targetSpeed: 6, steps: 14, weights: { cte: 40 } }))(
    'heeds %s of classic',
    (_, options) => {
      const base = { preset: 'classic' }
      expect(trace(new LaneKeeper({ ...base, ...options }), 20)).not.toEqual(trace(new LaneKeeper(base), 20))
    },
  )

  const { racingLine, limits, car, ...feltAtOnce } = ADAPTIVE
  const { braking, ...feltOfCar } = car
  const { corridor, ...feltLimits } = limits
  it.each(eachAlone({ ...feltAtOnce, car: feltOfCar, limits: feltLimits }))('heeds %s of steady', (_, options) => {
    expect(trace(new LaneKeeper(options), 60)).not.toEqual(trace(new LaneKeeper(), 60))
  })

  it("heeds racingLine, the corridor and a track's widths once the lap is known", () => {
    const laps = (options, track) => JSON.stringify(trace(new LaneKeeper({ racingLine, ...options }, track), 400))
    const widths = { left: line.x.map(() => 1.6), right: line.x.map(() => 1.6) }
    const runs = [laps({}), laps({ racingLine: false }), laps({ limits: { corridor } }), laps({}, { ...line, widths })]
    expect(new Set(runs).size).toBe(runs.length)
  })
})

describe('the highway', () => {
  const road = new Road(ring(800, 100))

  it('has a Road with Frenet coordinates', () => {
    const { x, y } = road.toMap(100, 6)
    expect([road.length, road.extent, Math.hypot(x, y)]).toEqual([near(5025.72, 1), 800, near(806, 1)])
    expect([road.toFrenet(x, y), road.toFrenet(x, y, 90)]).toMatchObject(Array(2).fill({ s: near(100), d: near(6) }))
    expect([road.heading(0), 800 * road.curvature(0), road.stretch(0, 8)]).toEqual(
      [Math.PI / 2, 1, 1.01].map((value) => near(value, 2)),
    )
    expect([road.ahead(road.length - 5, 5), road.bulge(road.length / 200)]).toEqual([near(10), near(0.395, 2)])
  })

  /** From rest, towards slow cars in the lanes at `offsets`. */
  function drive(planner, offsets = [6], cycles = 150) {
    let car = { ...road.toMap(0, 6), psi: road.heading(0), speed: 0, previousPath: { x: [], y: [] } }
    return Array.from({ length: cycles }, (_, cycle) => {
      const s = 70 + 8 * 0.2 * cycle
      const velocity = { vx: 8 * Math.cos(road.heading(s)), vy: 8 * Math.sin(road.heading(s)) }
      const command = planner.step({ ...car, cars: offsets.map((d, id) => ({ id, ...road.toMap(s, d), ...velocity })) })
      const { x, y } = command.path
      const [dx, dy] = [x[9] - x[8], y[9] - y[8]]
      const speed = Math.hypot(dx, dy) / 0.02
      const previousPath = { x: x.slice(10), y: y.slice(10) }
      car = { x: x[9], y: y[9], psi: speed > 0.1 ? Math.atan2(dy, dx) : car.psi, speed, previousPath }
      return command
    })
  }

  it.each(['lookahead', 'classic'])('passes a slow car with %s, and says why', (name) => {
    const planner = createHighwayPlanner(road, { planner: name })
    const run = drive(planner)
    expect(run.at(-1).decision.s).toBeGreaterThan(330)
    const change = run.find(({ decision }) => decision.state !== 'KL')
    expect(change).toMatchObject({ path: POINTS, offMap: false })
    expect(change.pathToStop().x.length).toBeGreaterThan(change.path.x.length)
    const { decision } = change
    expect(decision).toMatchObject({ s: NUMBER, d: near(6, 0), lane: 1, targetLane: NUMBER, targetSpeed: NUMBER })
    expect(decision.state).toMatch(/^P?LC[LR]$/)
    expect(decision.predictions).toMatchObject([{ id: 0, s: NUMBER, d: near(6, 1), speed: near(8, 0) }])
    expect(decision.predictions[0].hypotheses[0]).toMatchObject({ lane: 1, probability: NUMBER, d: NUMBER })
    const taken = decision.candidates.filter(({ rejected }) => rejected === null)
    expect(taken).toMatchObject([{ state: decision.state, lane: NUMBER }])
    expect(taken[0]).toHaveProperty('cost')
    expect(taken[0].shape[0]).toMatchObject({ s: NUMBER, d: NUMBER })
    planner.reset()
    expect(drive(planner, [6], 5).at(-1).path).toEqual(run[4].path)
  })

  const OPTIONS = {
    lanes: 4,
    laneWidth: 3.9,
    speedLimit: 12,
    maxSpeed: 12,
    maxAcceleration: 4,
    maxJerk: 4,
    reactionTime: 2,
  }
  it.each(eachAlone(OPTIONS))('heeds %s', (_, options) => {
    const planner = createHighwayPlanner(road, options)
    expect(planner.settings).toMatchObject({ planner: 'lookahead', ...options })
    const trace = (each) => drive(each, [2, 6, 10], 80).map(({ path }) => path.x[9])
    expect(trace(planner)).not.toEqual(trace(createHighwayPlanner(road)))
  })
})
