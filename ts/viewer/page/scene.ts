// The road from above at the playhead, with the cars gliding between two snapshots.
import type { Points, Pose } from '../../geometry/frame.ts'
import { clamp, mix, wrapAngle } from '../../geometry/scalar.ts'
import { MPH } from '../../geometry/units.ts'
import type { HighwaySnapshot, LakeSnapshot, Scenery, Snapshot } from '../api.ts'
import { byId, colour, rem } from './dom.ts'
import { Pen } from './pen.ts'
import { dashesOf, drawMap, drawRoad, type Piece, piecesOf } from './road.ts'

/** Metres across the view at the usual zoom, and the share of them that lies behind the car. */
const VIEW = { lake: { metres: 115, behind: 0.36 }, highway: { metres: 125, behind: 0.28 } }
/** The camera turns with the car's mean heading over this many s. */
const TURN_TIME = 1
/** A car that moves further than this between two snapshots, in m, was put there. */
const LEAP = 30
/** Of a road that is learnt from waypoints. */
const MOST_PIECES = 3000

function glide(from: Pose, to: Pose | undefined, share: number): Pose {
  if (!to || Math.hypot(to.x - from.x, to.y - from.y) > LEAP) return from
  return {
    x: mix(from.x, to.x, share),
    y: mix(from.y, to.y, share),
    psi: from.psi + share * wrapAngle(to.psi - from.psi),
  }
}

export class Scene {
  readonly #canvas = byId<HTMLCanvasElement>('scene')
  readonly #roads: Record<Snapshot['scene'], { pieces: Piece[]; dashes: Points[] } | undefined>
  readonly #usualWidth: number
  readonly #learnt = new Map<string, Piece>()
  zoom = 1

  constructor({ lake, highway, usualWidth }: Scenery) {
    const [onLake, onHighway] = [lake, highway].map(
      (ribbon) => ribbon && { pieces: piecesOf(ribbon), dashes: dashesOf(ribbon) },
    )
    this.#roads = { lake: onLake, highway: onHighway }
    this.#usualWidth = usualWidth
  }

  zoomBy(factor: number): void {
    this.zoom = clamp(this.zoom * factor, 0.25, 4)
  }

  show(snapshots: Snapshot[], index: number, time: number): void {
    const canvas = this.#canvas
    const context = canvas.getContext('2d')
    if (!context) return
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio))
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
    context.resetTransform()
    context.fillStyle = colour('ground')
    context.fillRect(0, 0, width, height)
    const now = snapshots.at(index)
    if (!now) return

    const isSameCar = (other: Snapshot | undefined): boolean =>
      other?.connection === now.connection && other.scene === now.scene
    const next = isSameCar(snapshots.at(index + 1)) ? snapshots[index + 1] : undefined
    const share = next ? clamp((time - now.time) / (next.time - now.time), 0, 1) : 0
    const car = glide(now, next, share)
    const past = snapshots.slice(0, index + 1).filter(isSameCar)
    const { metres, behind } = VIEW[now.scene]
    const remPixels = rem() * devicePixelRatio
    const camera = { ...car, psi: meanHeading(past, car.psi, time) }
    const pen = new Pen(context, camera, { x: behind * width, y: height / 2 }, (this.zoom * width) / metres, remPixels)

    const { pieces, dashes } = this.#roads[now.scene] ?? { pieces: this.#learn(snapshots), dashes: [] }
    drawRoad(pen, pieces, dashes)
    pen.lines([now.reference], { colour: 'reference', width: 0.8 * pen.rem, alpha: 0.45 })
    if (now.scene === 'lake') drawTrail(pen, now, past, car)
    else drawTraffic(pen, now, next?.scene === 'highway' ? next : undefined, share)
    pen.lines([now.plan], { colour: 'plan', width: 0.24 * pen.rem })
    if (now.scene === 'lake') pen.dots(now.plan, 'plan', 0.25 * pen.rem)
    pen.car(car, 'car', now.scene === 'lake' ? now.throttle < 0 : now.acceleration < -1)
    drawMap(context, pieces, car, remPixels)
  }

  /** Udacity's lake is known only by the six waypoints in each frame. */
  #learn(snapshots: Snapshot[]): Piece[] {
    const learnt = this.#learnt
    for (const snapshot of snapshots) {
      const { x, y } = snapshot.scene === 'lake' ? snapshot.waypoints : { x: [], y: [] }
      for (let i = 1; i < x.length; i++) {
        learnt.set(`${x[i]} ${y[i]}`, { x: [x[i - 1], x[i]], y: [y[i - 1], y[i]], width: this.#usualWidth })
      }
    }
    for (const key of learnt.keys()) if (learnt.size > MOST_PIECES) learnt.delete(key)
    return [...learnt.values()]
  }
}

/** Weights rise from zero and fall to it again, so that no snapshot enters or leaves with a jolt. */
function meanHeading(past: Snapshot[], psi: number, time: number): number {
  let [turn, total] = [0, 1]
  for (const one of past) {
    const age = (time - one.time) / TURN_TIME
    const weight = Math.max(0, 4 * age * (1 - age))
    turn += weight * wrapAngle(one.psi - psi)
    total += weight
  }
  return psi + turn / total / 2
}

function drawTrail(pen: Pen, now: LakeSnapshot, past: Snapshot[], car: Pose): void {
  const places = [...past, car]
  pen.dots(now.waypoints, 'paint', 0.2 * pen.rem)
  pen.lines([{ x: places.map(({ x }) => x), y: places.map(({ y }) => y) }], {
    colour: 'car',
    width: 0.18 * pen.rem,
    alpha: 0.7,
  })
}

function drawTraffic(pen: Pen, now: HighwaySnapshot, next: HighwaySnapshot | undefined, share: number): void {
  for (const { probability, line } of now.predictions) {
    pen.lines([line], { colour: 'prediction', width: 1.2, alpha: 0.08 + 0.25 * probability })
  }
  for (const { rejected, line } of now.candidates) {
    pen.lines([line], { colour: rejected === null ? 'plan' : 'danger', width: 0.12 * pen.rem, alpha: 0.85 })
  }
  for (const other of now.cars) {
    const pose = glide(
      other,
      next?.cars.find(({ id }) => id === other.id),
      share,
    )
    pen.car(pose, 'traffic')
    pen.label(pose, `#${other.id}, ${(other.speed / MPH).toFixed(0)} mph`)
  }
}
