import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { PRESET_NAMES } from '../../ts/lane/presets.ts'
import { decodeLake, decodeSteer, encodeLakeFrame, encodeSteer } from '../../ts/protocol/lake.ts'
import { decodeEvent, isTelemetry } from '../../ts/protocol/packet.ts'
import { Session } from '../../ts/protocol/session.ts'
import { resolveSettings } from '../../ts/settings.ts'
import { holds } from '../support/seeded.ts'
import { hasShared, sharedLines } from '../support/shared.ts'
import { eventOf, lakeFrame } from '../support/socket.ts'

function open(lane = {}) {
  const warnings = []
  const session = new Session({ settings: resolveSettings({ lane }) }, (_, message) => warnings.push(message))
  return { warnings, session, ask: (frame) => eventOf(session.answer(frame).reply) }
}

function expectReadable([name, data]) {
  expect(['steer', 'manual', 'control']).toContain(name)
  if (name !== 'steer') return
  expect(Object.keys(data).sort()).toEqual(['mpc_x', 'mpc_y', 'next_x', 'next_y', 'steering_angle', 'throttle'])
  expect(Object.values(data).flat().every(Number.isFinite)).toBe(true)
  expect(Math.max(Math.abs(data.steering_angle), Math.abs(data.throttle))).toBeLessThanOrEqual(1)
  expect(Math.max(data.mpc_x.length, data.next_x.length)).toBeLessThanOrEqual(24)
}

it("converts the simulator's units and its steering sign", () => {
  const observation = decodeLake(decodeEvent(lakeFrame({ speed: 50, steering_angle: 0.1 })))
  expect(observation).toMatchObject({ speed: 22.352, steering: -0.1 })
  expect(decodeLake(decodeEvent(encodeLakeFrame(observation)))).toEqual(observation)
  const reply = encodeSteer({ steering: (5 * Math.PI) / 180, throttle: 2 })
  expect(eventOf(reply)[1]).toMatchObject({ steering_angle: -0.2, throttle: 1 })
  expect(decodeSteer(reply).steering).toBeCloseTo((5 * Math.PI) / 180, 12)
})

describe.each(PRESET_NAMES)('%s', (preset) => {
  it('steers left, with a negative number, for a road to the left', () => {
    const event = open({ preset }).ask(lakeFrame())
    expectReadable(event)
    expect(event[1].steering_angle).toBeLessThan(0)
  })

  it.skipIf(!hasShared)('plans along the road for every recorded frame', () => {
    const frames = sharedLines('data/recorded/lake_frames.txt')
    expect(frames).toHaveLength(11)
    const unbroken = open({ preset })
    for (const frame of frames) {
      const { reply, step } = open({ preset }).session.answer(frame)
      expectReadable(eventOf(reply))
      expect(step.command.plan.x.at(-1)).toBeGreaterThanOrEqual(0)
      expect(Math.abs(step.command.offset)).toBeLessThan(3)
      expectReadable(unbroken.ask(frame))
    }
    expect(unbroken.warnings).toEqual([])
  })
})

it('answers a null frame with manual, and is not changed by it', () => {
  const [plain, paused] = [open(), open()]
  for (const x of [0, 2.3, 4.6]) {
    expect(paused.ask('42["telemetry",null]')).toEqual(['manual', {}])
    expect(paused.ask(lakeFrame({ x }))).toEqual(plain.ask(lakeFrame({ x })))
  }
})

describe('a broken frame', () => {
  it.each([
    ['a NaN', lakeFrame({ x: 'NaN' }), '"x" holds "NaN"'],
    ['a missing field', lakeFrame({ psi: undefined }), '"psi" is missing'],
    ['unequal lists', lakeFrame({ ptsy: [1.5, 2] }), 'waypoints.y must have 6 values'],
    ['coincident waypoints', lakeFrame({ ptsx: [1, 1, 1, 1], ptsy: [2, 2, 2, 2] }), 'coincide'],
    ['a cut', lakeFrame().slice(0, 60), 'not valid JSON'],
    ['no object', '42["telemetry",7]', 'is not ["telemetry"'],
  ])('with %s brakes, holds the steering, and is reported once', (_, frame, message) => {
    const { ask, warnings } = open()
    const { steering_angle } = ask(lakeFrame())[1]
    for (let i = 0; i < 3; i++) expect(ask(frame)).toMatchObject(['steer', { steering_angle, throttle: -1 }])
    expect(warnings).toEqual([expect.stringContaining(message)])
    expect(ask(lakeFrame())[1].mpc_x).not.toHaveLength(0)
  })

  it('never brakes for so long that the car could reverse', () => {
    const { ask } = open()
    ask(lakeFrame())
    const throttles = Array.from({ length: 12 }, () => ask('42["telemetry",{')[1].throttle)
    expect(throttles).toEqual([-1, -1, -1, -1, -1, -1, 0, 0, 0, 0, 0, 0])
    expect(ask(lakeFrame({ x: 'NaN', speed: 4 }))[1].throttle).toBe(0)
  })

  it.each([
    ['invalid JSON', lakeFrame().replaceAll('.', ',')],
    ['a repeated key', '42["telemetry",{"ptsx":[1,2,3,4],"ptsy":[1,2,3,4],"x":11,"x":671,"y":1,"psi":0,"speed":9}]'],
    ['long lists', lakeFrame({ ptsx: [-5, 5, 10, 5, 25, 5, 40, 5], ptsy: [0, 6, 0, 7, 1, 8, 3, 9] })],
  ])('blames the locale for decimal commas that give %s, and replies in whole numbers', (_, frame) => {
    const { ask, warnings } = open()
    expect(ask(frame)).toMatchObject(['steer', { steering_angle: 0, throttle: 0 }])
    expect(warnings).toEqual([expect.stringContaining('locale')])
  })

  it.each([
    [{ cte: '0.7598', speed: '0.438', steering_angle: '0.0000' }, 'the PID scene'],
    [{ speed: '0.4', image: 'abcd' }, 'term 1'],
  ])('names another scene', (data, message) => {
    const { ask, warnings } = open()
    expect(ask(`42${JSON.stringify(['telemetry', data])}`)).toEqual(['manual', {}])
    expect(warnings).toEqual([expect.stringContaining(message)])
  })

  it('gets a readable reply whatever is wrong with it', () => {
    const keys = Object.keys(eventOf(lakeFrame())[1])
    const altered = fc.dictionary(fc.constantFrom(...keys), fc.jsonValue(), { maxKeys: 2 }).map(lakeFrame)
    const spliced = fc
      .tuple(fc.integer({ min: 2, max: 200 }), fc.nat(9), fc.string())
      .map(([at, cut, added]) => lakeFrame().slice(0, at) + added + lakeFrame().slice(at + cut))
    const { ask } = open()
    holds(
      fc.property(fc.oneof(altered, spliced), (frame) => expectReadable(ask(frame))),
      2000,
    )
  })
})

it.each([
  ['42["telemetry",{}]', true],
  ['42["telem', true],
  ['42["hello",{}]', false],
  ['41', false],
  ['1', false],
])('takes %s for a frame: %s', (text, expected) => {
  expect(isTelemetry(text)).toBe(expected)
})
