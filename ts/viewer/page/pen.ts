// Draws on the map, in m, through a camera that keeps the car's way pointing right.
import type { Point, Points, Pose } from '../../geometry/frame.ts'
import { colour, font } from './dom.ts'

/** In m. */
const CAR_LENGTH = 4.5
const CAR_WIDTH = 2.3

export interface Stroke {
  colour: string
  /** In m. */
  width: number
  alpha?: number
}

export class Pen {
  readonly context: CanvasRenderingContext2D
  /** One rem, in m. Lines and labels are sized by it, so that they stay legible at any zoom. */
  readonly rem: number
  /** Nothing further than this from the camera can be seen, in m. */
  readonly reach: number
  readonly camera: Pose
  readonly #remPixels: number

  /** `at` is where the camera's point lies on the canvas, and `scale` is in pixels a metre. */
  constructor(context: CanvasRenderingContext2D, camera: Pose, at: Point, scale: number, remPixels: number) {
    const { width, height } = context.canvas
    this.context = context
    this.camera = camera
    this.rem = remPixels / scale
    this.reach = Math.hypot(Math.max(at.x, width - at.x), height / 2) / scale
    this.#remPixels = remPixels
    context.setTransform(scale, 0, 0, -scale, at.x, at.y)
    context.rotate(-camera.psi)
    context.lineJoin = 'round'
  }

  /** Relative to the camera, as a canvas works in single precision and a map may lie far from its origin. */
  #local(x: number, y: number): [number, number] {
    return [x - this.camera.x, y - this.camera.y]
  }

  sees(x: number, y: number, margin: number): boolean {
    return Math.hypot(...this.#local(x, y)) < this.reach + margin
  }

  lines(lines: Points[], { colour: name, width, alpha = 1 }: Stroke): void {
    const { context } = this
    context.beginPath()
    for (const { x, y } of lines) {
      for (let i = 0; i < x.length; i++) context[i === 0 ? 'moveTo' : 'lineTo'](...this.#local(x[i], y[i]))
    }
    Object.assign(context, { strokeStyle: colour(name), lineWidth: width, lineCap: 'round', globalAlpha: alpha })
    context.stroke()
    context.globalAlpha = 1
  }

  dots({ x, y }: Points, name: string, radius: number): void {
    const { context } = this
    context.fillStyle = colour(name)
    for (let i = 0; i < x.length; i++) {
      context.beginPath()
      context.arc(...this.#local(x[i], y[i]), radius, 0, 2 * Math.PI)
      context.fill()
    }
  }

  car({ x, y, psi }: Pose, name: string, isBraking = false): void {
    const { context } = this
    const part = (fill: string, from: number, length: number, width: number, corners: number[]): void => {
      context.fillStyle = colour(fill)
      context.beginPath()
      context.roundRect(from, -width / 2, length, width, corners)
      context.fill()
    }
    context.save()
    context.translate(...this.#local(x, y))
    context.rotate(psi)
    part(name, -CAR_LENGTH / 2, CAR_LENGTH, CAR_WIDTH, [0.45, 0.85, 0.85, 0.45])
    if (isBraking) part('danger', -CAR_LENGTH / 2 - 0.2, 0.4, CAR_WIDTH - 0.3, [0.15])
    context.globalAlpha = 0.7
    part('page', 0.35, 0.8, CAR_WIDTH - 0.5, [0.1, 0.5, 0.5, 0.1])
    part('page', -1.65, 0.45, CAR_WIDTH - 0.65, [0.3, 0.1, 0.1, 0.3])
    context.restore()
  }

  /** Upright, and ending just behind a car at this point. */
  label({ x, y }: Point, text: string): void {
    const { context } = this
    const place = context.getTransform().transformPoint(new DOMPoint(...this.#local(x, y)))
    context.save()
    context.resetTransform()
    Object.assign(context, {
      font: font(0.85 * this.#remPixels),
      fillStyle: colour('text'),
      textAlign: 'right',
      textBaseline: 'middle',
    })
    context.fillText(text, place.x - (CAR_LENGTH / 2 / this.rem + 0.4) * this.#remPixels, place.y)
    context.restore()
  }
}
