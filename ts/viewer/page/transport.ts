// The timeline with its buttons and keys, and the list of marks that it jumps to.
import { type Mark, RATES } from '../api.ts'
import { byId, clockText, make, setText } from './dom.ts'
import type { Keys } from './keyboard.ts'
import { change } from './link.ts'
import type { Player } from './player.ts'
import type { Reel } from './reel.ts'
import { type TimeWindow, USUAL_SPAN } from './time-window.ts'

/** A long step, in s. */
const LEAP = 5
/** A mark this near the playhead, in s, is the one that it is on. */
const NEAR = 0.001

export class Transport {
  readonly #player: Player
  readonly #reel: Reel
  readonly #window: TimeWindow
  readonly #slider = byId<HTMLInputElement>('timeline')
  readonly #rate = byId<HTMLSelectElement>('rate')
  #marks: { mark: Mark; tick: HTMLElement; item: HTMLElement }[] = []

  constructor(player: Player, reel: Reel, window: TimeWindow) {
    this.#window = window
    this.#player = player
    this.#reel = reel
    this.#rate.append(...RATES.map((rate) => new Option(`${rate}×`, String(rate))))
    this.#rate.addEventListener('change', () => player.setRate(Number(this.#rate.value)))
    this.#slider.addEventListener('input', () => player.seek(this.#slider.valueAsNumber))
    byId('play').addEventListener('click', () => player.toggle())
    byId('live').addEventListener('click', () => player.goLive())
    byId('restart').addEventListener('click', () => {
      void change('restart')
      player.goLive()
    })
    byId('live').hidden = player.status.mode === 'replay'
    byId('restart').hidden = player.status.mode !== 'drive'
    byId('inferred').hidden = player.status.isJudged
  }

  get keys(): Keys {
    const player = this.#player
    return {
      ' ': () => player.toggle(),
      arrowleft: ({ shiftKey }) => this.#step(-1, shiftKey),
      arrowright: ({ shiftKey }) => this.#step(1, shiftKey),
      home: () => player.seek(player.start),
      end: () => player.goLive(),
      '[': () => player.shiftRate(-1),
      ']': () => player.shiftRate(1),
      n: () => this.#jump(this.#marks.find(({ mark }) => this.#placeOf(mark) > player.time + NEAR)?.mark),
      p: () => this.#jump(this.#marks.findLast(({ mark }) => this.#placeOf(mark) < player.time - NEAR)?.mark),
    }
  }

  /** Entries that stay are kept as they are, so that the keyboard's focus is not lost. */
  setMarks(marks: Mark[]): void {
    const known = new Map(this.#marks.map((entry) => [JSON.stringify(entry.mark), entry]))
    const list = byId('marks')
    const wasAtEnd = list.scrollTop + list.clientHeight >= list.scrollHeight - 1
    this.#marks = marks.map((mark) => {
      const key = JSON.stringify(mark)
      const entry = known.get(key) ?? this.#entryFor(mark)
      known.delete(key)
      return entry
    })
    for (const { item } of known.values()) item.remove()
    this.#marks.forEach(({ item }, i) => {
      if (list.children[i] !== item) list.insertBefore(item, list.children[i] ?? null)
    })
    byId('ticks').replaceChildren(...this.#marks.map(({ tick }) => tick))
    if (wasAtEnd && this.#player.isFollowing) list.scrollTop = list.scrollHeight
  }

  /** The incident that the playhead has just reached, if any. */
  get incident(): Mark | undefined {
    const isHere = (mark: Mark): boolean => Math.abs(this.#player.time - this.#placeOf(mark) - 1 + NEAR) <= 1
    return this.#marks.findLast(({ mark }) => mark.type === 'incident' && isHere(mark))?.mark
  }

  show(): void {
    const { time, start, end, rate, isPlaying, isFollowing, isFinished, status } = this.#player
    Object.assign(this.#slider, { min: start, max: end, value: time, ariaValueText: clockText(time) })
    if (Number(this.#rate.value) !== rate) this.#rate.value = String(rate)
    setText(byId('clock'), `${clockText(time)} / ${clockText(end)}`)
    setText(byId('play'), isPlaying && !isFinished ? 'Pause' : 'Play')
    byId('live').ariaPressed = String(isFollowing && isPlaying && !status.isOver)
    const count = byId('incident-count')
    setText(count, `${status.incidentCount || 'no'} incident${status.incidentCount === 1 ? '' : 's'}`)
    count.classList.toggle('incident', status.incidentCount > 0)
    const percent = (at: number): string => `${(100 * (Math.min(at, end) - start)) / (end - start || 1)}%`
    const { from, to, span } = this.#window
    Object.assign(byId('window').style, { left: percent(from), right: `calc(100% - ${percent(to)})` })
    byId<HTMLButtonElement>('unzoom').disabled = span === USUAL_SPAN
    setText(byId('span'), `Plots: ${Number(span.toPrecision(2))} s`)
    for (const { mark, tick } of this.#marks) {
      tick.hidden = mark.time < start
      tick.style.left = percent(mark.time)
    }
  }

  /** An incident may come after the last frame. */
  #placeOf({ time }: Mark): number {
    return Math.min(time, this.#player.end)
  }

  #entryFor(mark: Mark): { mark: Mark; tick: HTMLElement; item: HTMLElement } {
    const button = make('button', mark.type, make('time', '', clockText(mark.time)), make('span', '', mark.text))
    const tick = make('i', mark.type)
    tick.title = mark.text
    for (const element of [button, tick]) element.addEventListener('click', () => this.#jump(mark))
    return { mark, tick, item: make('li', '', button) }
  }

  #jump(mark: Mark | undefined): void {
    if (mark) this.#player.seek(mark.time)
  }

  #step(direction: 1 | -1, isLeap: boolean): void {
    const { time } = this.#player
    const { frames } = this.#reel
    const next = direction > 0 ? frames.find((one) => one.time > time) : frames.findLast((one) => one.time < time)
    this.#player.seek(isLeap ? time + direction * LEAP : (next?.time ?? time))
  }
}
