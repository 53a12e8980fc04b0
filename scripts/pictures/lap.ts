// The README's moving picture: a flying lap of `race` at real time, with each plan, as an SVG that needs no script.
import { Curve } from '../../ts/geometry/curve.ts'
import { type Points, toMapFrame } from '../../ts/geometry/frame.ts'
import { wrapAngle } from '../../ts/geometry/scalar.ts'
import { CAR_WIDTH } from '../../ts/geometry/track.ts'
import { DEGREE, MPH } from '../../ts/geometry/units.ts'
import { DEFAULT_EDGE } from '../../ts/sim/lake/circuit.ts'
import { driveLake, LAKESIDE, type LakeStep } from './lake.ts'
import { pathData, short, tag, text, WIDTH, writeSvg } from './svg.ts'

const HEIGHT = 250
/** Where the car is in the picture, in pixels, and the pixels a metre. */
const CAR_AT = { x: 190, y: 135 }
const SCALE = 8
/** Where the small map's centre is, and its pixels a metre. */
const MAP_AT = { x: WIDTH - 84, y: 56 }
const MAP_SCALE = 0.29
/** The camera looks along the mean heading of this many steps before and after. */
const STEADYING = { before: 4, after: 12 }
/** The gauge's length in pixels, and the speed at its end in mph. */
const GAUGE = { length: 120, top: 100 }
const LAP = 3
const ROAD_POINTS = 300

export function makeLap(): void {
  const { steps, lapSeconds } = driveLake({ preset: 'race' }, { laps: LAP + 1 })
  const start = lapSeconds.slice(0, LAP - 1).reduce((sum, seconds) => sum + seconds)
  const [first, last] = [start, start + lapSeconds[LAP - 1]].map((at) => steps.findIndex(({ time }) => time >= at))
  const headings = [0]
  for (const { car } of steps) headings.push((headings.at(-1) ?? 0) + wrapAngle(car.psi - (headings.at(-1) ?? 0)))
  headings.shift()
  const lap = steps.slice(first, last + 1)
  const seconds = steps[last].time - steps[first].time
  const timing = {
    dur: `${short(seconds, 2)}s`,
    repeatCount: 'indefinite',
    keyTimes: lap.map(({ time }) => short((time - steps[first].time) / seconds, 4)).join(';'),
  }
  type Value = (step: LakeStep, index: number) => string | number
  const animate = (attributeName: string, value: Value, type?: string): string => {
    const values = lap.map((step, i) => value(step, first + i)).join(';')
    return tag(type ? 'animateTransform' : 'animate', { attributeName, type, values, ...timing })
  }
  // The first value also stands as the attribute, for a viewer that shows no motion.
  const moved = (type: string, value: Value, ...children: string[]): string =>
    tag('g', { transform: `${type}(${value(lap[0], first)})` }, animate('transform', value, type), ...children)

  const cameraHeading = (index: number): number =>
    headings.slice(index - STEADYING.before, index + STEADYING.after).reduce((sum, psi) => sum + psi) /
    (STEADYING.before + STEADYING.after)
  const place: Value = ({ car }) => `${short(car.x, 2)} ${short(car.y, 2)}`
  const plan: Value = ({ command, car }) => pathData(toMapFrame(command.plan, car))
  const gauge: Value = ({ car }) => short((GAUGE.length * car.speed) / MPH / GAUGE.top)
  const road = new Curve(LAKESIDE, true)
  const centre = Array.from({ length: ROAD_POINTS }, (_, i) => road.at((i * road.length) / ROAD_POINTS))
  const loop = `${pathData({ x: centre.map(({ x }) => x), y: centre.map(({ y }) => y) }, 2)}z`
  const roadWidth = 2 * DEFAULT_EDGE + CAR_WIDTH
  const dots = { 'marker-start': 'url(#dot)', 'marker-mid': 'url(#dot)', 'marker-end': 'url(#dot)' }
  const world = [
    tag('path', { d: GRID, stroke: 'grid', 'stroke-width': 0.15 }),
    tag('path', { d: loop, stroke: 'paint', 'stroke-width': roadWidth + 0.5 }),
    tag('path', { d: loop, stroke: 'asphalt', 'stroke-width': roadWidth }),
    tag('path', { d: loop, stroke: 'paint', 'stroke-width': 0.15, 'stroke-dasharray': '3 5' }),
    tag('path', { d: plan(lap[0], first), stroke: 'plan', 'stroke-width': 0.4, ...dots }, animate('d', plan)),
    moved(
      'translate',
      place,
      moved('rotate', (_, i) => short(headings[i] / DEGREE), CAR),
    ),
  ]
  const middle = middleOf(LAKESIDE)
  writeSvg('lap.svg', 'A car laps a circuit, with its plan drawn ahead of it at every step', HEIGHT, [
    DEFINITIONS,
    tag('rect', { width: WIDTH, height: HEIGHT, fill: 'ground' }),
    tag(
      'g',
      { transform: `translate(${CAR_AT.x} ${CAR_AT.y}) scale(${SCALE} ${-SCALE})` },
      moved(
        'rotate',
        (_, i) => short(-cameraHeading(i) / DEGREE, 2),
        moved('translate', ({ car }) => `${short(-car.x, 2)} ${short(-car.y, 2)}`, ...world),
      ),
    ),
    card(MAP_AT.x - 74, 10, 148, 92),
    tag(
      'g',
      {
        transform: `translate(${MAP_AT.x} ${MAP_AT.y}) scale(${MAP_SCALE} ${-MAP_SCALE}) translate(${-middle.x} ${-middle.y})`,
      },
      tag('path', { d: loop, stroke: 'paint', 'stroke-width': 8 }),
      moved('translate', place, tag('circle', { r: 17, fill: 'car' })),
    ),
    card(10, 10, GAUGE.length + 24, 44),
    text(22, 29, '0'),
    text(22 + GAUGE.length, 29, `${GAUGE.top} mph`, { 'text-anchor': 'end' }),
    tag('rect', { x: 22, y: 36, width: GAUGE.length, height: 8, rx: 4, fill: 'rule' }),
    tag('rect', { x: 22, y: 36, width: gauge(lap[0], first), height: 8, rx: 4, fill: 'car' }, animate('width', gauge)),
    card(10, HEIGHT - 38, 274, 28),
    tag('path', { d: `M22 ${HEIGHT - 24}h18`, stroke: 'plan', 'stroke-width': 3 }),
    text(48, HEIGHT - 20, 'the plan, made anew at each step', { fill: 'text' }),
  ])
}

const card = (x: number, y: number, width: number, height: number): string =>
  tag('rect', { x, y, width, height, rx: 7, fill: 'card', opacity: 0.9 })

function middleOf(points: Points): { x: number; y: number } {
  const [x, y] = [points.x, points.y].map((values) => Math.round((Math.min(...values) + Math.max(...values)) / 2))
  return { x, y }
}

/** Lines 10 m apart, over the whole lake. */
const GRID = Array.from({ length: 80 }, (_, i) => 10 * i - 200)
  .map((at) => `M${at} -200v800M-200 ${at}h800`)
  .join('')

const CAR = [
  tag('rect', { x: -2.25, y: -1.1, width: 4.5, height: 2.2, rx: 0.7, fill: 'car' }),
  tag('rect', { x: 0.35, y: -0.85, width: 0.8, height: 1.7, rx: 0.3, fill: 'page', opacity: 0.7 }),
  tag('rect', { x: -1.65, y: -0.8, width: 0.45, height: 1.6, rx: 0.2, fill: 'page', opacity: 0.7 }),
].join('')

const DEFINITIONS = tag(
  'defs',
  {},
  tag(
    'marker',
    { id: 'dot', markerUnits: 'userSpaceOnUse', overflow: 'visible' },
    tag('circle', { r: 0.48, fill: 'plan' }),
  ),
)
