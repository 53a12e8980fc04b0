// One client of the server: its pings, its frames in order, and the hold on each lake reply.
import type { WebSocket } from 'ws'
import { messageOf } from '../common/errors.ts'
import type { Warn } from './exchange.ts'
import { isTelemetry, pongFor } from './packet.ts'
import type { Connection } from './sessions.ts'

/**
 * The simulator waits for each reply. A client with this many replies unsent is flooding or not reading, and is not
 * read from until it catches up, so it can take neither memory nor other clients' time.
 */
const MOST_UNSENT = 16

interface Reply {
  text: string
  /** On the clock of `performance.now`. */
  due: number
}

export function serveClient(socket: WebSocket, connection: Connection, delay: () => number, warn: Warn): void {
  /** Messages that had been read before a pause took hold. */
  const backlog: string[] = []
  const held: Reply[] = []
  let unsent = 0
  let timer: NodeJS.Timeout | undefined

  function send(text: string): void {
    socket.send(text, () => {
      unsent--
      // On a later turn of the event loop, so that other clients get theirs.
      if (socket.isPaused) setImmediate(work)
    })
  }

  /** Replies leave in the order of their frames, so one that needs no hold still waits behind one that does. */
  function release(): void {
    clearTimeout(timer)
    while (held.length > 0 && held[0].due <= performance.now()) send(held.splice(0, 1)[0].text)
    if (held.length > 0) timer = setTimeout(release, held[0].due - performance.now())
  }

  function take(text: string): void {
    const pong = pongFor(text)
    if (pong !== undefined) {
      unsent++
      send(pong)
    } else if (isTelemetry(text)) {
      unsent++
      connection.answer(text, ({ reply, scene }) => {
        held.push({ text: reply, due: performance.now() + (scene === 'lake' ? delay() : 0) })
        release()
      })
    }
  }

  function work(): void {
    if (socket.readyState !== socket.OPEN) backlog.length = 0
    let taken = 0
    while (taken < backlog.length && unsent < MOST_UNSENT) take(backlog[taken++])
    backlog.splice(0, taken)
    if (unsent >= MOST_UNSENT) socket.pause()
    else if (socket.isPaused) socket.resume()
  }

  socket.on('message', (bytes) => {
    backlog.push(String(bytes))
    work()
  })
  socket.on('error', (error: NodeJS.ErrnoException) => {
    const isTooLarge = error.code === 'WS_ERR_UNSUPPORTED_MESSAGE_LENGTH'
    if (isTooLarge) warn('size', "Dropped a client that sent a message over 1 MiB. No simulator's frame is so large.")
    else warn('socket', `Dropped a client that broke the WebSocket protocol: ${messageOf(error)}`)
  })
  socket.on('close', () => {
    clearTimeout(timer)
    connection.close()
  })
}
