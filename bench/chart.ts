// The medians as an SVG dot chart. The scale is logarithmic, on which a bar's length would mean nothing.

export interface Result {
  name: string
  steps: number
  /** In µs. */
  median: number
  p99: number
  iterations: number
  /** The most by which a cost exceeds Ipopt's, as a share of it. */
  gap: number
}

const [WIDTH, LEFT, RIGHT, TOP, ROW] = [760, 150, 700, 48, 22]
const DECADES = [1, 10, 100, 1000, 10_000]
const RIVALS = ['FATROP', 'Ipopt']

const xOf = (microseconds: number): string =>
  (LEFT + ((RIGHT - LEFT) * Math.log10(microseconds)) / (DECADES.length - 1)).toFixed(1)

const text = (x: number | string, y: number, content: string, more = ''): string =>
  `<text x="${x}" y="${y}" ${more}>${content}</text>`

export function drawChart(results: Result[]): string {
  const horizons = [...new Set(results.map(({ steps }) => steps))]
  const bottom = TOP + ROW * (results.length + horizons.length - 1)
  const grid = DECADES.flatMap((tick) => [
    `<path d="M${xOf(tick)} ${TOP - 12}V${bottom}" stroke="#ddd"/>`,
    text(xOf(tick), bottom + 16, `${tick.toLocaleString('en')} µs`, 'text-anchor="middle" fill="#666"'),
  ])
  const rows = results.flatMap(({ name, steps, median }, i) => {
    const y = TOP + ROW * (i + horizons.indexOf(steps))
    const label = Number(median.toPrecision(median < 100 ? 2 : 3)).toLocaleString('en')
    return [
      results[i - 1]?.steps === steps ? '' : text(12, y + 4, `N = ${steps}`, 'font-weight="bold"'),
      text(LEFT - 14, y + 4, name, 'text-anchor="end"'),
      `<circle cx="${xOf(median)}" cy="${y}" r="6" fill="${RIVALS.includes(name) ? '#888' : '#0b6bcb'}"/>`,
      text(xOf(median), y + 4, label, 'dx="11"'),
    ]
  })
  const height = bottom + 28
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${height}" font-family="sans-serif" font-size="13">`,
    `<rect width="${WIDTH}" height="${height}" fill="#fff"/>`,
    text(12, 20, 'Median time of a cold solve (Roadhold in blue; further left is faster)', 'font-weight="bold"'),
    ...grid,
    ...rows.filter(Boolean),
    '</svg>\n',
  ].join('\n')
}
