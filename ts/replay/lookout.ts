// Udacity's simulator keeps its verdicts to itself. This finds the incidents that its frames and our answers give away.
import { toCarFrame } from '../geometry/frame.ts'
import { clamp, norm } from '../geometry/scalar.ts'
import { roomForCentre } from '../geometry/track.ts'
import { beyondEdge, sizeOf } from '../highway/lanes.ts'
import type { LaneObservation } from '../lane/types.ts'
import type { ControlStep, Exchange } from '../protocol/exchange.ts'
import type { Setup } from '../settings.ts'
import { DEFAULT_EDGE } from '../sim/lake/circuit.ts'

/** Cars are not boxes, so their outlines must overlap by this much, in m, to count as touching. */
const OVERLAP = 0.3
/** A car that is steered, and so tells the time, holds its speed only to within this many m/s. */
const STEERED_SLACK = 0.2

export class Lookout {
  readonly #setup: Setup
  /** How far the car's centre may be from the waypoints, in m, where the road is widest. */
  readonly #edge: number
  readonly #lasting = new Map<number, string[]>()

  constructor(setup: Setup) {
    this.#setup = setup
    const widths = setup.track?.widths
    this.#edge = widths
      ? roomForCentre([...widths.left, ...widths.right].reduce((a, b) => Math.max(a, b)))
      : DEFAULT_EDGE
  }

  /** The incidents that begin with this frame. One that lasts is told once. */
  inspect(connection: number, { step, fault }: Exchange): string[] {
    if (!step && !fault) return []
    const lasting = this.#lasting.get(connection) ?? []
    const kinds = step ? this.#kindsIn(step) : ['no plan']
    this.#lasting.set(connection, kinds)
    return kinds.filter((kind) => !lasting.includes(kind)).map((kind) => (step ? kind : `${kind}: ${fault}`))
  }

  forget(connection: number): void {
    this.#lasting.delete(connection)
  }

  #kindsIn({ scene, observation, command }: ControlStep): string[] {
    if (scene === 'lake') return besideWaypoints(observation) > this.#edge ? ['off the road'] : []
    if (scene === 'path') return []
    if (command.offMap) return ['off the map']
    const { highway } = this.#setup.settings
    const others = toCarFrame(
      { x: observation.cars.map(({ x }) => x), y: observation.cars.map(({ y }) => y) },
      observation,
    )
    const touches = (ahead: number, i: number): boolean => {
      const [own, other] = [highway.car, sizeOf(observation.cars[i])]
      return (
        Math.abs(ahead) < (own.length + other.length) / 2 - OVERLAP &&
        Math.abs(others.y[i]) < (own.width + other.width) / 2 - OVERLAP
      )
    }
    const limit = highway.speedLimit + ('time' in observation ? STEERED_SLACK : 0)
    return [
      ...(others.x.some(touches) ? ['collision'] : []),
      ...(observation.speed > limit ? ['speeding'] : []),
      ...(beyondEdge(command.decision.d, highway) > 0 ? ['off the road'] : []),
    ]
  }
}

/** In m. The first piece also reaches back, as the window may start just ahead of the car. */
function besideWaypoints(car: LaneObservation): number {
  const { x, y } = toCarFrame(car.waypoints, car)
  let least = Number.POSITIVE_INFINITY
  for (let i = 1; i < x.length; i++) {
    const [dx, dy] = [x[i] - x[i - 1], y[i] - y[i - 1]]
    const share = clamp(-(x[i - 1] * dx + y[i - 1] * dy) / (dx * dx + dy * dy || 1), i === 1 ? -1 : 0, 1)
    least = Math.min(least, norm(x[i - 1] + share * dx, y[i - 1] + share * dy))
  }
  return least
}
