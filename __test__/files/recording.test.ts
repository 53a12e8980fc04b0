import { readFileSync } from 'node:fs'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { InputError } from '../../ts/common/errors.ts'
import { openRecording } from '../../ts/files/recording-reader.ts'
import { Recorder } from '../../ts/files/recording-writer.ts'
import { Sessions } from '../../ts/protocol/sessions.ts'
import { Replay } from '../../ts/replay/replay.ts'
import { resolveSettings } from '../../ts/settings.ts'
import { Feed } from '../../ts/viewer/feed.ts'
import { memoryStore } from '../../ts/viewer/history.ts'
import { hasShared, sharedPath } from '../support/shared.ts'
import { fixture } from '../support/workshop.ts'

const LAKE = readFileSync(fixture('lake'), 'utf8')
const LINES = LAKE.trim().split('\n')
const [one, two] = LINES.map((line) => JSON.parse(line)).filter(({ type }) => type === 'exchange')
const LOG = `Listening to port 4567\nConnected!!!\n${one.frame}\nCost 42.5\n${one.reply}\n${two.frame}\n${two.reply}\n`

async function readAll(content, pieceSize = 65_536) {
  const bytes = Buffer.from(content)
  const pieces = Array.from({ length: Math.ceil(bytes.length / pieceSize) }, (_, i) =>
    bytes.subarray(i * pieceSize, (i + 1) * pieceSize),
  )
  const recording = await openRecording('run', pieces)
  const entries = []
  for await (const entry of recording.entries) entries.push(entry)
  return { ...recording, entries }
}

async function replayed(content) {
  const { header, entries } = await readAll(content)
  const setup = header ?? { settings: resolveSettings({}) }
  const replay = new Replay(
    setup,
    header?.source ?? 'serve',
    (same) => same,
    () => {},
  )
  // The page's feed must take whatever a replay gives.
  const feed = new Feed(setup, memoryStore, 'first')
  for (const entry of entries) feed.add(replay.take(entry))
  return replay.report
}

const withLine = (number, text) => `${LINES.with(number - 1, text).join('\n')}\n`
const edited = (number, changes) => withLine(number, JSON.stringify({ ...JSON.parse(LINES[number - 1]), ...changes }))

describe('version 1, which every release must open', () => {
  // The commands are not pinned: controllers may improve.
  test('the lake, with widths, live changes, an incident and two connections', async () => {
    const { header, entries, cutLine } = await readAll(LAKE)
    expect([header.source, header.track.widths.left[0], entries.length, cutLine]).toEqual([
      'drive',
      4,
      LINES.length - 1,
      undefined,
    ])
    const frames = LINES.filter((line) => line.includes('"exchange"')).length
    expect(await replayed(LAKE)).toMatchObject({
      connections: 2,
      changes: 2,
      frames,
      compared: frames,
      faults: 0,
      incidents: [{ text: 'off the road' }],
    })
  })

  test('the highway, with its map', async () => {
    expect(await replayed(readFileSync(fixture('highway')))).toMatchObject({ frames: 3, faults: 0, incidentCount: 0 })
  })

  test('a field that a later release adds is passed over', async () => {
    expect((await readAll(edited(4, { weather: 'rain' }))).entries).toEqual((await readAll(LAKE)).entries)
  })
})

describe.each([
  ['a recording', LAKE],
  ['a raw log', LOG],
])('%s reads the same', (_, text) => {
  const windows = `\ufeff${text.replaceAll('\n', '\r\n')}`
  test.each([
    ['with a byte-order mark and CRLF', Buffer.from(windows)],
    ['in UTF-16, as PowerShell redirects', Buffer.from(windows, 'utf16le')],
    ['in big-endian UTF-16', Buffer.from(windows, 'utf16le').swap16()],
    ['with CR alone', Buffer.from(text.replaceAll('\n', '\r'))],
    ['with no last line break', Buffer.from(text.trim())],
  ])('%s, in pieces of any size', async (_, bytes) => {
    const expected = await readAll(text)
    for (const size of [1, 7, 65_536]) expect(await readAll(bytes, size)).toEqual(expected)
  })
})

describe('a damaged recording', () => {
  test('cut anywhere in a line, opens up to the line before', async () => {
    const whole = `${LINES.slice(0, 4).join('\n')}\n`
    for (let length = 1; length < LINES[4].length; length += 13) {
      const { entries, cutLine } = await readAll(whole + LINES[4].slice(0, length))
      expect([entries.length, cutLine]).toEqual([3, 5])
    }
  })

  test.each([
    [withLine(5, LINES[4].slice(0, 90)), /line 5: The line is not a whole JSON object/],
    [`${LAKE}{"type":"clo\n`, new RegExp(`line ${LINES.length + 1}: `)],
    [`${LAKE}{"type":"party","time":1}`, /type must be one of/],
    [edited(4, { frame: 7 }), /line 4: .*frame must be text/],
    [edited(4, { connection: 9 }), /line 4: .*connection 9 is not open/],
    [edited(3, { lane: { preset: 'classic', dt: -1 } }), /line 3: .*lane.dt must be/],
    [edited(3, { lane: undefined }), /line 3: .*none of lane, highway and path/],
    [edited(1, { version: 3, settings: 'new' }), /line 1: Its version is 3, but this Roadhold reads 1 to 2. Upgrade/],
    [edited(1, { map: { x: [0, 1], y: [0, 1] } }), /line 1: The header is damaged/],
    [LINES.slice(1).join('\n'), /line 1: A recording's header is missing/],
    [LINES[0].slice(0, 200), /line 1: .*without its header/],
    [LAKE + LAKE, /Another recording starts here/],
    ['\n', /The file is empty/],
    ['x,y\n1,2\n', /not start with a recording's header, and has no whole 42/],
  ])('is refused with the line and the cause: %#', async (text, message) => {
    await expect(readAll(text)).rejects.toThrow(message)
  })

  test('a line with no end is refused at the limit, and no more is read', async () => {
    let mebibytes = 0
    function* endless() {
      while (++mebibytes) yield Buffer.alloc(2 ** 20, 'x')
    }
    await expect(openRecording('run', endless())).rejects.toThrow(/line 1: The line is over the limit of 16777216/)
    expect(mebibytes).toBe(17)
  })
})

describe('a raw log', () => {
  const outline = async (text) =>
    (await readAll(text)).entries.map(({ type, frame, reply }) => (frame ? [frame, reply] : type))

  test('pairs each frame with the reply after it, among whatever else was printed', async () => {
    const log = [
      two.reply,
      `[12:00:01] got ${one.frame}0.3,"speed":4}]`,
      '2',
      '42["telemetry",null]',
      '42["manual",{}]',
      `${two.frame}${two.reply}`,
      'Connected!!!',
      one.frame,
    ]
    expect(await outline(log.join('\n'))).toEqual([
      'open',
      [one.frame, undefined],
      [two.frame, two.reply],
      'close',
      'open',
      [one.frame, undefined],
      'close',
    ])
  })

  test('passes over a cut last line, but no other', async () => {
    expect(await readAll(LOG + one.frame.slice(0, 50))).toMatchObject({ cutLine: 8, entries: { length: 4 } })
    for (const line of [
      one.frame.slice(0, 50),
      one.frame.slice(30),
      '42["tele',
      one.frame.replace('telemetry', 'tele metry'),
    ]) {
      await expect(readAll(`${line}\n${LOG}`)).rejects.toThrow(/line 1: This 42\[…\] message is not whole/)
    }
  })

  test('with decimal commas names the locale', async () => {
    await expect(readAll('42["telemetry",{"x":1128,"x":671}]\n')).rejects.toThrow(/line 1: .*decimal comma/)
  })

  test.skipIf(!hasShared)("of the simulator's real output opens", async () => {
    expect(await replayed(readFileSync(sharedPath('data/recorded/lake_frames.txt')))).toMatchObject({
      frames: 11,
      faults: 0,
      compared: 0,
    })
  })
})

describe('whatever the input, there is a clear error or a sound replay', () => {
  async function holds(content) {
    const report = await replayed(content).catch((error) => {
      expect(error).toBeInstanceOf(InputError)
      expect(error.message).toMatch(/^run(, line \d+)?: \P{Cc}+$/u)
    })
    if (!report) return
    expect(report.differing <= report.compared && report.compared <= report.frames).toBe(true)
    expect(Object.values(report.largestDifference).every(Number.isFinite)).toBe(true)
  }
  const options = { seed: 7, numRuns: 300 }

  test('with bytes cut out and put in', async () => {
    const splice = fc.tuple(
      fc.nat(),
      fc.nat(40),
      fc.oneof(fc.uint8Array({ maxLength: 8 }), fc.constantFrom('\n', '"', '}]', '42["', '1e999', '-')),
    )
    const spliced = (bytes, [at, count, piece]) =>
      Buffer.concat([
        bytes.subarray(0, at % bytes.length),
        Buffer.from(piece),
        bytes.subarray((at % bytes.length) + count),
      ])
    const samples = fc.constantFrom(LAKE, LOG, readFileSync(fixture('highway'), 'utf8'))
    await fc.assert(
      fc.asyncProperty(samples, fc.array(splice, { minLength: 1, maxLength: 3 }), (text, splices) =>
        holds(splices.reduce(spliced, Buffer.from(text))),
      ),
      options,
    )
  })

  test('with any value in any field', async () => {
    const places = LINES.flatMap((line, i) => Object.keys(JSON.parse(line)).map((key) => [i + 1, key]))
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...places), fc.jsonValue(), ([number, key], value) =>
        holds(edited(number, { [key]: value })),
      ),
      options,
    )
  })

  test('with lines in any order', async () => {
    const lines = fc.array(fc.constantFrom(...LINES.slice(1)))
    await fc.assert(
      fc.asyncProperty(lines, (rest) => holds([LINES[0], LINES[1], ...rest].join('\n'))),
      options,
    )
  })
})

test('when the disk fills, the car drives on and the file opens up to its last whole line', async () => {
  const sessions = new Sessions({ settings: resolveSettings({}) }, () => {})
  const warnings = []
  let disk = ''
  const write = (text) => {
    disk = (disk + text).slice(0, 4000)
    if (disk.length === 4000) throw new Error('The disk is full.')
  }
  const recorder = new Recorder({ path: 'run', write, close() {} }, 'serve', sessions.setup, (_, message) =>
    warnings.push(message),
  )
  sessions.listen(recorder.write)
  const connection = sessions.connect()
  for (let i = 0; i < 20; i++) expect(connection.answer(one.frame).step).toBeDefined()
  expect(warnings).toEqual(['The recording stops here, and the car drives on. The disk is full.'])
  const { frames, differing } = await replayed(disk)
  expect([frames > 0, differing]).toEqual([true, 0])
  expect(recorder.close()).toBe(`Recorded only the first ${frames} frames in run: a failed write cut it short.`)
})
