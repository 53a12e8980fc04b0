// The plan over its horizon: the steering and the speed at each step, and the limits that bind.
import uPlot from 'uplot'
import type { Binding, Horizon, SceneName } from '../api.ts'
import { ACROSS, CHARTS, type Chart, STEERING, valueIn } from './charts.ts'
import { byId, make, rem, setText } from './dom.ts'
import { dottedLine, layoutOf, plotOptions, shade } from './plot-style.ts'

/** The speed's scale covers at least this much to each side of the plan's first, in the chart's unit. */
const SPEED_REACH: Record<SceneName, number> = { lake: 1, highway: 1, path: 0.1 }

export class HorizonPanel {
  readonly #root = byId('horizon-plots')
  #plots: { chart: Chart; plot: uPlot }[] = []
  #layout = ''
  #horizon: Horizon | undefined
  #scene: SceneName = 'lake'

  show(horizon: Horizon | undefined, scene: SceneName): void {
    const turning = horizon?.lateralAcceleration ? ACROSS : STEERING
    const layout = [scene, turning.title, layoutOf(this.#root)].join()
    if (layout === this.#layout && horizon === this.#horizon) return
    this.#horizon = horizon
    this.#scene = scene
    if (layout !== this.#layout) this.#build([turning, CHARTS[scene][0]])
    this.#layout = layout

    const { start = 0, dt = 0, steps = [], binding } = horizon ?? {}
    const times = steps.map((step) => start + step * dt)
    const end = times.at(-1) ?? 1
    const lists = [horizon?.steering ?? horizon?.lateralAcceleration, horizon?.speed]
    this.#plots.forEach(({ chart, plot }, i) => {
      plot.batch(() => {
        plot.setData([times, times.map((_, k) => valueIn(chart, lists[i]?.[k]))], false)
        plot.setScale('x', { min: 0, max: end })
      })
    })
    const length = binding ? `${(steps.at(-1) ?? 0) + 1} steps, ` : ''
    setText(byId('horizon-length'), steps.length > 0 ? `${length}to ${end.toFixed(2)} s ahead` : '')
    const list = byId('binding')
    list.classList.toggle('binds', Boolean(binding?.length))
    setText(list, binding ? describe(binding) : '')
    list.title = list.textContent ?? ''
  }

  #build(charts: Chart[]): void {
    for (const { plot } of this.#plots) plot.destroy()
    const boxes = charts.map(() => make('div', 'plot'))
    this.#root.replaceChildren(
      ...charts.map(({ title, unit }, i) => make('div', '', make('h3', '', title, make('span', '', unit)), boxes[i])),
    )
    this.#plots = charts.map((chart, i) => {
      // A control is held from one step to the next.
      const paths = chart === STEERING ? uPlot.paths.stepped?.({ align: 1 }) : undefined
      const series = { ...dottedLine('plan', 0.14), ...(paths && { paths }) }
      const timeAxis: uPlot.Axis = { space: 3 * rem(), values: (_, ticks) => ticks.map((tick) => `${tick} s`) }
      const options = plotOptions(chart, boxes[i], timeAxis, [series])
      if (chart.quantity === 'speed') options.scales = { ...options.scales, y: { range: this.#speedRange } }
      options.hooks = { drawAxes: [(plot) => this.#shadeBinding(plot)] }
      return { chart, plot: new uPlot(options, [[], []], boxes[i]) }
    })
  }

  readonly #speedRange: uPlot.Range.Function = (_, min, max) => {
    const reach = Math.max(SPEED_REACH[this.#scene], 0.55 * ((max ?? 0) - (min ?? 0)))
    const middle = ((min ?? 0) + (max ?? 0)) / 2
    return [middle - reach, middle + reach]
  }

  #shadeBinding(plot: uPlot): void {
    const { start = 0, dt = 0, binding = [] } = this.#horizon ?? {}
    for (const { first, last } of binding)
      shade(plot, start + (first - 0.5) * dt, start + (last + 0.5) * dt, 'reference', 0.16, 2)
  }
}

function describe(binding: Binding[]): string {
  if (binding.length === 0) return 'No limit binds.'
  const steps = new Map<string, string[]>()
  for (const { limit, first, last } of binding)
    steps.set(limit, [...(steps.get(limit) ?? []), first === last ? `${first}` : `${first}–${last}`])
  const phrases = [...steps].map(
    ([limit, list]) => `${limit}, step${/\D/.test(list.join()) ? 's' : ''} ${list.join(', ')}`,
  )
  return `At the limit: ${phrases.join('; ')}`
}
