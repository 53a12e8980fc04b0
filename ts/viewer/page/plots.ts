// The strip charts. They share one window of time, and each gives its values at the moment that the page shows.
import uPlot from 'uplot'
import type { Mark, Sample, SceneName } from '../api.ts'
import { CHARTS, type Chart, type Quantity, STEERED_HIGHWAY, textIn, valueIn } from './charts.ts'
import { byId, clockText, make, rem, setText } from './dom.ts'
import { dottedLine, layoutOf, line, plotOptions, shade } from './plot-style.ts'
import type { Frame, Reel } from './reel.ts'
import type { TimeWindow } from './time-window.ts'

const MARK_COLOURS: Record<Mark['type'], string> = {
  incident: 'danger',
  difference: 'reference',
  change: 'prediction',
  connection: 'muted',
  lap: 'muted',
}

interface Shown {
  chart: Chart
  plot: uPlot
  values: Record<'own' | 'second' | 'ghost', HTMLElement>
}

export class Plots {
  readonly #root = byId('plots')
  readonly #window: TimeWindow
  readonly #reel: Reel
  #shown: Shown[] = []
  #marks: Mark[] = []
  #layout = ''
  #content = ''

  constructor(window: TimeWindow, reel: Reel) {
    this.#window = window
    this.#reel = reel
  }

  setMarks(marks: Mark[]): void {
    this.#marks = marks
    this.#content = ''
  }

  show(now: Frame | undefined, scene: SceneName, playhead: number): void {
    const isSteered = scene === 'highway' && now?.steering !== undefined
    const layout = [scene, isSteered, layoutOf(this.#root)].join()
    if (layout !== this.#layout) this.#build(isSteered ? STEERED_HIGHWAY : CHARTS[scene])
    this.#layout = layout
    const { from, to, hover } = this.#window
    const content = [layout, from, to, this.#reel.version].join()
    if (content !== this.#content) this.#plot(scene)
    this.#content = content

    const place = (time: number | undefined): string => (time === undefined ? '-1' : String(this.#window.shareOf(time)))
    this.#root.style.setProperty('--playhead', place(playhead))
    this.#root.style.setProperty('--hover', place(hover))
    for (const { chart, values } of this.#shown) {
      const ghost = now?.ghost?.here
      setText(values.own, textIn(chart, now?.[chart.quantity]))
      setText(values.second, chart.second ? `${chart.second.name} ${textIn(chart, now?.[chart.second.quantity])}` : '')
      setText(values.ghost, ghost ? `ghost ${textIn(chart, ghost[chart.quantity])}` : '')
    }
  }

  #plot(scene: SceneName): void {
    const { from, to } = this.#window
    const reel = this.#reel
    const frames = reel.frames.slice(reel.indexAt(from), reel.indexAt(to) + 2).filter((one) => one.scene === scene)
    const ghosts = frames.map(({ ghost }) => ghost?.here)
    for (const { chart, plot } of this.#shown) {
      const series = (samples: (Sample | undefined)[], quantity: Quantity | undefined): (number | null)[] =>
        samples.map((sample) => valueIn(chart, quantity && sample?.[quantity]))
      const lines = [
        series(ghosts, chart.quantity),
        series(frames, chart.second?.quantity),
        series(frames, chart.quantity),
      ]
      plot.batch(() => {
        plot.setData([frames.map(({ time }) => time), ...lines], false)
        plot.setScale('x', { min: from, max: to })
      })
    }
  }

  #build(charts: Chart[]): void {
    for (const { plot } of this.#shown) plot.destroy()
    const parts = charts.map((chart) => {
      const values = { own: make('b', 'own'), second: make('span', 'second'), ghost: make('span', 'ghost') }
      const box = make('div', 'plot')
      const heading = make('h2', '', chart.title, make('span', '', chart.unit), values.own)
      const card = make('div', 'card', heading, make('p', 'values', values.second, values.ghost), box)
      return { chart, values, box, card }
    })
    this.#root.replaceChildren(...parts.map(({ card }) => card))
    this.#shown = parts.map(({ chart, values, box }) => ({ chart, values, plot: this.#makePlot(chart, box) }))
  }

  #makePlot(chart: Chart, box: HTMLElement): uPlot {
    const timeAxis: uPlot.Axis = {
      space: 3.6 * rem(),
      incrs: [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60],
      values: (_plot, ticks, _axis, _space, step) => ticks.map((tick) => clockText(tick, step >= 1)),
    }
    const dashed = { ...line('reference', 0.1), dash: [0.3 * rem(), 0.25 * rem()] }
    const series = [{ ...line('ghost', 0.13), alpha: 0.45 }, dashed, dottedLine('car', 0.14)]
    const drawMarks = (plot: uPlot): void => {
      for (const { type, time } of this.#marks) shade(plot, time, time, MARK_COLOURS[type], 0.7, 1.5)
    }
    const options = { ...plotOptions(chart, box, timeAxis, series), hooks: { drawAxes: [drawMarks] } }
    const plot = new uPlot(options, [[], [], [], []], box)
    plot.over.append(make('i', 'selection'), make('i', 'playhead'), make('i', 'hover'))
    return plot
  }
}
