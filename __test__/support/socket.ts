import { on, once } from 'node:events'
import { onTestFinished } from 'vitest'
import WebSocket from 'ws'

/** Dials as the simulator does. */
export async function dial(port, options = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/socket.io/?EIO=4&transport=websocket`, options)
  const messages = on(socket, 'message')
  await once(socket, 'open')
  onTestFinished(() => socket.terminate())
  const next = async () => String((await messages.next()).value[0])
  const ask = (text) => {
    socket.send(text)
    return next()
  }
  return { socket, next, ask }
}

export const eventOf = (reply) => JSON.parse(reply.slice(2))

/** A car at 40 mph, a little to the right of a gentle left bend. */
export const lakeFrame = (changes = {}) =>
  `42${JSON.stringify([
    'telemetry',
    {
      ptsx: [-5.5, 10.5, 25.5, 40.5, 55.5, 70.5],
      ptsy: [0.6, 0.7, 1.8, 3.9, 7.1, 11.2],
      psi_unity: 1.570796,
      psi: 0,
      x: 0,
      y: 0,
      steering_angle: 0,
      throttle: 0.3,
      speed: 40,
      ...changes,
    },
  ])}`
