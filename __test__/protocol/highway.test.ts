import { describe, expect, it } from 'vitest'
import { Road } from '../../ts/geometry/road.ts'
import { MPH } from '../../ts/geometry/units.ts'
import { createHighwayPlanner } from '../../ts/highway/planner.ts'
import { PLANNERS, resolveHighwaySettings } from '../../ts/highway/settings.ts'
import { FrameError } from '../../ts/protocol/fields.ts'
import { decodeHighway, encodeControl, encodeLastPath, isHighwayFrame } from '../../ts/protocol/highway.ts'
import { HighwayScene } from '../../ts/protocol/highway-scene.ts'
import { decodeControl } from '../../ts/protocol/highway-simulator.ts'
import { dataOf, gentleRoad, observationAt, stepSpeeds, straight } from '../highway/support.ts'
import { hasShared, sharedLines } from '../support/shared.ts'

const ROW = [3, 20.5, 30.5, 15, 0.5, 0, 0]
const FRAME = { x: 1, y: 2, yaw: 450, speed: 50, previous_path_x: [1.5], previous_path_y: [2.5], sensor_fusion: [ROW] }

function decode(changes) {
  const warnings = []
  return { warnings, ...decodeHighway({ ...FRAME, ...changes }, (cause) => warnings.push(cause)) }
}

describe('a highway frame', () => {
  it('is told from a lake frame, even with fields missing', () => {
    expect([FRAME, { sensor_fusion: null }, { ptsx: [], x: 1 }].map(isHighwayFrame)).toEqual([true, true, false])
  })

  it('becomes an observation in SI units', () => {
    expect(decode({})).toEqual({
      warnings: [],
      x: 1,
      y: 2,
      psi: expect.closeTo(Math.PI / 2),
      speed: 50 * MPH,
      previousPath: { x: [1.5], y: [2.5] },
      cars: [{ id: 3, x: 20.5, y: 30.5, vx: 15, vy: 0.5 }],
    })
  })

  it.each([[null], [[1, 2, 3]], [[1, 'NaN', 3, 4, 5, 6, 7]], [[1, 2, 3, 1e6, 5, 6, 7]], [[...ROW, 0.5]]])(
    'loses the broken sensor row %j, with a warning',
    (row) => {
      expect(decode({ sensor_fusion: [row, ROW] })).toMatchObject({ cars: [{ id: 3 }], warnings: ['sensor row'] })
    },
  )

  it('gives a car its outline, if the frame has one for it', () => {
    const { cars } = decode({ sensor_fusion: [ROW, ROW], sensor_outlines: [[16, 2.5, 90], null] })
    expect(cars.map(({ length, width, psi }) => [length, width, psi])).toEqual([
      [16, 2.5, Math.PI / 2],
      [undefined, undefined, undefined],
    ])
  })

  it.each([[[16, 2.5]], [['NaN', 2.5, 0]], [[16, -1, 0]], [7]])(
    'loses the car with the outline %j, with a warning',
    (row) => {
      expect(decode({ sensor_outlines: [row] })).toMatchObject({ cars: [], warnings: ['sensor outline'] })
    },
  )

  it('keeps a car whose s and d alone are broken', () => {
    expect(decode({ sensor_fusion: [[...ROW.slice(0, 5), 'NaN', 'NaN']] }).cars).toHaveLength(1)
  })

  it.each([
    ['x', { x: 'NaN' }],
    ['yaw', { yaw: undefined }],
    ['speed', { speed: 5000 }],
    ['previous_path_x', { previous_path_x: ['INFINITY'] }],
    ['previous_path_x', { previous_path_x: new Array(10_001).fill(0.5) }],
    ['previous_path_y', { previous_path_y: [] }],
    ['sensor_fusion', { sensor_fusion: {} }],
    ['sensor_fusion', { sensor_fusion: new Array(257).fill(ROW) }],
    ['locale', { sensor_fusion: [[0, 775, 99, 1421, 6, 0, 0, 6721, 839, -277, 6729]] }],
    ['locale', { sensor_fusion: [], previous_path_x: [909, 486, 909, 488], previous_path_y: [1128, 67, 1128, 67] }],
  ])('is refused because of its %s (%#)', (cause, changes) => {
    expect(() => decode(changes)).toThrow(expect.objectContaining({ name: 'FrameError', cause }))
  })
})

describe('a highway reply', () => {
  it('is read back in single precision', () => {
    const reply = encodeControl({ x: [1234.56789], y: [0.5] })
    expect(reply).toBe('42["control",{"next_x":[1234.56789],"next_y":[0.5]}]')
    expect(decodeControl(reply)).toEqual({ path: { x: [1234.568], y: [0.5] } })
  })

  it.each(['', '42[', '42["manual",{}]', '42["control",{"next_x":[null],"next_y":[1]}]'])('is not %j', (reply) => {
    expect(() => decodeControl(reply)).toThrow(FrameError)
  })

  it('to a broken frame is the last path, and then a gentle stop in the lane', () => {
    const command = createHighwayPlanner(gentleRoad).step(observationAt(gentleRoad, 100, 6, { speed: 20 }))
    const { next_x: x, next_y: y } = dataOf(encodeLastPath(command))
    const speeds = stepSpeeds({ x, y })
    expect(x.slice(0, command.path.x.length)).toEqual(command.path.x)
    expect(speeds.at(-1)).toBeLessThan(0.01)
    expect(Math.max(...speeds.slice(1, -1).map((speed, i) => Math.abs(speed - speeds[i]) / 0.02))).toBeLessThan(3.6)
    expect(gentleRoad.toFrenet(x.at(-1), y.at(-1)).d).toBeCloseTo(6, 0)
  })

  it("to a broken first frame is that frame's own path, if it can be read", () => {
    expect(dataOf(encodeLastPath(undefined, { ...FRAME, x: 'NaN' }))).toEqual({ next_x: [1.5], next_y: [2.5] })
    expect(dataOf(encodeLastPath(undefined, { previous_path_x: 3 }))).toEqual({ next_x: [], next_y: [] })
  })
})

describe('the highway scene', () => {
  const frame = { x: 1990, y: 994, yaw: 0, speed: 40, previous_path_x: [], previous_path_y: [], sensor_fusion: [] }
  const open = () => new HighwayScene(resolveHighwaySettings({}), straight(2000), (_, message) => expect.fail(message))

  it('drives on past the end of an open map', () => {
    const { path } = decodeControl(open().answer(frame).reply)
    expect(path.x.at(-1)).toBeGreaterThan(2010)
    expect(path.y.at(-1)).toBeCloseTo(994)
  })

  it('steers a car that tells the time, under the settings as they are changed', () => {
    const scene = open()
    const pedalAt = (time) =>
      decodeControl(scene.answer({ ...frame, x: 100 + 18 * time, time }).reply).drive.acceleration
    expect(pedalAt(0)).toBeGreaterThan(0)
    scene.configure(resolveHighwaySettings({ maxSpeed: 10 }))
    expect([0.1, 0.2, 0.3].map(pedalAt).at(-1)).toBeLessThan(-1)
  })
})

describe.skipIf(!hasShared).each(PLANNERS)('the recorded frames, with the %s planner', (planner) => {
  it.each([
    ['highway_frames.txt', 2],
    ['highway_start.txt', 6],
  ])('in %s get sound replies', (file, count) => {
    const rows = sharedLines('data/udacity/highway_map.csv').map((line) => line.split(' ').map(Number))
    const road = new Road({ x: rows.map(([x]) => x), y: rows.map(([, y]) => y) })
    const subject = createHighwayPlanner(road, { planner })
    const frames = sharedLines(`data/recorded/${file}`).filter((line) => line.startsWith('42'))
    expect(frames).toHaveLength(count)
    for (const frame of frames) {
      const observation = decodeHighway(dataOf(frame), (_, message) => expect.fail(message))
      const { path } = decodeControl(encodeControl(subject.step(observation).path))
      expect(path.x.length).toBeGreaterThanOrEqual(25)
      expect(Math.hypot(path.x[0] - observation.x, path.y[0] - observation.y)).toBeLessThan(0.01)
      expect(path.x.at(-1)).toBeGreaterThan(observation.x)
      expect(Math.max(...stepSpeeds(path))).toBeLessThan(5)
      expect(Math.abs(road.toFrenet(path.x.at(-1), path.y.at(-1)).d - 6)).toBeLessThan(0.5)
    }
  })
})
