import { describe, expect, it } from 'vitest'
import { readPath } from '../../ts/index.ts'
import { scratchFolder } from '../support/files.ts'
import { beside, expectPath, LOOP, OPEN, onEarth, quaternion, table, trace } from './paths.ts'

const { write } = scratchFolder()
const read = (content, options) => readPath(write('path.csv', content), options)
const xy = ({ x, y }) => [x, y]
const degrees = (angle) => (angle * 180) / Math.PI
const stamp = ({ time }) => new Date(1.7e12 + 1000 * time).toISOString()
const ODOMETRY = ['x', 'y', 'z']
  .map((axis) => `field.pose.pose.position.${axis}`)
  .concat(
    ['x', 'y', 'z', 'w'].map((axis) => `field.pose.pose.orientation.${axis}`),
    Array.from({ length: 36 }, (_, i) => `field.pose.covariance${i}`),
    ['linear.x', 'linear.y', 'angular.z'].map((name) => `field.twist.twist.${name}`),
  )

// biome-ignore format: one form a row is easier to compare
const FORMS = [
  ['Autoware, in km/h', 'x,y,z,yaw,velocity,Change Flag', (p) => [p.x, p.y, p.z, p.yaw, 3.6 * p.speed, 0], 'speed'],
  ['Autoware Mini, in m/s', 'x,y,z,yaw,velocity,change_flag', (p) => [p.x, p.y, p.z, degrees(p.yaw), p.speed, 0], 'speed'],
  ['Autoware with quaternions', 'x,y,z,x_quat,y_quat,z_quat,w_quat,speed', (p) => [p.x, p.y, 0, ...quaternion(p), p.speed], 'speed'],
  ['Apollo', 'x,y,z,speed,acceleration,curvature,time,theta,gear,s', (p) => [p.x, p.y, p.z, p.speed, 0, p.kappa, p.time, p.yaw, 1, p.s], 'speed'],
  ['rostopic echo', `%time,field.header.frame_id,${ODOMETRY}`, (p) => [1.7e18 + 1e9 * p.time, 'odom', p.x, p.y, 0, ...quaternion(p), ...Array(36).fill(0), p.speed, 0, 0.1], 'speed'],
  ['EuRoC', '#timestamp, p_RS_R_x [m], p_RS_R_y [m], q_RS_x [], v_RS_R_x [m s^-1], v_RS_R_y [m s^-1]', (p) => [p.time, p.x, p.y, 0, p.speed * Math.cos(p.yaw), p.speed * Math.sin(p.yaw)], 'speed'],
  ["TUM's local planner", '# x_ref_m, y_ref_m, width_right_m, width_left_m, x_normvec_m, y_normvec_m, vx_racetraj_mps', (p) => [p.x, p.y, p.right, p.left, 0, 1, p.speed], 'speed widths'],
  ['Formula Student', 'x,y,right_width,left_width', (p) => [p.x, p.y, p.right, p.left], 'widths'],
  ['two named edges', 'left_x,left_y,center_x,center_y,right_x,right_y', (p) => [...beside(p, p.left), p.x, p.y, ...beside(p, -p.right)], 'widths'],
  ['feet and knots', 'Northing (ft),Easting (ft),Speed (kn)', (p) => [p.y / 0.3048, p.x / 0.3048, (p.speed * 3600) / 1852], 'speed'],
  ['a row of units', 'Time,PosX,PosY,Speed\ns,mm,mm,mph', (p) => [p.i, 1000 * p.x, 1000 * p.y, p.speed / 0.44704], 'speed'],
  ['units in the cells', 'x,y,speed', (p) => [`${p.x.toFixed(3)} m`, `${p.y.toFixed(3)} m`, `${(3.6 * p.speed).toFixed(3)} km/h`], 'speed'],
  ['hemispheres', 'lat,lon', (p) => onEarth(p, [-33, -70]).map((value, i) => `${(-value).toFixed(9)}° ${'SW'[i]}`), 'degrees'],
  ['widths that were left empty', 'x,y,right,left\nnan,nan,,', (p) => [p.x, p.y, '', ''], ''],
  ['a race line that went through Excel', '# 7f-01;;;\n# s_m; x_m; y_m; vx_mps', (p) => [[p.s, p.x, p.y, p.speed].join(';')], 'speed'],
  ['a header that wraps', '"X\n(cm)","Y\n(cm)",Note', (p) => [100 * p.x, 100 * p.y, '"slow, then\nfast"'], ''],
  ['km/h that only the times show', 't,x,y,v', (p) => [p.time, p.x, p.y, 3.6 * p.speed], 'speed'],
  ['a GPS logger', 'time,lat,lon,elevation,accuracy,speed,provider,hdop', (p) => [stamp(p), ...onEarth(p), 520, 3, p.speed, 'gps', ''], 'degrees speed'],
  ['a lap timer', 'Session,Morning\nRate,20\nTime,GPS Latitude,GPS Longitude,Lat. acc,GPS Speed (km/h)', (p) => [p.time, ...onEarth(p), 0.1, 3.6 * p.speed], 'degrees speed'],
  ['whole degrees times 10⁷', 'lat,lon', (p) => onEarth(p, [70, 20]).map((value) => Math.round(value * 1e7)), undefined],
  ['degrees called X and Y', 'X,Y,name', (p) => [...onEarth(p).reverse(), 'a'], 'degrees'],
  ['names that mean nothing here', 'a,b', xy, ''],
  ["pandas' numbers for names", ',0,1', (p) => [p.i, p.x, p.y], ''],
  ["R's row names", '"x","y"', (p) => [`"${p.i + 1}"`, p.x, p.y], ''],
  ['a count first', '60', xy, ''],
  ["F1TENTH's logger", '', (p) => [p.x, p.y, p.yaw, p.speed], 'speed'],
  ['half a quaternion', '', (p) => [p.x, p.y, ...quaternion(p).slice(2)], ''],
  ['a compass heading', '', (p) => [p.x, p.y, 20, (450 - degrees(p.yaw)) % 360], ''],
  ['z and yaw', '', (p) => [p.x, p.y, p.z, p.yaw], ''],
  ['z of 0 and a speed', '', (p) => [p.x, p.y, 0, p.speed], 'speed'],
  ['widths', '', (p) => [p.x, p.y, p.right, p.left], 'widths'],
  ['a race line', '', (p) => [p.s, p.x, p.y, p.yaw - Math.PI / 2, p.kappa, p.speed, 0.1], 'speed'],
  ["Udacity's map", '', (p) => [p.x, p.y, p.s, Math.sin(p.yaw), -Math.cos(p.yaw)], ''],
  ['a time first', '', (p) => [p.i / 10, p.x, p.y], ''],
  ['a number, a time and a pose', '', (p) => [p.i, 1.7e9 + p.time, p.x, p.y, p.z, ...quaternion(p)], ''],
  ['a speed first', '', (p) => [p.speed, p.x, p.y, p.yaw], ''],
  ['a label and a date first', '', (p) => [`P${p.i}`, stamp(p), p.x, p.y], ''],
  ['a centre between its edges', '', (p) => [...beside(p, -p.right), p.x, p.y, ...beside(p, p.left)], 'widths'],
  ['degrees in Virginia', '', (p) => onEarth(p, [38.9, -77.1]), 'degrees'],
  ['degrees in Japan, longitude first', '', (p) => [p.i, ...onEarth(p, [35.4, 138.9]).reverse(), 550], 'degrees'],
]

describe.each([
  ['an open path', OPEN],
  ['a loop', LOOP],
])('%s', (_, points) => {
  it.each(FORMS)('is read from %s', (_, header, cellsOf, has) => {
    const path = read(`${header}\n${table(points, cellsOf)}`)
    if (has === undefined) expect(path.x[30]).toBeCloseTo(points[30].x - points[0].x, 1)
    else expectPath(path, points, has)
  })
})

describe('a guess', () => {
  it('is noted for each column', () => {
    expect(read(table(OPEN, (p) => [p.i, p.x, p.y, p.z, p.yaw, p.s])).notes).toEqual([
      'Columns 2 and 3 are taken for x and y.',
      'Column 1 counts the rows.',
      "Column 5 matches the path's heading.",
      'Column 6 matches the distance along the path.',
      'Column 4 is passed over. Name a speed or a width with --columns.',
      expect.stringMatching(/open path\. If it is a loop, add --closed/),
    ])
  })

  it('is not made where the file says it all', () => {
    expect(read(`x,y,speed_mps\n${table([...LOOP, LOOP[0]], (p) => [p.x, p.y, p.speed])}`).notes).toEqual([])
  })

  it.each([
    ['degrees in Europe', (p) => onEarth(p), '', 'lat,lon', 'lon,lat', 'degrees'],
    ['widths, or a height and a speed', (p) => [p.x, p.y, p.z, p.speed], '', 'x,y,z,speed', 'x,y,right,left', 'speed'],
    ['a ground that may be the x–z plane', (p) => [p.x, p.z, p.y], 'x,y,z', 'x,_,y', 'x,y', ''],
    ['KITTI', (p) => [0, 0, 1, p.x, 0, 1, 0, p.z, -1, 0, 0, p.y], '', 'x=4,y=12', 'x=4,y=8', ''],
    ['two positions', (p) => [p.x, p.y, p.i, p.z], 'odom_x,odom_y,truth_x,truth_y', 'x=1,y=2', '"truth_x"', ''],
  ])('is refused for %s, and the flag that it names settles it', (_, cellsOf, header, right, other, has) => {
    const content = `${header}\n${table(OPEN, cellsOf)}`
    expect(() => read(content)).toThrow(`--columns ${right}`)
    expect(() => read(content)).toThrow(other)
    expectPath(read(content, { columns: right }), OPEN, has)
  })

  it('keeps a rising x', () => {
    const road = trace({ gap: 7, start: [3, 2, 0], bend: (share) => 0.004 * Math.cos(7 * share) })
    for (const third of [() => 0, (p) => p.z, (p) => p.yaw, (p) => p.s]) {
      expectPath(read(table(road, (p) => [p.x, p.y, third(p)])), road)
    }
    expectPath(read(table(road, (p) => [p.x, p.y, p.right, p.left])), road, 'widths')
  })
})

describe('the options', () => {
  it('pick columns by name, with a unit', () => {
    const content = `a,b,c\n${table(OPEN, (p) => [p.speed / 0.44704, p.y, p.x])}`
    expectPath(read(content, { columns: ['x=C', 'y=b', 'speed_mph=a'] }), OPEN, 'speed')
  })

  it('scale positions and widths, but not speeds', () => {
    const content = `x_px,y_px,left,right,v\n${table(LOOP, (p) => [20 * p.x, 20 * p.y, 20 * p.left, 20 * p.right, p.speed])}`
    expect(() => read(content)).toThrow('in pixels. Give the metres in a pixel with --scale')
    expectPath(read(content, { scale: 0.05 }), LOOP, 'speed widths')
  })

  it('open a loop, and close a lap that runs on past its start', () => {
    expect(read(table(LOOP, xy), { closed: false }).closed).toBe(false)
    const longer = table([...LOOP, ...LOOP.slice(0, 12)], xy)
    expect(read(longer)).toMatchObject({ closed: false, x: { length: 72 } })
    expectPath(read(longer, { closed: true }), LOOP)
  })

  it.each([
    [{ columns: 'x,y,sped' }, 'columns has "sped"'],
    [{ columns: 'x,x' }, 'names x twice'],
    [{ columns: 'x,speed' }, 'must name x and y'],
    [{ columns: 'x=1,y=7' }, 'It has no column 7'],
    [{ scale: 0 }, 'scale must be a number from'],
    [{ close: true }, 'Did you mean "closed"?'],
  ])('are checked: %j', (options, message) => {
    expect(() => read(table(OPEN, xy), options)).toThrow(message)
  })
})

describe('a loop', () => {
  it.each([
    ['a square', '0,0 9,0 9,9 0,9', true],
    ['a rectangle that starts on its short side', '0,0 0,20 100,20 100,0', true],
    ['a triangle whose first point comes again', '0,0 9,0 5,8 0,0', true],
    ['three points', '0,0 9,0 5,8', false],
    ['a half circle', '10,0 5,8.7 -5,8.7 -10,0', false],
    ['a long straight and a hook', '0,0 100,0 104,2 105,6', false],
    ['out and back', '0,0 10,0 20,0 30,2 20,1 10,0.5 0,0', false],
  ])('is told from an open path: %s', (_, points, closed) => {
    expect(read(points.replaceAll(' ', '\n')).closed).toBe(closed)
  })
})

describe('a log', () => {
  it("has Autoware's speeds from its second row on", () => {
    const path = read(table(OPEN, (p) => [p.x, p.y, p.z, p.yaw, ...(p.i > 0 ? [18] : [])]))
    expect(path.speed).toEqual(Array(60).fill(5))
  })

  it('may end in the middle of a line, and says so', () => {
    const path = read(`${table(OPEN, (p) => [p.x, p.y, p.yaw])}12.5,4`)
    expectPath(path, OPEN)
    expect(path.notes[0]).toMatch('middle of line 61')
  })

  it('may start with no fix', () => {
    const path = read(`lat,lon,speed_mps\n0,0,0\n,,0.0\n${table(OPEN, (p) => [...onEarth(p), p.speed])}`)
    expectPath(path, OPEN, 'degrees speed')
    expect(path.notes[0]).toMatch('no position are passed over: 2')
  })

  it('may cross the date line', () => {
    const across = (p) => onEarth(p, [-17, 179.9997]).map((value) => (value > 180 ? value - 360 : value))
    expectPath(read(`lat,lon\n${table(OPEN, across)}`), OPEN, 'degrees')
  })

  it('keeps the sign of a speed backwards, and drops speeds that are all 0', () => {
    expect(read('x,y,v_mps\n0,0,2\n5,0,-1\n2,1,0').speed).toEqual([2, -1, 0])
    expect(read('x,y,v_mps\n0,0,0\n5,0,0').speed).toBeUndefined()
  })

  it('reads the same across the pieces in which a long file is decoded', () => {
    const long = trace({ count: 6000, gap: 0.1 })
    const content = `x,y,note\r\n${table(long, (p) => [p.x, p.y, '"é\né"']).replaceAll('\n', '\r\n')}`
    expectPath(read(content), long)
    expect(() => read(`${content}1,two,3`)).toThrow('line 12002: y is "two"')
  })
})
