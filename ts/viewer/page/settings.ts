// The settings that can be changed while the car drives.
import { MPH } from '../../geometry/units.ts'
import type { MpcPanel, Status } from '../api.ts'
import { evenScale, Setting, type SettingSpec, send, WEIGHT_SCALE } from './dial.ts'
import { byId, setText } from './dom.ts'

const MILLISECOND = 0.001
const IN_MS = { unit: 'ms', per: MILLISECOND, scale: evenScale(0, 500, 10) }
const IN_MPH = { unit: 'mph', per: MPH }

interface Entry extends SettingSpec {
  /** The id of the element that holds its row. */
  home: string
  read(status: Status): number | null | undefined
  write(value: number | null, status: Status): [path: string, body: object]
}

/** A run has the lane keeper's settings or the path follower's, and the same rows serve both. */
export const mpcOf = ({ lane, path }: Status): MpcPanel | undefined => path ?? lane
export const routeOf = ({ path }: Status): string => (path ? 'path' : 'lane')

const ENTRIES: Entry[] = [
  {
    home: 'lane-rows',
    name: 'speed',
    hint: 'The target of a published preset, or the cap of steady and race',
    ...IN_MPH,
    scale: evenScale(5, 140, 1),
    read: ({ lane }) => lane?.speed,
    write: (speed, { lane }) => ['lane', { [lane?.speedKey ?? '']: speed }],
  },
  {
    home: 'lane-rows',
    name: 'speed cap',
    hint: "The path's own speeds and its bends may ask for less",
    unit: 'm/s',
    scale: evenScale(0.5, 40, 0.5),
    read: ({ path }) => path?.speed,
    write: (maxSpeed) => ['path', { maxSpeed }],
  },
  {
    home: 'lane-rows',
    name: 'steps N',
    hint: 'How many states the plan has',
    unit: '',
    scale: evenScale(2, 60, 1),
    read: (status) => mpcOf(status)?.steps,
    write: (steps, status) => [routeOf(status), { steps }],
  },
  {
    home: 'lane-rows',
    name: 'step dt',
    hint: 'The time from one state of the plan to the next. The path follower, steady and race may lengthen it',
    unit: 's',
    scale: evenScale(0.01, 0.5, 0.005),
    read: (status) => mpcOf(status)?.dt,
    write: (dt, status) => [routeOf(status), { dt }],
  },
  {
    home: 'delay-row',
    name: 'latency',
    hint: 'How late each command really acts',
    ...IN_MS,
    read: ({ delay }) => delay,
    write: (delay) => ['delay', { delay }],
  },
  {
    home: 'latency-row',
    name: 'compensate',
    hint: 'The latency that the controller allows for. Left empty, steady and race measure it',
    ...IN_MS,
    empty: 'auto',
    read: (status) => mpcOf(status)?.latency,
    write: (latency, status) => [routeOf(status), { latency }],
  },
  {
    home: 'highway-rows',
    name: 'speed cap',
    hint: "It never raises the road's limit",
    ...IN_MPH,
    scale: evenScale(5, 100, 1),
    read: ({ highway }) => highway?.maxSpeed,
    write: (maxSpeed) => ['highway', { maxSpeed }],
  },
  {
    home: 'highway-rows',
    name: 'time gap',
    hint: 'The least time that it leaves to the car ahead, and to a car that it pulls in before',
    unit: 's',
    scale: evenScale(0, 3, 0.1),
    empty: 'usual',
    read: ({ highway }) => highway?.timeGap,
    write: (timeGap) => ['highway', { timeGap }],
  },
]

export class SettingsPanel {
  readonly #settings: Setting[]
  readonly #choices = {
    preset: byId<HTMLSelectElement>('preset'),
    compensation: byId<HTMLSelectElement>('compensation'),
  }
  /** What each list was last set to. Only a new value is shown, so that an open list is left alone. */
  readonly #known = new Map<HTMLSelectElement, string>()
  #parameters = new Map<string, Setting>()
  #status: Status

  constructor(status: Status) {
    this.#status = status
    document.body.classList.toggle('fixed', !mpcOf(status))
    this.#settings = ENTRIES.map((entry) => {
      const setting = new Setting(entry, (value) => send(...entry.write(value, this.#status)))
      byId(entry.home).append(setting.row)
      return setting
    })
    const { preset, compensation } = this.#choices
    preset.append(...(status.lane?.presets ?? []).map((name) => new Option(name)))
    preset.addEventListener('change', () => this.#choose('preset', { preset: preset.value }))
    compensation.addEventListener('change', () => this.#choose('lane', { compensation: compensation.value }))
    byId('reset').addEventListener('click', () => send('reset', {}))
    this.show(status)
  }

  show(status: Status): void {
    this.#status = status
    for (const [i, setting] of this.#settings.entries()) setting.show(ENTRIES[i].read(status))
    const { lane } = status
    setText(this.#settings[0].name, lane?.speedKey === 'maxSpeed' ? 'speed cap' : 'target speed')
    this.#showParameters(lane?.parameters ?? [])
    byId('method-row').hidden = !lane?.compensation
    for (const name of ['preset', 'compensation'] as const) {
      const [list, value] = [this.#choices[name], lane?.[name] ?? '']
      if (this.#known.get(list) !== value) list.value = value
      this.#known.set(list, value)
    }
  }

  #showParameters(parameters: [string, number][]): void {
    if (parameters.map(([name]) => name).join() !== [...this.#parameters.keys()].join()) {
      const settingFor = (name: string): Setting =>
        new Setting({ name, hint: 'A parameter of your own terms', unit: '', scale: WEIGHT_SCALE }, (value) =>
          send('lane', { model: { parameters: { [name]: value } } }),
        )
      this.#parameters = new Map(parameters.map(([name]) => [name, settingFor(name)]))
      byId('parameters').replaceChildren(...[...this.#parameters.values()].map(({ row }) => row))
    }
    for (const [name, value] of parameters) this.#parameters.get(name)?.show(value)
  }

  async #choose(path: string, body: object): Promise<void> {
    if (!(await send(path, body))) this.#known.clear()
  }
}
