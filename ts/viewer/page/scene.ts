// The road from above at one moment, with the cars gliding between two snapshots.
import type { Points, Pose } from '../../geometry/frame.ts'
import { clamp, mix, wrapAngle } from '../../geometry/scalar.ts'
import { MPH } from '../../geometry/units.ts'
import type { HighwaySnapshot, SceneName, Scenery, Site, Snapshot } from '../api.ts'
import { byId, colour, rem } from './dom.ts'
import { Pen } from './pen.ts'
import type { Frame } from './reel.ts'
import { drawGround, drawMap, type Ground, groundOf, type Piece } from './road.ts'

/** Car lengths across a wide view at the usual zoom, and the share of them that lies behind the car. */
const VIEW: Record<SceneName, { lengths: number; behind: number }> = {
  lake: { lengths: 20, behind: 0.36 },
  highway: { lengths: 26, behind: 0.3 },
  path: { lengths: 12, behind: 0.45 },
}
/** A view narrower than this, in rem, shows less of the road, so that the cars stay large enough to see. */
const WIDE = 44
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

const lineThrough = (places: Pose[]): Points => ({ x: places.map(({ x }) => x), y: places.map(({ y }) => y) })

export class Scene {
  readonly #canvas = byId<HTMLCanvasElement>('scene')
  readonly #scenery: Scenery
  readonly #grounds = new Map<Site, Ground>()
  readonly #learnt = new Map<string, Piece>()
  zoom = 1

  constructor(scenery: Scenery) {
    this.#scenery = scenery
  }

  zoomBy(factor: number): void {
    this.zoom = clamp(this.zoom * factor, 0.25, 4)
  }

  /** `playhead` is given while `time` is the pointer's, and the car there then gets a marker. */
  show(frames: Frame[], index: number, time: number, playhead: Pose | undefined): void {
    const canvas = this.#canvas
    const context = canvas.getContext('2d')
    if (!context) return
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio))
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height })
    context.resetTransform()
    context.fillStyle = colour('ground')
    context.fillRect(0, 0, width, height)
    const now = frames.at(index)
    if (!now) return

    const isSameCar = (other: Snapshot | undefined): boolean =>
      other?.connection === now.connection && other.scene === now.scene
    const next = isSameCar(frames.at(index + 1)) ? frames[index + 1] : undefined
    const share = next ? clamp((time - now.time) / (next.time - now.time), 0, 1) : 0
    const car = glide(now, next, share)
    const ghost = now.ghost?.car && glide(now.ghost.car, next?.ghost?.car, share)
    const past = frames.slice(0, index + 1).filter(isSameCar)
    const site = this.#scenery.sites[now.scene]
    const { lengths, behind } = VIEW[now.scene]
    const remPixels = rem() * devicePixelRatio
    const scale = (this.zoom * Math.max(width, Math.sqrt(width * WIDE * remPixels))) / (lengths * site.car.length)
    const camera = { ...car, psi: meanHeading(past, car.psi, time) }
    const pen = new Pen(context, camera, { x: behind * width, y: height / 2 }, scale, remPixels)

    const ground = this.#groundOf(site, frames)
    drawGround(pen, ground, site)
    if (now.scene !== 'path') pen.lines([now.reference], { colour: 'reference', width: 0.8 * pen.rem, alpha: 0.45 })
    if (now.scene === 'lake') pen.dots(now.waypoints, 'paint', 0.2 * pen.rem)
    pen.lines(ghostTrails(frames.filter(isSameCar)), { colour: 'ghost', width: 0.14 * pen.rem, alpha: 0.7 })
    if (now.scene === 'highway') drawForesight(pen, now)
    else pen.lines([lineThrough([...past, car])], { colour: 'car', width: 0.18 * pen.rem, alpha: 0.7 })
    if (ghost) pen.ghost(ghost, site.car)
    pen.lines([now.plan], { colour: 'plan', width: 0.24 * pen.rem })
    if (now.scene !== 'highway') pen.dots(now.plan, 'plan', 0.25 * pen.rem)
    if (now.scene === 'highway') drawTraffic(pen, now, next?.scene === 'highway' ? next : undefined, share)
    pen.car(car, site.car, 'car', { isBraking: isBraking(now), isReversing: now.speed < 0 })
    if (playhead) pen.ring(car, 'marker', Math.max(0.75 * site.car.length, pen.rem))
    drawMap(context, ground, { car: playhead ?? car, ghost, marker: playhead && car }, remPixels)
  }

  #groundOf(site: Site, frames: Frame[]): Ground {
    const ground = this.#grounds.get(site) ?? groundOf(site)
    this.#grounds.set(site, ground)
    return site.road || site.legs ? ground : groundOf(site, this.#learn(frames))
  }

  /** Udacity's lake is known only by the six waypoints in each frame. */
  #learn(snapshots: Snapshot[]): Piece[] {
    const learnt = this.#learnt
    const width = this.#scenery.usualWidth
    for (const snapshot of snapshots) {
      const { x, y } = snapshot.scene === 'lake' ? snapshot.waypoints : { x: [], y: [] }
      for (let i = 1; i < x.length; i++)
        learnt.set(`${x[i]} ${y[i]}`, { x: [x[i - 1], x[i]], y: [y[i - 1], y[i]], width })
    }
    for (const key of learnt.keys()) if (learnt.size > MOST_PIECES) learnt.delete(key)
    return [...learnt.values()]
  }
}

function isBraking({ scene, pedal = 0, speed, acceleration }: Snapshot): boolean {
  return scene === 'lake' ? pedal < 0 : acceleration * Math.sign(speed) < -1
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

/** The line that the ghost took, broken where it did not come. */
function ghostTrails(frames: Frame[]): Points[] {
  const trails: Pose[][] = [[]]
  for (const { ghost } of frames) {
    if (ghost?.here) trails[trails.length - 1].push(ghost.here)
    else if (trails[trails.length - 1].length > 0) trails.push([])
  }
  return trails.map(lineThrough)
}

function drawForesight(pen: Pen, now: HighwaySnapshot): void {
  for (const { probability, line } of now.predictions) {
    pen.lines([line], { colour: 'prediction', width: 1.2, alpha: 0.08 + 0.25 * probability })
  }
  for (const { rejected, line } of now.candidates) {
    pen.lines([line], { colour: rejected === null ? 'plan' : 'danger', width: 0.12 * pen.rem, alpha: 0.85 })
  }
}

function drawTraffic(pen: Pen, now: HighwaySnapshot, next: HighwaySnapshot | undefined, share: number): void {
  for (const other of now.cars) {
    const later = next?.cars.find(({ id }) => id === other.id)
    const pose = glide(other, later, share)
    pen.car(pose, { ...other, ahead: 0 }, 'traffic')
    pen.label(pose, `#${other.id}, ${(other.speed / MPH).toFixed(0)} mph`, other.length / 2)
  }
}
