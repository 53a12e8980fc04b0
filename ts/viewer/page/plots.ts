// The strip charts of the last twenty seconds before the playhead.
import uPlot from 'uplot'
import { DEGREE, MPH } from '../../geometry/units.ts'
import type { Snapshot } from '../api.ts'
import { byId, clockText, colour, font, make, rem, setText } from './dom.ts'
import { LOOK_BACK } from './reel.ts'

type Read = (snapshot: Snapshot) => number | null

interface Chart {
  title: string
  unit: string
  digits: number
  /** The scale covers at least this, so that noise does not look like a swerve. */
  least: [number, number]
  read: Read
  /** A dashed second line. */
  target?: Read
  /** For values whose rare peaks would flatten the rest. */
  isLogarithmic?: boolean
}

const SPEED: Chart = {
  title: 'Speed',
  unit: 'mph, and target',
  digits: 1,
  least: [0, 50],
  read: (at) => at.speed / MPH,
  target: (at) => at.targetSpeed / MPH,
}
const OFFSET: Chart = { title: 'Offset', unit: 'm to the left', digits: 2, least: [-0.5, 0.5], read: (at) => at.offset }
const SOLVE: Chart = {
  title: 'Solve time',
  unit: 'µs',
  digits: 0,
  least: [10, 1000],
  isLogarithmic: true,
  read: (at) => Math.max(1, at.microseconds),
}
const ALONG: Chart = {
  title: 'Acceleration',
  unit: 'm/s² along',
  digits: 1,
  least: [-2, 2],
  read: (at) => at.acceleration,
}
const ACROSS: Chart = { ...ALONG, title: 'Cornering', unit: 'm/s² to the left', read: (at) => at.lateralAcceleration }

/** The highway's car follows a path, so it has neither steering nor throttle. */
const CHARTS: Record<Snapshot['scene'], Chart[]> = {
  lake: [
    SPEED,
    OFFSET,
    {
      title: 'Steering',
      unit: '° to the left',
      digits: 1,
      least: [-2, 2],
      read: (at) => (at.scene === 'lake' ? at.steering / DEGREE : null),
    },
    {
      title: 'Throttle',
      unit: 'below 0 brakes',
      digits: 2,
      least: [-1, 1],
      read: (at) => (at.scene === 'lake' ? at.throttle : null),
    },
    { ...ALONG, unit: 'm/s², and sideways', target: ACROSS.read },
    SOLVE,
  ],
  highway: [
    SPEED,
    OFFSET,
    {
      title: 'Lane',
      unit: 'and target',
      digits: 0,
      least: [0, 2],
      read: (at) => (at.scene === 'highway' ? at.lane : null),
      target: (at) => (at.scene === 'highway' ? at.targetLane : null),
    },
    ALONG,
    ACROSS,
    SOLVE,
  ],
}

/** uPlot's code for such a scale, and an axis with a line at each power of ten. */
const LOGARITHMIC = 3
const DECADES: uPlot.Axis = {
  splits: (_plot, _axis, min, max) =>
    Array.from({ length: Math.round(Math.log10(max / min)) + 1 }, (_, i) => min * 10 ** i),
  filter: (_, ticks) => ticks,
}

export class Plots {
  #shown: { chart: Chart; plot: uPlot; value: HTMLElement }[] = []
  /** What the charts were built for. uPlot fixes fonts and colours when it starts. */
  #layout = ''

  show(snapshots: Snapshot[], now: Snapshot | undefined, time: number): void {
    const scene = now?.scene ?? 'lake'
    const { clientWidth, clientHeight } = byId('plots')
    const layout = [scene, clientWidth, clientHeight, devicePixelRatio, colour('card')].join()
    if (layout !== this.#layout) this.#build(CHARTS[scene])
    this.#layout = layout
    const past = snapshots.filter((one) => one.time <= time && one.time >= time - LOOK_BACK && one.scene === scene)
    const max = Math.max(time, LOOK_BACK)
    for (const { chart, plot, value } of this.#shown) {
      const lines = chart.target ? [chart.target, chart.read] : [chart.read]
      plot.batch(() => {
        plot.setData([past.map((one) => one.time), ...lines.map((read) => past.map(read))], false)
        plot.setScale('x', { min: max - LOOK_BACK, max })
      })
      setText(value, (now && chart.read(now))?.toFixed(chart.digits).replace(/^-(?=[0.]+$)/, '') ?? '–')
    }
  }

  #build(charts: Chart[]): void {
    for (const { plot } of this.#shown) plot.destroy()
    const parts = charts.map((chart) => {
      const [value, box] = [make('b'), make('div', 'plot')]
      return {
        chart,
        value,
        box,
        card: make('div', 'card', make('h2', '', chart.title, make('span', '', chart.unit), value), box),
      }
    })
    byId('plots').replaceChildren(...parts.map(({ card }) => card))
    this.#shown = parts.map(({ chart, value, box }) => ({
      chart,
      value,
      plot: new uPlot(optionsFor(chart, box), [[]], box),
    }))
  }
}

function optionsFor({ least: [low, high], target, digits, isLogarithmic }: Chart, box: HTMLElement): uPlot.Options {
  const unit = rem()
  const axis: uPlot.Axis = {
    stroke: colour('muted'),
    font: font(0.82 * unit),
    grid: { stroke: colour('rule'), width: 1 },
    ticks: { show: false },
    gap: 0.25 * unit,
  }
  const line = (name: string, width: number): uPlot.Series => ({
    stroke: colour(name),
    width: width * unit,
    points: { show: false },
  })
  const range: uPlot.Range.Function = (_, min, max) => {
    const [bottom, top] = [Math.min(low, min ?? low), Math.max(high, max ?? high)]
    if (isLogarithmic) return [10 ** Math.floor(Math.log10(bottom)), 10 ** Math.ceil(Math.log10(top))]
    return [bottom - (top - bottom) / 25, top + (top - bottom) / 25]
  }
  return {
    width: box.clientWidth,
    height: box.clientHeight,
    padding: [0.5 * unit, unit, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { range, ...(isLogarithmic && { distr: LOGARITHMIC }) } },
    axes: [
      {
        ...axis,
        size: 1.4 * unit,
        space: 3 * unit,
        incrs: [5, 10, 20],
        values: (_, ticks) => ticks.map((tick) => clockText(tick, true)),
      },
      {
        ...axis,
        ...(isLogarithmic && DECADES),
        size: 2.8 * unit,
        space: 1.25 * unit,
        values: (_, ticks) => ticks.map((tick) => tickText(tick, digits)),
      },
    ],
    series: [
      {},
      ...(target ? [{ ...line('reference', 0.1), dash: [0.3 * unit, 0.25 * unit] }] : []),
      line('car', 0.14),
    ],
  }
}

function tickText(tick: number, digits: number): string {
  if (digits === 0 && !Number.isInteger(tick)) return ''
  return tick >= 1e6 ? `${tick / 1e6}M` : Math.abs(tick) >= 1000 ? `${tick / 1000}k` : String(tick)
}
