// The socket that Udacity's simulator dials.
import { createServer, type IncomingMessage } from 'node:http'
import type { AddressInfo } from 'node:net'
import { WebSocketServer } from 'ws'
import { InputError, quote } from '../common/errors.ts'
import { serveClient } from './client.ts'
import type { Warn } from './exchange.ts'
import { DEFAULT_PORT } from './packet.ts'
import type { Sessions } from './sessions.ts'

export const LARGEST_MESSAGE = 1024 * 1024
const MOST_CLIENTS = 256

export interface ServerOptions {
  port: number
  host: string
  /** How long each lake reply is held, in ms. It may change while the server runs. */
  delay: number
}

export interface ControlServer {
  port: number
  close(): Promise<void>
}

export async function startServer(sessions: Sessions, options: ServerOptions, warn: Warn): Promise<ControlServer> {
  const http = createServer((_, response) => {
    response.writeHead(426, { 'content-type': 'text/plain' })
    response.end("This is Roadhold's socket for the simulator. The page is at the address that --view prints.\n")
  })
  http.maxConnections = MOST_CLIENTS
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE, skipUTF8Validation: true })
  http.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy())
    if (isForeign(request)) {
      warn('origin', `Refused a connection from the web page at ${quote(request.headers.origin)}: no page may drive.`)
      socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy())
      return
    }
    sockets.handleUpgrade(request, socket, head, (client) =>
      serveClient(client, sessions.connect(), () => options.delay, warn),
    )
  })

  await new Promise<void>((resolve, reject) => {
    http.once('error', (error) => reject(explainListenError(error, options)))
    http.listen(options.port, options.host, resolve)
  })
  http.on('error', (error) => warn('server', `The server could not take a connection: ${error.message}`))
  return {
    port: (http.address() as AddressInfo).port,
    close: async () => {
      for (const client of sockets.clients) client.terminate()
      await new Promise((resolve) => sockets.close(resolve))
      http.closeAllConnections()
      await new Promise((resolve) => http.close(resolve))
    },
  }
}

/**
 * The simulator sends no Origin, and some client libraries send the address that they dial. That is judged by the
 * socket and not by the Host header, which a page with a rebound DNS name controls.
 */
function isForeign({ headers: { origin }, socket }: IncomingMessage): boolean {
  if (origin === undefined) return false
  if (!URL.canParse(origin)) return true
  const { hostname, port } = new URL(origin)
  const own = socket.localAddress?.replace(/^::ffff:/, '')
  return Number(port) !== socket.localPort || !['localhost', own, `[${own}]`].includes(hostname)
}

function explainListenError(error: NodeJS.ErrnoException, { host, port }: ServerOptions): InputError {
  if (error.code === 'EADDRINUSE') {
    const cure = port === DEFAULT_PORT ? "Stop it: Udacity's simulator dials no other" : 'Choose another --port'
    return new InputError(`Port ${port} is in use, perhaps by another controller. ${cure}.`)
  }
  if (error.code === 'EACCES') return new InputError(`Port ${port} needs more rights. Choose a --port above 1023.`)
  return new InputError(`Cannot listen on ${quote(host)} (${error.code}). Give --host an address of this machine.`)
}
