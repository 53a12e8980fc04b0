// A picture of the manual: an SVG in the viewer's colours, light or dark as the reader's screen is.
import { readFileSync, writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import type { Points } from '../../ts/geometry/frame.ts'

export const WIDTH = 760

export const picturePath = (name: string): string =>
  fileURLToPath(new URL(`../../docs/pictures/${name}`, import.meta.url))

const sheet = readFileSync(new URL('../../ts/viewer/page/page.css', import.meta.url), 'utf8')
const [dark, light] = [...sheet.matchAll(/^:root(?:\.light)? \{([^}]*)/gm)].map(([, rules]) =>
  (rules.match(/--[\w-]+: #\w+;/g) ?? []).join(''),
)
const STYLE =
  `svg{${light}font:13px system-ui,"Segoe UI","Liberation Sans",sans-serif}` +
  `@media(prefers-color-scheme:dark){svg{${dark}}}`

type Attributes = Record<string, string | number | undefined>

export const short = (value: number, digits = 1): number => Number(value.toFixed(digits))
const escaped = (text: string): string => text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`)

/** `fill` and `stroke` name a colour of the viewer. */
export function tag(name: string, { fill, stroke, ...attributes }: Attributes, ...children: string[]): string {
  const style = [fill && `fill:var(--${fill})`, stroke && `${fill ? '' : 'fill:none;'}stroke:var(--${stroke})`]
  const written = Object.entries({ ...attributes, style: style.filter(Boolean).join(';') || undefined })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${typeof value === 'number' ? short(value, 2) : escaped(String(value))}"`)
  return `<${name}${written.join('')}${children.length > 0 ? `>${children.join('')}</${name}>` : '/>'}`
}

export const text = (x: number, y: number, words: string, attributes: Attributes = {}): string =>
  tag('text', { x, y, fill: 'muted', ...attributes }, escaped(words))

export const pathData = ({ x, y }: Points, digits = 1): string =>
  `M${x.map((_, i) => `${short(x[i], digits)} ${short(y[i], digits)}`).join(' ')}`

export function writeSvg(name: string, title: string, height: number, parts: string[]): void {
  const frame = { width: WIDTH, height, rx: 10 }
  const svg = tag(
    'svg',
    { xmlns: 'http://www.w3.org/2000/svg', viewBox: `0 0 ${WIDTH} ${height}`, width: WIDTH, height, role: 'img' },
    tag('title', {}, escaped(title)),
    tag('style', {}, STYLE),
    tag('clipPath', { id: 'frame' }, tag('rect', frame)),
    tag('rect', { ...frame, fill: 'card' }),
    tag('g', { 'clip-path': 'url(#frame)', 'stroke-linejoin': 'round', 'stroke-linecap': 'round' }, ...parts),
    tag('rect', { x: 0.5, y: 0.5, width: WIDTH - 1, height: height - 1, rx: 10, stroke: 'rule' }),
  )
  writeFileSync(picturePath(name), `${svg}\n`)
}
