import { spawnSync } from 'node:child_process'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { checkPath } from '../../ts/geometry/path.ts'
import { InputError, readPath } from '../../ts/index.ts'
import { root, scratchFolder } from '../support/files.ts'
import { holds } from '../support/seeded.ts'
import { beside, expectPath, LOOP, npy, OPEN, onEarth, table } from './paths.ts'

const { write } = scratchFolder()
// The name says nothing of the format.
const read = (content) => readPath(write('path.dat', content))
const json = JSON.stringify
const xy = ({ x, y }) => [x, y]
const lonLat = (point) => onEarth(point).reverse()
const feature = (type, coordinates, properties = {}) => ({
  type: 'Feature',
  properties,
  geometry: { type, coordinates },
})
const collection = (...features) => json({ type: 'FeatureCollection', features })
const fixes = (points, tag, inner = () => '') =>
  points.map((p) => `<${tag} lat="${onEarth(p)[0]}" lon="${onEarth(p)[1]}">${inner(p)}</${tag}>`).join('\n')
const gpx = (body) => `<?xml version="1.0"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">${body}</gpx>`
const track = (points, inner) => `<trk><trkseg>${fixes(points, 'trkpt', inner)}</trkseg></trk>`
const kml = (...marks) =>
  `<kml><Document>${marks.map((mark) => `<Placemark>${mark}</Placemark>`).join('')}</Document></kml>`
const tuples = (points, comma = ',') =>
  `<coordinates>${points.map((p) => lonLat(p).join(comma)).join('\n')}</coordinates>`
const list = (key) => OPEN.map((point) => point[key])
const withEdges = (p) => [p.x, p.y, ...beside(p, p.left), ...beside(p, -p.right)]

// biome-ignore format: one form a row is easier to compare
const FORMS = [
  ['JSON pairs', json(OPEN.map(xy)), OPEN, ''],
  ['JSON rows under a header', json([['y', 'x'], ...OPEN.map((p) => [p.y, p.x])]), OPEN, ''],
  ['JSON objects', json({ name: 'a', waypoints: LOOP.map(({ x, y, speed }) => ({ y, x, speed })) }), LOOP, 'speed'],
  ['JSON lists', json({ origin: [1, 2], X: list('x'), Y: list('y'), v: list('speed') }), OPEN, 'speed'],
  ["readPath's own result", json({ x: list('x'), y: list('y'), closed: false, widths: { left: list('left'), right: list('right') }, notes: ['a'] }), OPEN, 'widths'],
  ['a ROS path', json({ header: {}, poses: OPEN.map(({ x, y }) => ({ pose: { orientation: { x: 0, y: 0 }, position: { x, y, z: 0 } } })) }), OPEN, ''],
  ['JSON positions as short lists', json(OPEN.map((p) => ({ position: [p.x, p.y, 0], speed: p.speed }))), OPEN, 'speed'],
  ['JSON lists of a centre and edges', json({ inner: LOOP.map((p) => beside(p, p.left)), center: LOOP.map(xy), outer: LOOP.map((p) => beside(p, -p.right)) }), LOOP, 'widths'],
  ['JSON with obstacles too', json({ obstacles: Array(99).fill([1, 2]), path: OPEN.map(xy) }), OPEN, ''],
  ["Python's JSON with a NaN, in a code fence", `\`\`\`json\n{"time": NaN, "points": ${json(OPEN.map(xy))}}\n\`\`\`\n`, OPEN, ''],
  ['JSON Lines', OPEN.map(({ x, y }) => json({ x, y })).join('\r\n'), OPEN, ''],
  ['JSON with comments, in UTF-16', Buffer.from(`\ufeff// mine\n[${OPEN.map((p) => `[${xy(p)}], // a\n`).join('')}]`, 'utf16le'), OPEN, ''],
  ['JSON degrees as text', json(OPEN.map((p) => ({ lat: `${onEarth(p)[0]}`, lng: `${onEarth(p)[1]}` }))), OPEN, 'degrees'],
  ['a GeoJSON line beside a point and a pit lane', collection(feature('Point', [1, 2]), feature('LineString', OPEN.slice(20, 30).map(lonLat)), feature('LineString', OPEN.map(lonLat))), OPEN, 'degrees'],
  ['a GeoJSON line in pieces', json({ type: 'MultiLineString', coordinates: [OPEN.slice(0, 31).map(lonLat), OPEN.slice(30).map(lonLat)] }), OPEN, 'degrees'],
  ['a GeoJSON polygon', json(feature('Polygon', [[...LOOP, LOOP[0]].map(lonLat)])), LOOP, 'degrees'],
  ['GeoJSON points', collection(...OPEN.map((p) => feature('Point', lonLat(p), { speed: p.speed }))), OPEN, 'degrees speed'],
  ['a GPX track with speeds', gpx(track(OPEN, (p) => `<speed>${p.speed}</speed>`)), OPEN, 'degrees speed'],
  ["a GPX track with Garmin's speeds", gpx(track(LOOP, (p) => `<extensions><gpxtpx:speed>${p.speed}</gpxtpx:speed></extensions>`)), LOOP, 'degrees speed'],
  ['a GPX route beside a waypoint', gpx(`<wpt lat="1" lon="2"><name>A & B</name></wpt><rte>${fixes(OPEN, 'rtept')}</rte>`), OPEN, 'degrees'],
  ['GPX waypoints', gpx(fixes(OPEN, 'wpt')), OPEN, 'degrees'],
  ['a KML line with blanks after its commas', kml(`<LineString>${tuples(OPEN, ', ')}</LineString>`), OPEN, 'degrees'],
  ['a KML polygon', kml(`<Polygon><outerBoundaryIs><LinearRing>${tuples([...LOOP, LOOP[0]])}</LinearRing></outerBoundaryIs></Polygon>`), LOOP, 'degrees'],
  ['KML placemarks', kml(...OPEN.map((p) => `<Point>${tuples([p])}</Point>`)), OPEN, 'degrees'],
  ['a KML track', kml(`<gx:Track>${OPEN.map((p) => `<gx:coord>${lonLat(p).join(' ')} 0</gx:coord>`).join('')}</gx:Track>`), OPEN, 'degrees'],
  ["DeepRacer's .npy", npy([...LOOP, LOOP[0]].map(withEdges)), LOOP, 'widths'],
  ['.npy in single precision and Fortran order', npy(OPEN.map(xy), { type: '<f4', isFortran: true }), OPEN, ''],
  ['.npy on its side', npy([list('x'), list('y')]), OPEN, ''],
  ['a table on its side', `${list('x').join(' ')}\n${list('y').join(' ')}\n`, OPEN, ''],
]

it.each(FORMS)('reads %s', (_, content, points, has) => {
  expectPath(read(content), points, has)
})

it('reads each format through import and through require, and loads its parser only then', () => {
  const kinds = [
    table(OPEN, xy),
    ...['JSON with comments', 'a KML line', 'DeepRacer'].map(
      (name) => FORMS.find(([title]) => title.startsWith(name))[1],
    ),
  ]
  const files = kinds.map((content, i) => write(`kind-${i}`, content))
  const script = `const loaded = () => Object.keys(require.cache).filter((name) => /csv-parse|xmldom|togeojson|npyjs/.test(name)).length
    import(require('node:url').pathToFileURL('dist/index.mjs')).then((esm) => {
      const builds = [esm, require('./dist/index.cjs')]
      console.log(loaded(), builds.flatMap(({ readPath }) => ${json(files)}.map((file) => readPath(file).x.length)).join(), loaded() > 3)
    })`
  const { stdout } = spawnSync(process.execPath, ['-e', script], {
    cwd: root,
    encoding: 'utf8',
    env: { ...process.env, NO_COLOR: '1', FORCE_COLOR: '0' },
  })
  expect(stdout).toBe(`0 ${Array(8).fill(60)} true\n`)
})

describe('a file that is no path', () => {
  const cones = LOOP.flatMap((p) => [
    ['blue', ...beside(p, 2)],
    ['yellow', ...beside(p, -2)],
  ])
  const cloud = OPEN.map((_, i) => OPEN[(i * 37) % 60])
  it.each([
    ['cones', `tag,x,y\n${table(cones, (row) => row)}`, /cones.*line to drive/],
    ['cones as JSON', json({ cones: OPEN.map(xy) }), 'cones'],
    ['points in no order', table(cloud, xy), 'jump to and fro'],
    [
      'decimal commas between commas',
      table(OPEN, (p) => xy(p).map((value) => value.toFixed(3).replace('.', ','))),
      'semicolons',
    ],
    ['other measurements', 'v_mps,ax_max_mps2,ay_max_mps2\n0,12,12\n4,12,12\n', 'No two of its columns'],
    ['one point', '4,7', 'only one point'],
    ['one point many times', 'x,y\n4,7\n4,7', 'only one distinct point'],
    ['a picture', Buffer.from('\x89PNG\r\n\x1a\n\0', 'latin1'), /picture.*A path is/],
    ['a drawing', '<!-- <gpx> --><svg><path d="M0 0"/></svg>', 'picture'],
    ['a picture as .npy', npy([Array(12).fill(1)], { shape: [2, 2, 3] }), 'picture'],
    ['a pickle', npy([[1]], { type: '|O' }), 'not plain'],
    ['.npy cut short', npy(OPEN.map(xy)).subarray(0, 400), 'fewer numbers'],
    ['a compressed file', gzipSync('1,2'), 'Unpack it'],
    ['NMEA', '$GPGGA,101010,4800.000,N,01100.000,E,1\n', 'NMEA'],
    ['YAML', 'waypoints:\n- x: 1\n  y: 2\n', 'YAML'],
    ['a configuration', '{ "lane": { "preset": "race" } }', 'no list of points'],
    ['damaged JSON', '[\n[1, 2],\n[3 4]]', 'line 3: This is not JSON'],
    ['a JSON point with no y', '[{"x":1,"y":2},{"x":3}]', 'point 2: y is empty'],
    ['GPX cut short', gpx(track(OPEN)).slice(0, 900), 'damaged or cut short'],
    ['a damaged GPX point', gpx(track(OPEN)).replace(/(\n<trkpt lat=")4/, '$1l'), 'line 3: The latitude is "l8'],
    ['a damaged KML point', kml('<LineString><coordinates>1,2 1,x 1,3</coordinates></LineString>'), 'The point "1,x"'],
    [
      'a file that defines entities',
      `<!DOCTYPE gpx [<!ENTITY a SYSTEM "${write('other.txt', '1')}">]><gpx>&a;</gpx>`,
      'entities',
    ],
    ['deep JSON', '['.repeat(1e5), 'over 32 deep'],
    ['deep XML', gpx(`${'<a>'.repeat(20_000)}${'</a>'.repeat(20_000)}`), 'over 32 deep'],
    ['too much JSON', `[${'1,'.repeat(1e6)}1]`, 'over 1,000,000 values'],
    ['too much XML', gpx('<a/>'.repeat(300_000)), 'over 120,000 elements'],
    ['too large a tree', `[${' '.repeat(17 * 2 ** 20)}]`, 'limit of 16 MiB'],
  ])('is refused: %s', (_, content, message) => {
    expect(() => read(content)).toThrow(message)
    expect(() => read(content)).toThrow(InputError)
  })
})

it('keeps control characters from a file out of its notes', () => {
  const name = '\x1b[2J\x9b\u202e'
  const { notes } = read(
    collection(
      feature('LineString', OPEN.map(lonLat), { name }),
      feature('LineString', [
        [1, 2],
        [1, 2.0001],
      ]),
    ),
  )
  expect(notes[0]).toMatch(/^[ -~]*longest, "[ -~]+", is taken/)
})

it('gives a sound path or an InputError, however a file is damaged', () => {
  const samples = [
    ...FORMS.map(([, content]) => content),
    table(OPEN, withEdges),
    table(LOOP, (p) => [p.time, p.x, p.y, p.yaw, p.speed]),
  ]
  const splinter = fc.oneof(
    fc.constantFrom(...'[]{}<>"\',:;&\n -', 'null', '1e999', '[]', '{}', '</a>', '"__proto__"'),
    fc.string(),
  )
  const place = fc.oneof(fc.nat(150), fc.nat(5000))
  const edits = fc.array(fc.tuple(place, fc.nat(30), splinter), { minLength: 1, maxLength: 3 })
  const property = fc.property(fc.constantFrom(...samples), edits, (sample, edits) => {
    const edit = (bytes, [at, cut, added]) =>
      Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + cut)])
    expectSound(edits.reduce(edit, Buffer.from(sample)))
  })
  holds(property, Number(process.env.FUZZ_RUNS ?? 1000))
})

it('gives a sound path or an InputError for any JSON and any grid', () => {
  const key = fc.constantFrom(
    'x',
    'y',
    'lat',
    'lon',
    'speed',
    'left',
    'right',
    'type',
    'features',
    'coordinates',
    'toString',
    '__proto__',
  )
  const number = fc.oneof(fc.integer({ min: -3, max: 9 }), fc.double())
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(number, fc.constantFrom(null, 'LineString', 'Point', '')),
      fc.array(tie('value'), { maxLength: 4 }),
      fc.dictionary(key, tie('value')),
    ),
  }))
  const grid = fc
    .integer({ min: 2, max: 8 })
    .chain((width) => fc.array(fc.array(number, { minLength: width, maxLength: width }), { minLength: 1 }))
  holds(
    fc.property(
      fc.oneof(
        value.map(json),
        grid.map((rows) => npy(rows)),
      ),
      expectSound,
    ),
    Number(process.env.FUZZ_RUNS ?? 1000),
  )
})

function expectSound(content) {
  try {
    return checkPath(read(content))
  } catch (error) {
    // Only a refusal names the file.
    if (!(error instanceof InputError && error.message.includes('path.dat'))) throw error
  }
}

it('reads the most points that are allowed within a heap of 128 MB', () => {
  const rows = Array.from({ length: 1e6 }, (_, i) => `${i},${i % 2 ? 0 : 0.01}`)
  const script = `console.log(String(require('./dist/index.cjs').readPath(${json(write('long.csv', rows.join('\n')))}).x.length))`
  expect(
    spawnSync(process.execPath, ['--max-old-space-size=128', '-e', script], { cwd: root, encoding: 'utf8' }).stdout,
  ).toBe('1000000\n')
}, 120_000)
