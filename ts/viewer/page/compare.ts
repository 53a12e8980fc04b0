// The choice of a ghost, and the words that say how it compares.
import { GHOST_SOURCES, type Ghost, type GhostSource, type Status } from '../api.ts'
import { byId, setText } from './dom.ts'
import type { Reel } from './reel.ts'

const WAITING: Record<GhostSource, string> = {
  lap: 'from the next lap or restart',
  change: 'after a change, once the car is here again',
  file: 'not here',
}

export class Compare {
  readonly #list = byId<HTMLSelectElement>('ghost')
  readonly #reel: Reel
  readonly #file: string | undefined

  constructor({ mode, ghostFile }: Status, reel: Reel) {
    this.#reel = reel
    this.#file = ghostFile
    if (ghostFile !== undefined) this.#list.append(new Option(ghostFile, 'file'))
    this.#list.value = ghostFile !== undefined ? 'file' : mode === 'replay' ? '' : 'change'
    this.#list.addEventListener('change', () => this.#adopt())
    this.#adopt()
  }

  next(): void {
    this.#list.selectedIndex = (this.#list.selectedIndex + 1) % this.#list.length
    this.#adopt()
  }

  show(ghost: Ghost | undefined): void {
    const source = this.#reel.ghostSource
    const name = source === 'file' ? this.#file : ghost?.name
    setText(byId('ghost-state'), !source ? '' : ghost ? `${name}${leadText(ghost.lead)}` : WAITING[source])
    byId('ghost-key').hidden = !ghost
  }

  #adopt(): void {
    this.#reel.ghostSource = GHOST_SOURCES.find((source) => source === this.#list.value)
  }
}

function leadText(lead: number | undefined): string {
  if (lead === undefined) return ', which did not come here'
  const seconds = Math.abs(lead).toFixed(1)
  return seconds === '0.0' ? ', level' : `, ${seconds} s ${lead > 0 ? 'ahead' : 'behind'}`
}
