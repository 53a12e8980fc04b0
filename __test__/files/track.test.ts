import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { InputError } from '../../ts/common/errors.ts'
import { findMap, readMap, readTrack } from '../../ts/files/track.ts'
import { scratchFolder } from '../support/files.ts'
import { holds, isAllFinite } from '../support/seeded.ts'
import { hasShared, sharedPath } from '../support/shared.ts'

const { folder, write } = scratchFolder()
const ROWS = [
  [1200.5, -30.25, 4.5, 5],
  [1310.125, 2.75, 4.25, 5.5],
  [1290, 110.0625, 4, 6],
  [1150.75, 140.5, 3.5, 6.25],
  [1080.25, 55.5, 4.75, 5.125],
]
const column = (i) => ROWS.map((row) => row[i])
const POINTS = { x: column(0), y: column(1) }
const TRACK = { ...POINTS, widths: { right: column(2), left: column(3) } }
const HEADER = '# x_m,y_m,w_tr_right_m,w_tr_left_m'
const rows = (format = (row) => row.join(',')) => ROWS.map(format).join('\n')
const CLEAN = `${HEADER}\n${rows()}\n`
const read = (content) => ({ ...readTrack(write('track.csv', content)), notes: undefined })
const comma = (value) => String(value).replace('.', ',')

describe('a track saved another way', () => {
  it.each([
    ['as it is', CLEAN],
    ['with no header', rows()],
    ['with a BOM and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['with bare CRs', CLEAN.replaceAll('\n', '\r')],
    ['in UTF-16', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['in big-endian UTF-16 with no BOM', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['in a legacy code page', Buffer.from(`Nürburgring\n${CLEAN}`, 'latin1')],
    ['with tabs', CLEAN.replaceAll(',', '\t')],
    ['with bars', CLEAN.replaceAll(',', ' | ')],
    ['with spaces after commas', CLEAN.replaceAll(',', ', ')],
    ['in aligned columns', rows((row) => row.map((value) => String(value).padStart(12)).join(''))],
    ['with semicolons and decimal commas', `sep=;\n${HEADER}\n${rows((row) => row.map(comma).join(';'))}`],
    ['with blanks and decimal commas', rows((row) => row.map(comma).join(' '))],
    ['with quoted decimal commas', rows((row) => row.map((value) => `"${comma(value)}"`).join(','))],
    [
      'with German thousands',
      rows((row) => row.map((v) => v.toLocaleString('de', { maximumFractionDigits: 4 })).join(';')),
    ],
    [
      'with quoted English thousands',
      rows((row) => row.map((v) => `"${v.toLocaleString('en', { maximumFractionDigits: 4 })}"`).join(',')),
    ],
    ['with each row in one cell', rows((row) => `"${row.join(' ')}",`)],
    [
      'with exponents and typographic minus signs',
      rows((row) => row.map((v) => v.toExponential().replace('-', '−')).join(',')),
    ],
    [
      'with titles, comments and blank rows',
      `My track, 2026\n\n${CLEAN.replace('\n1290', '\n,,,\n# the chicane\n1290')}End\n`,
    ],
    ['with titles and no header', `Lap of 12.10.2026, 5 points\nx and y in metres\n${rows()}`],
    ['with remarks after rows', rows((row) => `${row.join(',')} # measured`)],
    [
      'with other names in another order',
      `Left (m);Y [m];note;X [m];Right (m)\n${rows(([x, y, r, l]) => [l, y, 'ok', x, r].join(';'))}`,
    ],
    ['with an index column', `,x,y,w_tr_right_m,w_tr_left_m\n${rows((row, i) => [i, ...row].join(','))}`],
    ['with an index column and no header', rows((row, i) => [i + 1, ...row].join(','))],
    ['with the first point again', `${CLEAN}${ROWS[0].join(',')}`],
    ['with a row and the header twice', CLEAN.replace('\n1290', `\nx,y,right,left\n${ROWS[1].join(',')}\n1290`)],
  ])('reads the same %s', (_, content) => {
    expect(read(content)).toEqual(TRACK)
  })

  it("reads x and y from F1TENTH's racing lines", () => {
    expect(read(`# s_m; x_m; y_m; psi_rad\n${rows(([x, y], i) => [100 * i, x, y, 0.5].join('; '))}`)).toEqual(POINTS)
  })

  it('joins ends that lie far apart, as on a track whose one straight has no points', () => {
    const angles = Array.from({ length: 30 }, (_, i) => (Math.PI * i) / 29)
    const file = write('half.csv', angles.map((a) => `${100 * Math.cos(a)},${100 * Math.sin(a)}`).join('\n'))
    const { x, notes } = readTrack(file)
    expect(x).toHaveLength(30)
    expect(notes.join()).toMatch(/ends 200 m from its start.*use roadhold drive path/)
    expect(readMap(file).closed).toBe(false)
  })

  it('takes two more columns for widths, though one is six times the other', () => {
    const { widths } = read(rows(([x, y]) => [x, y, 1.5, 9].join(',')))
    expect([widths.right[0], widths.left[0]]).toEqual([1.5, 9])
  })

  it.each([
    ['a typo', CLEAN.replace('1290', '12g0'), 'line 4: x is "12g0"'],
    ['a typo in the first row, with no header', rows().replace('1200.5', 'l200.5'), 'line 1: x is "l200.5"'],
    ['a spreadsheet error', CLEAN.replace('1290', '#REF!'), 'line 4: x is "#REF!"'],
    [
      'decimal commas between commas',
      `x,y\n${rows(([x, y]) => `${comma(x)},${comma(y)}`)}`,
      'line 2: It has 4 columns of numbers, but the header names 2',
    ],
    ['a lost decimal point', CLEAN.replace('1310.125', '1310125'), 'line 3: The point 1310125'],
    [
      'a number that may be thousands',
      'x;y\n784;100\n1,135;200\n900;300\n700;250',
      'line 3: x is "1,135", which could be',
    ],
    ['a negative width', CLEAN.replace('3.5', '-3.5'), 'line 5: The widths'],
    [
      'degrees that cannot be',
      `lat,lon\n${rows((row) => row.slice(0, 2).join(','))}`,
      'line 2: The latitude is 1200.5',
    ],
    ['an open path', 'x,y\n0,0\n50,5\n100,0\n150,5', 'drive path, or add --closed'],
    ['a short row', rows().replace(',4,6', ',4'), 'line 3: It has 3 columns'],
    ['three points', CLEAN.split('\n').slice(0, 4).join('\n'), 'at least 4 distinct points'],
    ['nothing', '', 'holds no points'],
    ['a workbook', 'PK\x03\x04', 'not a text file'],
  ])('is refused for %s', (_, content, message) => {
    expect(() => read(content)).toThrow(message)
  })
})

it('names a missing file and a folder', () => {
  expect(() => readTrack(join(folder, 'none.csv'))).toThrow('none.csv: There is no such file')
  expect(() => readTrack(folder)).toThrow('This is a folder')
})

it('refuses over a million points', () => {
  expect(() => read('1,2\n'.repeat(1_002_000))).toThrow('more than 1,000,000 points')
})

it('gives a sound track or an InputError, however the file is damaged', () => {
  const splinter = fc.oneof(fc.constantFrom(',', ';', '"', '\n', ' ', '#', '.', '-', 'e9', '\0', 'x'), fc.string())
  const edits = fc.array(fc.tuple(fc.nat(CLEAN.length), fc.nat(12), splinter), { minLength: 1, maxLength: 4 })
  const property = fc.property(edits, (edits) => {
    const text = edits.reduce((text, [at, cut, added]) => text.slice(0, at) + added + text.slice(at + cut), CLEAN)
    let track = TRACK
    try {
      track = read(text)
    } catch (error) {
      expect(error).toBeInstanceOf(InputError)
    }
    expect(isAllFinite(track) && track.x.length === track.y.length && track.x.length >= 4).toBe(true)
  })
  holds(property, 1500)
})

describe('a map', () => {
  const square = ['0 0 0 0 -1', '100 0 100 0.7 -0.7', '100 100 200 0.7 0.7', '0 100 300 -0.7 0.7']

  it('gives its x and y', () => {
    expect(readMap(write('map.txt', square.join('\n')))).toMatchObject({
      x: [0, 100, 100, 0],
      y: [0, 0, 100, 100],
      closed: true,
    })
  })

  it('is refused when its rows are out of order', () => {
    expect(() => readMap(write('map.txt', square.toReversed().join('\n')))).toThrow('line 2: s falls here')
  })

  it('is open when its ends lie apart, unless it is said to be a loop', () => {
    const file = write('open.txt', [0, 1, 2, 3, 4].map((i) => `${30 * i} 5 ${30 * i} 0 -1`).join('\n'))
    expect(readMap(file)).toMatchObject({ x: [0, 30, 60, 90, 120], closed: false })
    expect(readMap(file, { closed: true }).closed).toBe(true)
  })

  it('is refused when its lanes would lie to the left', () => {
    const mirrored = ['0 0 0 0 1', '100 0 100 -0.7 0.7', '100 100 200 -0.7 -0.7', '0 100 300 0.7 -0.7']
    expect(() => readMap(write('map.txt', mirrored.join('\n')))).toThrow('point to the left')
  })

  it('is found in data/', () => {
    expect(findMap(folder)).toBeUndefined()
    mkdirSync(join(folder, 'data'))
    const path = write(join('data', 'highway_map.txt'), '')
    expect(findMap(folder)).toBe(path)
  })
})

it.skipIf(!hasShared)("reads Udacity's and TUM's own files", () => {
  expect(readTrack(sharedPath('data/udacity/lake.csv')).x).toHaveLength(80)
  expect(readMap(sharedPath('data/udacity/highway_map.csv')).x).toHaveLength(181)
  expect(readMap(sharedPath('data/udacity/highway_map.csv'))).toMatchObject({ closed: true })
  expect(readTrack(sharedPath('data/circuits/Monza.csv')).widths.left[0]).toBe(5.932)
})
