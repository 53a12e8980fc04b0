// A setting's controls: a slider to explore with, and a box for an exact value.
import { byId, make, setText } from './dom.ts'
import { change } from './link.ts'

export interface Scale {
  min: number
  max: number
  step: number
  toValue(position: number): number
  toPosition(value: number): number
}

export const evenScale = (min: number, max: number, step: number): Scale => ({
  min,
  max,
  step,
  toValue: Number,
  toPosition: Number,
})

/** In powers of ten, as weights span many. The left end is zero. */
export const WEIGHT_SCALE: Scale = {
  min: -3.1,
  max: 5,
  step: 0.1,
  toValue: (position) => (position < -3.05 ? 0 : Number((10 ** position).toPrecision(2))),
  toPosition: (value) => (value > 0 ? Math.max(-3.1, Math.log10(value)) : -3.1),
}

/** Counts the refused changes. After one, every dial goes back to the value that is in force. */
let refusals = 0
export const refusalCount = (): number => refusals

/** Returns whether the change was made, and shows why if it was not. */
export async function send(path: string, body: object): Promise<boolean> {
  const { error } = await change(path, body)
  setText(byId('error'), error ?? '')
  if (error) refusals++
  return !error
}

export class Dial {
  readonly slider: HTMLInputElement
  readonly box: HTMLInputElement
  readonly #scale: Scale
  #known = ''

  /** `set` is given null for an empty box. */
  constructor(label: string, scale: Scale, set: (value: number | null) => unknown) {
    const { min, max, step } = scale
    const slider = Object.assign(make('input'), { type: 'range', min, max, step, ariaLabel: `${label} slider` })
    const box = Object.assign(make('input'), { type: 'number', step: 'any', ariaLabel: label })
    slider.addEventListener('input', () => {
      box.value = slider.ariaValueText = String(scale.toValue(slider.valueAsNumber))
    })
    for (const input of [slider, box]) input.addEventListener('change', () => set(box.value ? box.valueAsNumber : null))
    this.slider = slider
    this.box = box
    this.#scale = scale
  }

  /** Only a new value is shown, so that what the user is typing or dragging is left alone. */
  show(value: number | null): void {
    const known = `${value} ${refusals}`
    if (known === this.#known) return
    this.#known = known
    this.slider.value = String(this.#scale.toPosition(value ?? 0))
    this.box.value = this.slider.ariaValueText = value === null ? '' : String(Number(value.toPrecision(4)))
  }
}

export interface SettingSpec {
  name: string
  /** What it does, for a tooltip. */
  hint: string
  unit: string
  /** One of that unit, in SI units. */
  per?: number
  scale: Scale
  /** What an empty box stands for, where it may be empty. */
  empty?: string
}

/** A row with a dial, in a unit that suits people. It is hidden while there is no such setting. */
export class Setting {
  readonly row: HTMLElement
  readonly name: HTMLElement
  readonly #dial: Dial
  readonly #per: number

  constructor({ name, hint, unit, per = 1, scale, empty = '' }: SettingSpec, set: (value: number | null) => unknown) {
    this.#per = per
    const inSi = (value: number | null): number | null => value && Number((value * per).toPrecision(12))
    this.#dial = new Dial(unit ? `${name} in ${unit}` : name, scale, (value) => set(inSi(value)))
    this.#dial.box.placeholder = empty
    this.name = make('span', 'term', name)
    this.row = make('div', 'row', this.name, this.#dial.slider, this.#dial.box, make('span', '', unit))
    this.row.title = hint
  }

  show(value: number | null | undefined): void {
    this.row.hidden = value === undefined
    if (value !== undefined) this.#dial.show(value && value / this.#per)
  }
}
