// The terms of the plan's cost: each one's weight, where it can be changed, and its share of the whole.
import type { Solve } from '../api.ts'
import { Dial, send, WEIGHT_SCALE } from './dial.ts'
import { byId, make, setText } from './dom.ts'

const spaced = (name: string): string =>
  name.replace(/[A-Z]/g, ' $&').toLowerCase().replace('acceleration ', 'accel. ').replace(' acceleration', ' accel.')

interface Row {
  element: HTMLElement
  dial?: Dial
  share: HTMLElement
}

export class CostPanel {
  #rows = new Map<string, Row>()
  #layout = ''
  readonly #route: string

  /** `route` is where a new weight is sent. */
  constructor(route: string) {
    this.#route = route
  }

  /** `isInForce` is false for a step of another preset than the one whose `weights` these are. */
  show(solve: Solve | undefined, weights: Record<string, number>, isInForce: boolean): void {
    const terms = new Map(Object.entries((isInForce && solve?.costTerms) || {}))
    const weighted = new Map(Object.entries(weights))
    this.#layOut([...new Set([...weighted.keys(), ...terms.keys()])], weighted)
    // A user's term may be a reward, so shares are of the sizes.
    const total = [...terms.values()].reduce((sum, term) => sum + Math.abs(term), 0)
    for (const [name, { dial, share }] of this.#rows) {
      dial?.show(weighted.get(name) ?? 0)
      const term = terms.get(name)
      const percent = Math.round((100 * (term ?? 0)) / (total || 1))
      setText(share, term === undefined ? '–' : `${percent}%`)
      share.style.setProperty('--share', `${Math.abs(percent)}%`)
    }
  }

  /** Rows that stay are kept as they are, so that the keyboard's focus is not lost. */
  #layOut(names: string[], weighted: Map<string, number>): void {
    const layout = JSON.stringify([names, weighted.size])
    if (layout === this.#layout) return
    this.#layout = layout
    const rows = names.map((name): [string, Row] => {
      const old = this.#rows.get(name)
      return [
        name,
        old && Boolean(old.dial) === weighted.has(name) ? old : rowFor(name, weighted.has(name), this.#route),
      ]
    })
    this.#rows = new Map(rows)
    const list = byId('weights')
    const elements = rows.map(([, { element }]) => element)
    for (const child of [...list.children]) if (!elements.includes(child as HTMLElement)) child.remove()
    elements.forEach((element, i) => {
      if (list.children[i] !== element) list.insertBefore(element, list.children[i] ?? null)
    })
  }
}

function rowFor(name: string, hasWeight: boolean, route: string): Row {
  const set = (value: number | null): unknown => send(route, { weights: { [name]: value } })
  const dial = hasWeight ? new Dial(`${name} weight`, WEIGHT_SCALE, set) : undefined
  const share = make('span', 'share', '–')
  const label = Object.assign(make('span', 'term', spaced(name)), { title: name })
  const element = make('div', dial ? 'row' : 'row plain', label, ...(dial ? [dial.slider, dial.box] : []), share)
  return { element, dial, share }
}
