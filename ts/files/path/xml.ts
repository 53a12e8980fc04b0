// GPX and KML. No entity is ever defined, so none is loaded or expanded.
import type { Document, Element } from '@xmldom/xmldom'
import { messageOf, quote } from '../../common/errors.ts'
import { library } from '../libraries.ts'
import { type Fix, readGeoJson, tableOfTraces } from './geojson.ts'
import { Refusal, type Table, WHAT_IS_NEEDED } from './table.ts'

/** With the text around it, an element takes up to 1.5 kB of the heap. An attribute counts as half of one. */
const MOST_NODES = 120_000
const LONGEST_PROLOGUE = 100_000
const MOST_COMMAS = 500_000
const DEEPEST = 32
const OTHER_KINDS: Record<string, string> = {
  svg: 'a picture',
  html: 'a web page (if it shows a file, download the raw file)',
  osm: 'an OpenStreetMap or Lanelet2 map of many roads',
  opendrive: 'an OpenDRIVE map of many roads',
}

export function readXml(text: string): Table {
  if (/<!ENTITY/i.test(text)) throw new Refusal('It defines XML entities, which no path needs. Remove its DOCTYPE.')
  const root = rootOf(text)
  if (root === 'gpx') return readGpx(parse(withoutExtras(text)))
  if (root === 'kml' || root === 'document') return readKml(parse(text))
  const kind = Object.hasOwn(OTHER_KINDS, root) ? OTHER_KINDS[root] : `XML of the kind ${quote(root)}`
  throw new Refusal(`This is ${kind}, and not GPX or KML. ${WHAT_IS_NEEDED}`)
}

/** The first element's name, in lower case. */
function rootOf(text: string): string {
  const start = text.slice(0, LONGEST_PROLOGUE).replace(/<!--.*?(?:-->|$)/gs, '')
  return /<(?:[\w.-]+:)?([\w.-]+)/.exec(start)?.[1].toLowerCase() ?? ''
}

/** Heights, times and pulses make up most of a log's tree, and nothing reads them. Line breaks stay, for the messages. */
const withoutExtras = (gpx: string): string =>
  gpx.replace(/<(?!(?:\w+:)?(?:speed|name)>)([\w:.-]{1,50})>[^<\r\n]*<\/\1>/gi, '')

/** Before any tree is built. */
function checkSize(text: string): void {
  let [nodes, commas] = [0, 0]
  for (const [found] of text.matchAll(/<(?!\/)|=\s{0,9}["']|,/g)) {
    if (found === ',') commas++
    else nodes += found === '<' ? 1 : 0.5
    if (nodes <= MOST_NODES && commas <= MOST_COMMAS) continue
    const [most, what] = nodes > MOST_NODES ? [MOST_NODES, 'elements'] : [MOST_COMMAS, 'coordinates']
    throw new Refusal(`It holds over ${most.toLocaleString('en')} ${what}. Thin the points out, or save them as CSV.`)
  }
}

/** Also before the tree, as the parser's time grows with the square of the depth. */
function checkDepth(text: string): void {
  const markup = /<!--.*?(?:-->|$)|<!\[CDATA\[.*?(?:\]\]>|$)|<(?:[^<>"']+|"[^"<]*"?|'[^'<]*'?){0,1000}>?/gs
  let depth = 0
  for (const [tag] of text.matchAll(markup)) {
    if (tag[1] === '/') depth = Math.max(0, depth - 1)
    else if (!/^<[!?]/.test(tag) && !tag.endsWith('/>') && ++depth > DEEPEST) {
      throw new Refusal(`Its elements nest over ${DEEPEST} deep, so it is no path. ${WHAT_IS_NEEDED}`)
    }
  }
}

function parse(text: string): Document {
  checkSize(text)
  checkDepth(text)
  const { DOMParser } = library('@xmldom/xmldom')
  let fault: Refusal | undefined
  const onError = (level: string, message: string, context: { locator?: { lineNumber?: number } }): void => {
    // A stray & or an unknown entity in a description harms no point.
    if (level === 'warning' || /entity/i.test(message)) return
    const line = context.locator?.lineNumber
    fault ??= new Refusal(
      `This XML is damaged or cut short: ${quote(message)}. Export it again.`,
      line ? `line ${line}` : undefined,
    )
    throw fault
  }
  try {
    // Loggers often use a prefix that they never declare.
    const xmlns = Object.fromEntries(['gx', 'gpxtpx', 'gpxx', 'xsi', 'atom'].map((prefix) => [prefix, `urn:${prefix}`]))
    return new DOMParser({ onError, xmlns }).parseFromString(
      text.replace(/^\s*<\?xml[^>]*>/, (start) => start.replace(/[^\n]/g, '')),
      'text/xml',
    )
  } catch (error) {
    throw fault ?? new Refusal(`This XML is damaged: ${quote(messageOf(error))}. Export it again.`)
  }
}

function* childrenOf(element: Element): Generator<Element> {
  for (let node = element.firstChild; node; node = node.nextSibling)
    if (node.nodeType === node.ELEMENT_NODE) yield node as Element
}

/** By the name without its prefix, at any depth. */
function* named(element: Element | null, name: string): Generator<Element> {
  for (const child of element ? childrenOf(element) : []) {
    if (child.localName?.toLowerCase() === name) yield child
    else yield* named(child, name)
  }
}

const textIn = (element: Element, name: string): string | undefined =>
  named(element, name).next().value?.textContent?.trim()

/** Read from the tree itself, as togeojson drops GPX 1.0's speeds and passes over a damaged point in silence. */
function readGpx({ documentElement: root }: Document): Table {
  const fixesIn = (parent: Element | null, name: string): Fix[] =>
    Array.from(named(parent, name), (point) => ({
      lon: point.getAttribute('lon') || 'missing',
      lat: point.getAttribute('lat') || 'missing',
      speed: textIn(point, 'speed'),
      line: point.lineNumber,
    }))
  const [tracks, routes] = ['trk', 'rte'].map((kind) =>
    Array.from(named(root, kind), (line) => ({ name: textIn(line, 'name'), fixes: fixesIn(line, `${kind}pt`) })).filter(
      ({ fixes }) => fixes.length > 1,
    ),
  )
  const points = ['trkpt', 'rtept', 'wpt'].map((name) => (tracks.length > 0 ? [] : fixesIn(root, name)))
  const lone = points.reduce((most, fixes) => (fixes.length > most.length ? fixes : most))
  return tableOfTraces(tracks.length > 0 ? tracks : routes, lone, ['lon_deg', 'lat_deg', 'speed_mps'])
}

function readKml(document: Document): Table {
  // togeojson would drop a damaged point in silence, and split one at a blank after its comma.
  for (const element of named(document.documentElement, 'coordinates')) {
    const text = (element.textContent ?? '').trim().replace(/\s+/g, ' ').replace(/ ?, ?/g, ',')
    const damaged = text.split(' ').find((tuple) => text !== '' && !isTuple(tuple))
    if (damaged !== undefined) {
      throw new Refusal(
        `The point ${quote(damaged)} is not longitude,latitude. Correct it.`,
        `line ${element.lineNumber}`,
      )
    }
    element.textContent = text
  }
  const { kml } = library('@tmcw/togeojson')
  let content: { features: { properties: Record<string, unknown> | null }[] }
  try {
    content = kml(document)
  } catch (error) {
    throw new Refusal(`This KML is damaged: ${quote(messageOf(error))}. Export it again.`)
  }
  // The outline of a picture that is laid over the map is no path.
  const features = content.features.filter(({ properties }) => properties?.['@geometry-type'] === undefined)
  return readGeoJson({ ...content, features })
}

function isTuple(text: string): boolean {
  const parts = text.replace(/,$/, '').split(',')
  return parts.length >= 2 && parts.length <= 3 && parts.every((part) => part !== '' && Number.isFinite(Number(part)))
}
