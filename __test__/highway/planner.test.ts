import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { InputError } from '../../ts/common/errors.ts'
import { Road } from '../../ts/geometry/road.ts'
import { limitsOf } from '../../ts/highway/limits.ts'
import { accelerate, steer } from '../../ts/highway/motion.ts'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { PLANNERS, resolveHighwaySettings } from '../../ts/highway/settings.ts'
import { sketchDecision } from '../../ts/highway/sketch.ts'
import { builtInHighway } from '../../ts/sim/highway/map.ts'
import { runScenario } from './scenario.ts'
import { builtInRoad, circle, gentleRoad, observationAt, openRoad, reversed, sensedAt, stepSpeeds } from './support.ts'

const road = gentleRoad
const cruising = (cars = []) => observationAt(road, 100, 6, { speed: 20, cars })

describe('settings', () => {
  it('fills in every default, and accepts its own result', () => {
    const settings = resolveHighwaySettings({ speedLimit: 30, closures: [{ lane: 2, from: 400, to: Infinity }] })
    expect(settings).toMatchObject({ planner: 'lookahead', lanes: 3, laneWidth: 4, speedLimit: 30, maxSpeed: 30 })
    expect(resolveHighwaySettings(JSON.parse(JSON.stringify(settings)))).toEqual(settings)
  })

  it.each([
    [{ lanes: 0 }, 'highway.lanes must be a whole number from 1 to 8'],
    [{ speedLimit: Number.NaN }, 'highway.speedLimit must be a number'],
    [{ planner: 'fast' }, 'must be one of lookahead, classic'],
    [{ lanewidth: 4 }, 'Did you mean "laneWidth"?'],
    [null, 'must be an object'],
    [{ laneWidth: 2.4 }, 'highway.laneWidth must be a number from 2.5 to 6 m'],
    [{ timeGap: -1 }, 'highway.timeGap must be a number from 0 to 5 s'],
    [{ car: { lenght: 5 } }, 'Did you mean "length"?'],
    [{ laneWidth: 2.5, car: { width: 2.6 } }, 'highway.car.width is 2.6 m, which does not fit'],
    [{ closures: {} }, 'highway.closures must be a list'],
    [{ closures: new Array(1e6) }, 'highway.closures must have at most 1000'],
    [{ closures: [{ lane: 3, from: 0 }] }, 'highway.closures.0.lane is 3, but'],
    [{ closures: [{ lane: 0, from: -5, to: 9 }] }, 'highway.closures.0.from must be'],
    [{ closures: [{ lane: 0, from: 9, to: 5 }] }, 'highway.closures.0.to must be beyond'],
    [{ closures: [{ lane: 0, from: 9, to: Number.NaN }] }, 'highway.closures.0.to must be'],
    [{ goal: { lane: 3, s: 10 } }, 'highway.goal.lane is 3, but'],
    [{ goal: { lane: 0 } }, 'highway.goal.s must be'],
    [{ planner: 'classic', goal: { lane: 0, s: 10 } }, 'highway.goal cannot be used with the classic planner'],
  ])('refuses %j', (options, message) => {
    expect(() => resolveHighwaySettings(options, 'highway')).toThrow(message)
  })

  it.each([
    [{ closures: [{ lane: 0, from: 2100 }] }, 'closures.0.from must be on the road, from 0 to 2000 m'],
    [{ goal: { lane: 0, s: 2100 } }, 'goal.s must be on the road, from 0 to 2000 m'],
  ])('refuses %j, which lies beyond the road', (options, message) => {
    expect(() => createHighwayPlanner(openRoad, options)).toThrow(message)
  })

  it('refuses a bend that folds the lanes over, and says where', () => {
    const tight = new Road(reversed(circle(11, 24)))
    expect(() => createHighwayPlanner(tight)).toThrow(
      /fold over at s = \d+ m \(x 1[45]\d\d, y 1[45]\d\d\).*radius of 1[01]\./,
    )
    expect(createHighwayPlanner(tight, { lanes: 2 }).settings.lanes).toBe(2)
    expect(createHighwayPlanner(new Road(circle(11, 24))).settings.lanes).toBe(3)
  })

  it('takes changes over what was given, and keeps what it had if one is bad', () => {
    const planner = createHighwayPlanner(road, { lanes: 2 })
    planner.configure({ speedLimit: 30 })
    expect(() => planner.configure({ timeGap: 2, goal: { lane: 2, s: 0 } })).toThrow(InputError)
    planner.configure({ reactionTime: 1 })
    expect(planner.settings).toMatchObject({ lanes: 2, speedLimit: 30, maxSpeed: 30, timeGap: null, reactionTime: 1 })
  })

  it('asks for a Road where it is given points', () => {
    expect(() => createHighwayPlanner(builtInHighway())).toThrow('must be a new Road')
  })
})

describe.each(PLANNERS)('the %s planner', (planner) => {
  const create = (on = road) => createHighwayPlanner(on, { planner })

  it.each([
    [{ x: Number.NaN }, 'observation.x must be'],
    [{ psi: undefined }, 'observation.psi must be'],
    [{ speed: -1 }, 'observation.speed must be'],
    [{ previousPath: [] }, 'observation.previousPath must be'],
    [{ previousPath: { x: [1], y: [] } }, 'observation.previousPath.y.length must be 1'],
    [{ previousPath: { x: [1, '2'], y: [1, 2] } }, 'observation.previousPath.x[1] must be'],
    [{ cars: [{ id: 1, x: 0, y: 0, vx: 0 }] }, 'observation.cars[0].vy must be'],
    [{ cars: [{ id: 1, x: 0, y: 0, vx: 0, vy: 0, length: Number.NaN }] }, 'observation.cars[0].length must be'],
    [{ cars: [{ id: 1, x: 0, y: 0, vx: 0, vy: 0, width: 0 }] }, 'observation.cars[0].width must be'],
    [{ cars: [{ id: 1, x: 0, y: 0, vx: 0, vy: 0, psi: '1' }] }, 'observation.cars[0].psi must be'],
    [{ cars: new Array(1e6) }, 'observation.cars.length must be at most 256'],
  ])('names the field that is wrong (%#)', (fault, message) => {
    const step = () => create().step({ ...cruising(), ...fault })
    expect(step).toThrow(InputError)
    expect(step).toThrow(message)
  })

  it('repeats itself after a reset, and leaves earlier commands alone', () => {
    const subject = create()
    const observation = cruising([sensedAt(road, 7, 150, 6, 12)])
    const first = subject.step(observation)
    const expected = JSON.stringify(create().step(observation))
    subject.step({ ...observation, previousPath: first.path, cars: [sensedAt(road, 7, 120, 6, 2)] })
    expect(JSON.stringify(first)).toBe(expected)
    subject.reset()
    expect(JSON.stringify(subject.step(observation))).toBe(expected)
  })

  it('gives every candidate but one a reason, and a line to draw', () => {
    const { decision } = create().step(cruising([sensedAt(road, 7, 145, 6, 12), sensedAt(road, 8, 101, 2, 20)]))
    const taken = decision.candidates.filter(({ rejected }) => rejected === null)
    expect(taken.map(({ state, lane }) => [state, lane])).toEqual([['LCR', 2]])
    expect(decision.candidates.find(({ lane }) => lane === 0).rejected).toContain('car 8')
    const sketch = sketchDecision(road, decision)
    const { x, y } = sketch.candidates.find(({ rejected }) => rejected === null).line
    expect(road.toFrenet(x.at(-1), y.at(-1)).d).toBeGreaterThan(9)
    expect(sketch.predictions.map(({ id }) => id)).toEqual([8, 7])
  })

  it('answers any sound observations with finite numbers', () => {
    const number = (min, max) => fc.double({ min, max, noNaN: true })
    const car = fc.tuple(fc.nat(3), number(50, 200), number(-3, 15), number(-140, 140), number(-20, 20))
    const frame = fc.record({
      d: number(-1, 13),
      speed: number(0, 150),
      cars: fc.array(car, { maxLength: 8 }),
      echo: fc.array(fc.tuple(number(99, 102), number(5, 7)), { maxLength: 30 }),
      keepsPath: fc.boolean(),
    })
    const answersFinitely = (frames) => {
      const subject = create()
      let last = { x: [], y: [] }
      for (const { d, speed, cars, echo, keepsPath } of frames) {
        const points = echo.map((place) => road.toMap(...place))
        const previousPath = keepsPath ? last : { x: points.map(({ x }) => x), y: points.map(({ y }) => y) }
        const command = subject.step(
          observationAt(road, 100, d, { speed, previousPath, cars: cars.map((one) => sensedAt(road, ...one)) }),
        )
        const { x, y } = command.pathToStop()
        expect([...x, ...y, command.decision.targetSpeed].every(Number.isFinite)).toBe(true)
        last = command.path
      }
    }
    fc.assert(fc.property(fc.array(frame, { maxLength: 4 }), answersFinitely), { seed: 1, numRuns: 150 })
  })

  describe('with the wrong map', () => {
    const map = builtInHighway()
    const start = observationAt(builtInRoad, 0, 6)

    it.each([
      ['another road', road],
      ['the road reversed', new Road(reversed(map))],
      ['the road shifted by 10 m', new Road({ x: map.x.map((x) => x + 10), y: map.y })],
      [
        'a road that crosses ours here',
        new Road({ x: map.y.map((y) => start.x + start.y - y), y: map.x.map((x) => start.y - start.x + x) }),
      ],
    ])('keeps the car still on %s', (_, wrong) => {
      const command = create(wrong).step(start)
      expect(command).toMatchObject({ offMap: true, path: { x: [], y: [] } })
      expect(command.pathToStop()).toEqual({ x: [], y: [] })
    })

    it('believes the traffic when the car fits by chance', () => {
      const subject = create()
      const observation = cruising([150, 180, 210].map((s, id) => sensedAt(road, id, s, 40, 20)))
      const verdicts = Array.from({ length: 30 }, () => subject.step(observation).offMap)
      expect([verdicts[0], verdicts.at(-1)]).toEqual([false, true])
    })

    it('drives again once the car is on the road, whatever its heading reads at rest', () => {
      const subject = create()
      expect(subject.step(observationAt(road, 100, 40)).offMap).toBe(true)
      expect(subject.step(observationAt(road, 100, 6)).offMap).toBe(false)
      expect(subject.step(observationAt(road, 100, 6, { psi: 2 })).offMap).toBe(false)
    })
  })
})

describe('the lookahead planner', () => {
  const hypothesesOf = (d, drift) =>
    createHighwayPlanner(road).step(cruising([sensedAt(road, 1, 130, d, 18, drift)])).decision.predictions[0].hypotheses

  it.each([
    ['weaves', 2.3, 0.15, 0],
    ['has begun to cut in', 2.2, 1.2, 1],
    ['is finishing a change', 4.5, 2, 1],
    ['comes down a ramp beside the road', 15.2, -1.5, 2],
    ['drifts towards the verge', 1.5, -1.5, 0],
  ])('predicts the lane of a car that %s', (_, d, drift, lane) => {
    const hypotheses = hypothesesOf(d, drift)
    expect(hypotheses[0].lane).toBe(lane)
    expect(hypotheses.reduce((sum, { probability }) => sum + probability, 0)).toBeCloseTo(1)
  })

  it('does not expect a car that is arriving in a lane to go on to the next', () => {
    const planner = createHighwayPlanner(road)
    const lanes = [3.9, 4.6, 5.3, 5.9].map(
      (d, i) =>
        planner.step(cruising([sensedAt(road, 1, 130 + i, d, 18, 1.5)])).decision.predictions[0].hypotheses[0].lane,
    )
    expect(lanes).toEqual([1, 1, 1, 1])
  })

  it('settles on its lane without swinging past it, whatever the limits and the pedal', () => {
    const one = (...values) => fc.constantFrom(...values)
    const settles = (maxAcceleration, maxJerk, kind, speed, brakeAt, lowest, abandonAt) => {
      const limits = limitsOf(road, resolveHighwaySettings({ maxAcceleration, maxJerk, speedLimit: 40 }))
      const motion = { d: 0, slope: 0, curvature: 0, speed, acceleration: 0 }
      let [swing, pedal] = [0, 0]
      for (let time = 0; time < 10; time += 0.02) {
        if (time > brakeAt && pedal <= 0) pedal = motion.speed > lowest ? -6 : 5
        accelerate(motion, pedal, limits, 0.02)
        steer(motion, time < abandonAt ? 4 : 0, limits[kind], limits, 0.02)
        swing = Math.max(swing, motion.d - 4, -motion.d)
      }
      return swing < 0.7
    }
    const limit = one(4, 10, 15)
    const cases = [
      limit,
      limit,
      one('laneChange', 'dodge'),
      one(0, 3, 8, 20),
      one(0, 1, 99),
      one(2, 6, 99),
      one(0.7, 1.4, 99),
    ]
    fc.assert(fc.property(...cases, settles), { seed: 1, numRuns: 400 })
  })

  it('mirrors its choice when the traffic is mirrored', () => {
    const stateWith = (d) =>
      createHighwayPlanner(road).step(cruising([sensedAt(road, 1, 140, 6, 12), sensedAt(road, 2, 150, d, 12)])).decision
        .state
    expect([stateWith(2), stateWith(10)]).toEqual(['LCR', 'LCL'])
  })

  it('does not trust the first speed of a new car ahead', () => {
    const { decision } = createHighwayPlanner(road).step(cruising([sensedAt(road, 1, 200, 6, 45)]))
    expect(decision.predictions[0].speed).toBeLessThan(23)
  })

  it('remembers a car whose row is missing for a frame', () => {
    const planner = createHighwayPlanner(road)
    planner.step(cruising([sensedAt(road, 5, 140, 6, 10)]))
    expect(planner.step(cruising()).decision.predictions.map(({ id }) => id)).toEqual([5])
  })

  it('keeps within the limit on jerk, point by point, through a lane change and a hard stop', () => {
    const cars = [0, 1, 2].map((lane) => ({
      ahead: lane === 1 ? 50 : 110,
      lane,
      speed: 14,
      speedChanges: [{ at: 9, to: 0, rate: 7 }],
    }))
    const { commands, lanes } = runScenario({ cars, seconds: 15 })
    const rates = (values) => values.slice(1).map((value, i) => (value - values[i]) / 0.02)
    const jerks = commands.slice(10).flatMap(({ path }) => {
      const [x, y] = [path.x, path.y].map((axis) => rates(rates(rates(axis))))
      return x.map((value, i) => Math.hypot(value, y[i]))
    })
    expect(lanes.length).toBeGreaterThan(1)
    expect(jerks.reduce((a, b) => Math.max(a, b))).toBeLessThan(10.5)
  })

  it('holds its true speed in the outer lane of a bend', () => {
    const { commands } = runScenario({ road: builtInRoad, lane: 2, speed: 20, options: { maxSpeed: 20 }, seconds: 12 })
    const { cruise } = limitsOf(builtInRoad, resolveHighwaySettings({ maxSpeed: 20 }))
    expect(cruise).toBeCloseTo(19.9, 1)
    for (const speed of stepSpeeds(commands.at(-1).path)) expect(speed).toBeCloseTo(cruise, 2)
  })
})
