// Serves the page to this machine alone, and lets only that page change anything.
import { readFileSync } from 'node:fs'
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { AddressInfo } from 'node:net'
import { InputError, messageOf } from '../common/errors.ts'
import type { Verdict } from './api.ts'

const LOOPBACK = '127.0.0.1'
const USUAL_PORT = 4568
/** In bytes. */
const LARGEST_CHANGE = 16 * 1024
const MOST_CONNECTIONS = 32
/** A connection that moves nothing for this many ms is dropped, and its unsent answer with it. */
const IDLE_LIMIT = 30_000
/** Any port, as a tunnel may change it. A rebound DNS name cannot be one of these. */
const OWN_HOST = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d+)?$/i

const ASSETS = {
  '/': ['index.html', 'text/html'],
  '/page.js': ['page.js', 'text/javascript'],
  '/page.css': ['page.css', 'text/css'],
  '/panels.css': ['panels.css', 'text/css'],
  '/stage.css': ['stage.css', 'text/css'],
  '/plots.css': ['plots.css', 'text/css'],
  '/narrow.css': ['narrow.css', 'text/css'],
  '/uplot.css': ['uplot.css', 'text/css'],
  '/icon.svg': ['icon.svg', 'image/svg+xml'],
}

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; " +
    "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
  'cross-origin-resource-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
}

export interface Routes {
  /** Each returns JSON. */
  reads: Record<string, (query: URLSearchParams) => string>
  /** Each throws an InputError to refuse. */
  changes: Record<string, (body: unknown) => void>
}

export interface PageServer {
  url: string
  close(): Promise<void>
}

interface Answer {
  code: number
  body: string
  type?: string
}

const refusal = (code: number, body: string): Answer => ({ code, body: `${body}\n`, type: 'text/plain' })

/** Without a `port` it takes the usual one, or any if that is taken. The build puts the page's files beside this one. */
export async function servePage(routes: Routes, port?: number): Promise<PageServer> {
  const assets = new Map(
    Object.entries(ASSETS).map(([path, [name, type]]): [string, Answer] => [
      path,
      { code: 200, type, body: readFileSync(new URL(`./viewer/${name}`, import.meta.url), 'utf8') },
    ]),
  )
  const busy = new WeakSet<object>()
  const http = createServer((request, response) => {
    // No browser asks before it has read the last answer. A client that does could pile them up in memory.
    if (busy.has(request.socket)) return void request.socket.destroy()
    const { socket } = request
    busy.add(socket)
    response.once('finish', () => busy.delete(socket))
    answer(request, routes, assets).then(
      (result) => send(response, result),
      (error) => send(response, refusal(500, messageOf(error))),
    )
  })
  http.maxConnections = MOST_CONNECTIONS
  http.timeout = IDLE_LIMIT
  try {
    await listen(http, port ?? USUAL_PORT).catch((error) =>
      port === undefined ? listen(http, 0) : Promise.reject(error),
    )
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    const cause = code === 'EADDRINUSE' ? 'is in use' : `cannot be opened (${code})`
    throw new InputError(`The page's port ${port ?? USUAL_PORT} ${cause}. Choose another --view-port.`)
  }
  return {
    url: `http://${LOOPBACK}:${(http.address() as AddressInfo).port}/`,
    close: async () => {
      const closed = new Promise((resolve) => http.close(resolve))
      http.closeAllConnections()
      await closed
    },
  }
}

/** The error listener stays, so a connection that later cannot be accepted does not end the run. */
const listen = (http: Server, port: number): Promise<void> =>
  new Promise((resolve, reject) => http.on('error', reject).listen(port, LOOPBACK, resolve))

function send(response: ServerResponse, { code, body, type = 'application/json' }: Answer): void {
  // A refused request may have a body that was never read.
  const closing = code === 200 ? {} : { connection: 'close' }
  response.writeHead(code, { ...HEADERS, ...closing, 'content-type': `${type}; charset=utf-8` }).end(body)
}

async function answer(
  request: IncomingMessage,
  { reads, changes }: Routes,
  assets: Map<string, Answer>,
): Promise<Answer> {
  const { host = '', origin, 'content-length': length } = request.headers
  if (!OWN_HOST.test(host)) return refusal(403, `Open this page as ${LOOPBACK} or localhost.`)
  const isOwnOrigin = origin === `http://${host}`
  if (!isOwnOrigin && (origin !== undefined || request.method !== 'GET'))
    return refusal(403, "Only Roadhold's own page may ask this.")
  const [path, query] = (request.url ?? '').split('?')
  if (request.method === 'GET') {
    if (Object.hasOwn(reads, path)) return { code: 200, body: reads[path](new URLSearchParams(query)) }
    return assets.get(path) ?? refusal(404, 'There is no such page.')
  }
  if (request.method !== 'POST' || !Object.hasOwn(changes, path)) return refusal(404, 'There is no such change.')
  if (!(Number(length) <= LARGEST_CHANGE))
    return refusal(413, `A change must state its length, of at most ${LARGEST_CHANGE} bytes.`)

  const pieces: Buffer[] = []
  for await (const piece of request) pieces.push(piece)
  const verdict: Verdict = {}
  try {
    changes[path](JSON.parse(Buffer.concat(pieces).toString()))
  } catch (error) {
    if (error instanceof SyntaxError) return refusal(400, 'A change must be JSON.')
    if (!(error instanceof InputError)) throw error
    // A value out of range is an everyday answer for the page to show, and no fault of the request.
    verdict.error = error.message
  }
  return { code: 200, body: JSON.stringify(verdict) }
}
