// How every plot looks. uPlot fixes fonts and colours when it starts, so a plot is built anew when `layoutOf` changes.
import type uPlot from 'uplot'
import type { Chart } from './charts.ts'
import { colour, font, rem } from './dom.ts'

/** uPlot's code for such a scale, and an axis with a line at each power of ten. */
const LOGARITHMIC = 3
const DECADES: uPlot.Axis = {
  splits: (_plot, _axis, min, max) =>
    Array.from({ length: Math.round(Math.log10(max / min)) + 1 }, (_, i) => min * 10 ** i),
  filter: (_, ticks) => ticks,
}
/** Points further apart than this, in rem, are drawn as dots too. */
const DOT_SPACING = 0.55

export const layoutOf = ({ clientWidth, clientHeight }: HTMLElement): string =>
  [clientWidth, clientHeight, devicePixelRatio, colour('card')].join()

/** `width` is in rem. */
export const line = (name: string, width: number): uPlot.Series => ({
  stroke: colour(name),
  width: width * rem(),
  points: { show: false },
})

export const dottedLine = (name: string, width: number): uPlot.Series => ({
  ...line(name, width),
  points: { size: 0.36 * rem(), space: DOT_SPACING * rem(), fill: colour(name), width: 0 },
})

export function plotOptions(
  { least: [low, high], digits, isLogarithmic }: Chart,
  box: HTMLElement,
  timeAxis: uPlot.Axis,
  series: uPlot.Series[],
): uPlot.Options {
  const unit = rem()
  const axis: uPlot.Axis = {
    stroke: colour('muted'),
    font: font(0.82 * unit),
    grid: { stroke: colour('rule'), width: 1 },
    ticks: { show: false },
    gap: 0.25 * unit,
  }
  const range: uPlot.Range.Function = (_, min, max) => {
    const [bottom, top] = [Math.min(low, min ?? low), Math.max(high, max ?? high)]
    if (isLogarithmic) return [10 ** Math.floor(Math.log10(bottom)), 10 ** Math.ceil(Math.log10(top))]
    const margin = (top - bottom) / 12 || 1
    return [bottom - margin, top + margin]
  }
  return {
    width: box.clientWidth,
    height: box.clientHeight,
    padding: [0.45 * unit, unit, 0, 0],
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { range, ...(isLogarithmic && { distr: LOGARITHMIC }) } },
    axes: [
      { ...axis, size: 1.4 * unit, ...timeAxis },
      {
        ...axis,
        ...(isLogarithmic && DECADES),
        size: 2.8 * unit,
        space: 1.2 * unit,
        values: (_, ticks) => ticks.map((tick) => tickText(tick, digits)),
      },
    ],
    series: [{}, ...series],
  }
}

function tickText(tick: number, digits: number): string {
  if (digits === 0 && !Number.isInteger(tick)) return ''
  return tick >= 1e6 ? `${tick / 1e6}M` : Math.abs(tick) >= 1000 ? `${tick / 1000}k` : String(tick)
}

/** Fills a stretch of time from top to bottom, at least `least` CSS pixels wide. For a plot's draw hooks. */
export function shade(plot: uPlot, from: number, to: number, name: string, alpha: number, least: number): void {
  const { ctx, bbox } = plot
  const [left, right] = [from, to].map((time) => plot.valToPos(time, 'x', true))
  const width = Math.max(right - left, least * devicePixelRatio)
  ctx.save()
  ctx.beginPath()
  ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height)
  ctx.clip()
  Object.assign(ctx, { fillStyle: colour(name), globalAlpha: alpha })
  ctx.fillRect((left + right - width) / 2, bbox.top, width, bbox.height)
  ctx.restore()
}
