// Draws on the map, in m, through a camera that keeps the car's way pointing right.
import type { Point, Points, Pose } from '../../geometry/frame.ts'
import type { Site } from '../api.ts'
import { colour, font } from './dom.ts'

/** In car widths. A vehicle longer than `TRUCK` is drawn with a cab. */
const TRUCK = 3.2
const CAR_CORNERS = [0.2, 0.37, 0.37, 0.2]
const TRUCK_CORNERS = [0.04, 0.2, 0.2, 0.04]

type Outline = Site['car']

export interface Stroke {
  colour: string
  /** In m. */
  width: number
  alpha?: number
  /** The lengths of a dash and of a gap, in m. */
  dash?: number[]
  isCutSquare?: boolean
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

  lines(lines: Points[], { colour: name, width, alpha = 1, dash = [], isCutSquare }: Stroke): void {
    const { context } = this
    context.beginPath()
    for (const { x, y } of lines) {
      for (let i = 0; i < x.length; i++) context[i === 0 ? 'moveTo' : 'lineTo'](...this.#local(x[i], y[i]))
    }
    const lineCap = isCutSquare ? 'butt' : 'round'
    Object.assign(context, { strokeStyle: colour(name), lineWidth: width, lineCap, globalAlpha: alpha })
    context.setLineDash(dash)
    context.stroke()
    context.setLineDash([])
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

  ring({ x, y }: Point, name: string, radius: number): void {
    const { context } = this
    context.beginPath()
    context.arc(...this.#local(x, y), radius, 0, 2 * Math.PI)
    Object.assign(context, { strokeStyle: colour(name), lineWidth: 0.17 * this.rem })
    context.stroke()
  }

  car(pose: Pose, outline: Outline, name: string, { isBraking = false, isReversing = false } = {}): void {
    const { context } = this
    this.#onCar(pose, outline, (length) => {
      const part = (fill: string, from: number, size: number, width: number, corners: number[]): void => {
        context.fillStyle = colour(fill)
        context.beginPath()
        context.roundRect(from, -width / 2, size, width, corners)
        context.fill()
      }
      const [rear, front] = [-length / 2, length / 2]
      const isTruck = length > TRUCK
      part(name, rear, length, 1, isTruck ? TRUCK_CORNERS : CAR_CORNERS)
      if (isBraking || isReversing) part(isBraking ? 'danger' : 'prediction', rear - 0.09, 0.17, 0.87, [0.06])
      context.globalAlpha = 0.7
      part('page', isTruck ? front - 0.45 : 0.08 * length, isTruck ? 0.25 : 0.18 * length, 0.78, [0.04, 0.2, 0.2, 0.04])
      if (isTruck) part('page', front - 1, 0.1, 1, [0])
      else part('page', -0.37 * length, 0.1 * length, 0.72, [0.13, 0.04, 0.04, 0.13])
    })
  }

  ghost(pose: Pose, outline: Outline): void {
    const { context } = this
    this.#onCar(pose, outline, (length) => {
      context.beginPath()
      context.roundRect(-length / 2, -0.5, length, 1, CAR_CORNERS)
      const lineWidth = (0.17 * this.rem) / outline.width
      Object.assign(context, { strokeStyle: colour('ghost'), fillStyle: colour('ghost'), lineWidth })
      context.stroke()
      context.globalAlpha = 0.25
      context.fill()
    })
  }

  /** Upright, and ending `clearance` m to the left of a point. */
  label(point: Point, text: string, clearance: number): void {
    this.#text(point, text, 'right', -clearance / this.rem - 0.4, 0)
  }

  /** Upright, and above a point. */
  caption(point: Point, text: string): void {
    this.#text(point, text, 'center', 0, -1.9)
  }

  /** `draw` works about the outline's centre, in car widths. */
  #onCar({ x, y, psi }: Pose, { length, width, ahead }: Outline, draw: (length: number) => void): void {
    const { context } = this
    context.save()
    context.translate(...this.#local(x, y))
    context.rotate(psi)
    context.translate(ahead, 0)
    context.scale(width, width)
    draw(length / width)
    context.restore()
  }

  /** `right` and `down` are in rem. */
  #text({ x, y }: Point, text: string, textAlign: CanvasTextAlign, right: number, down: number): void {
    const { context } = this
    const place = context.getTransform().transformPoint(new DOMPoint(...this.#local(x, y)))
    const style = { font: font(0.85 * this.#remPixels), fillStyle: colour('text'), textAlign, textBaseline: 'middle' }
    context.save()
    context.resetTransform()
    Object.assign(context, style)
    const at = [place.x + right * this.#remPixels, place.y + down * this.#remPixels] as const
    // A rim in the road's colour keeps the text legible over the lines.
    Object.assign(context, { strokeStyle: colour('asphalt'), lineWidth: 0.3 * this.#remPixels })
    context.strokeText(text, ...at)
    context.fillText(text, ...at)
    context.restore()
  }
}
