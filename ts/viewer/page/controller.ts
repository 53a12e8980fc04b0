// The lane controller's panel: its preset, speed and weights, and each term's share of the plan's cost.
import { MPH } from '../../geometry/units.ts'
import type { LakeSnapshot, LanePanel } from '../api.ts'
import { byId, make, setText } from './dom.ts'
import { change } from './link.ts'

interface Scale {
  min: number
  max: number
  step: number
  toValue(position: number): number
  toPosition(value: number): number
}

/** In powers of ten, as weights span many. The left end is zero. */
const WEIGHT_SCALE: Scale = {
  min: -3.1,
  max: 5,
  step: 0.1,
  toValue: (position) => (position < -3.05 ? 0 : Number((10 ** position).toPrecision(2))),
  toPosition: (value) => Math.max(-3.1, Math.log10(value)),
}
const SPEED_SCALE: Scale = { min: 5, max: 140, step: 1, toValue: Number, toPosition: Number }

const spaced = (name: string): string =>
  name.replace(/[A-Z]/g, ' $&').toLowerCase().replace('acceleration ', 'accel. ').replace(' acceleration', ' accel.')

/** A slider, and a box for an exact value. */
class Dial {
  readonly elements: HTMLInputElement[]
  readonly #scale: Scale
  #known: number | undefined

  constructor(label: string, scale: Scale, set: (value: number) => void) {
    const { min, max, step } = scale
    const slider = Object.assign(make('input'), { type: 'range', min, max, step, ariaLabel: `${label} slider` })
    const box = Object.assign(make('input'), { type: 'number', step: 'any', ariaLabel: label })
    slider.addEventListener('input', () => {
      box.value = slider.ariaValueText = String(scale.toValue(slider.valueAsNumber))
    })
    for (const input of [slider, box]) input.addEventListener('change', () => set(box.valueAsNumber))
    this.elements = [slider, box]
    this.#scale = scale
  }

  /** Only a new value is shown, so that what the user is typing or dragging is left alone. */
  show(value: number): void {
    if (value === this.#known) return
    this.#known = value
    const [slider, box] = this.elements
    slider.value = String(this.#scale.toPosition(value))
    box.value = slider.ariaValueText = String(Number(value.toPrecision(4)))
  }

  forget(): void {
    this.#known = undefined
  }
}

export class ControllerPanel {
  readonly #preset = byId<HTMLSelectElement>('preset')
  readonly #speedName = make('span')
  readonly #speed = new Dial('speed in mph', SPEED_SCALE, (mph) => this.#setSpeed(mph))
  #rows = new Map<string, { dial?: Dial; share: HTMLElement }>()
  #lane: LanePanel | undefined

  constructor(lane: LanePanel | undefined) {
    byId('controller').classList.toggle('fixed', !lane)
    this.#preset.append(...(lane?.presets ?? []).map((name) => new Option(name)))
    this.#preset.addEventListener('change', () => this.#send('preset', { preset: this.#preset.value }))
    byId('speed-row').append(make('div', 'row', this.#speedName, ...this.#speed.elements, make('span', '', 'mph')))
    byId('reset').addEventListener('click', () => this.#send('reset', {}))
  }

  showSettings(lane: LanePanel | undefined): void {
    if (!lane) return
    if (lane.preset !== this.#lane?.preset) this.#preset.value = lane.preset
    this.#lane = lane
    setText(this.#speedName, lane.speedKey === 'maxSpeed' ? 'speed cap' : 'target speed')
    this.#speed.show(lane.speed / MPH)
    this.#layOut(Object.keys(lane.weights))
    for (const [name, { dial }] of this.#rows) dial?.show(lane.weights[name])
  }

  showStep({ preset, costTerms, status, latency }: LakeSnapshot): void {
    if (!this.#lane) this.#layOut(Object.keys(costTerms))
    setText(byId('solve'), `${this.#lane ? '' : `${preset}, `}${status}, latency ${(1000 * latency).toFixed(0)} ms`)
    const total = Object.values(costTerms).reduce((sum, term) => sum + term, 0)
    for (const [name, { share }] of this.#rows) {
      const percent = name in costTerms ? `${((100 * costTerms[name]) / (total || 1)).toFixed(0)}%` : '–'
      setText(share, percent)
      share.style.setProperty('--share', name in costTerms ? percent : '0%')
    }
  }

  #layOut(names: string[]): void {
    if (names.join() === [...this.#rows.keys()].join()) return
    this.#rows = new Map()
    const rows = names.map((name) => {
      const set = (value: number): Promise<void> => this.#send('lane', { weights: { [name]: value } })
      const dial = this.#lane && new Dial(`${name} weight`, WEIGHT_SCALE, set)
      const share = make('span', 'share', '–')
      this.#rows.set(name, { dial, share })
      const label = Object.assign(make('span', '', spaced(name)), { title: `weights.${name}` })
      return make('div', 'row', label, ...(dial?.elements ?? []), share)
    })
    byId('weights').replaceChildren(...rows)
  }

  #setSpeed(mph: number): void {
    if (this.#lane) void this.#send('lane', { [this.#lane.speedKey]: mph * MPH })
  }

  async #send(path: string, body: object): Promise<void> {
    const { error } = await change(path, body)
    setText(byId('error'), error ?? '')
    if (!error) return
    // The controls go back to the values that are in force.
    for (const dial of [this.#speed, ...[...this.#rows.values()].map((row) => row.dial)]) dial?.forget()
    if (this.#lane) this.#preset.value = this.#lane.preset
  }
}
