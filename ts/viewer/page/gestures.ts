// What a mouse or a finger does on the plots: hovering looks, a click seeks, and a drag zooms.
import { clamp } from '../../geometry/scalar.ts'
import { byId } from './dom.ts'
import type { Player } from './player.ts'
import type { Reel } from './reel.ts'
import { type TimeWindow, USUAL_SPAN } from './time-window.ts'

/** A press that moves fewer CSS pixels than this is a click. */
const LEAST_DRAG = 6
/** While the run plays, a pointer that rests this many ms lets go, so that the picture does not seem stuck. */
const PATIENCE = 3000

export function listenToPlots(window: TimeWindow, player: Player, reel: Reel): void {
  const root = byId('plots')
  let press: { area: DOMRect; x: number } | undefined
  let timer: number | undefined
  const areaOf = ({ target }: Event): DOMRect | undefined =>
    target instanceof Element ? target.closest('.u-over')?.getBoundingClientRect() : undefined
  const shareOf = (x: number, { left, width }: DOMRect): number => clamp((x - left) / width, 0, 1)
  const timeAt = (x: number, area: DOMRect): number => reel.nearest(window.timeAt(shareOf(x, area)))
  const select = (shares: number[]): void => {
    root.style.setProperty('--from', String(Math.min(...shares)))
    root.style.setProperty('--to', String(Math.max(...shares)))
  }
  const letGo = (): void => {
    press = window.hover = undefined
    select([0])
  }

  root.addEventListener('pointerdown', (event) => {
    const area = areaOf(event)
    if (!area || event.button !== 0) return
    press = { area, x: event.clientX }
    root.setPointerCapture(event.pointerId)
    // The plots stop under a mouse at once. A finger may only be scrolling the page.
    if (event.pointerType === 'mouse') player.seek(player.time)
  })
  root.addEventListener('pointermove', (event) => {
    const area = press?.area ?? areaOf(event)
    window.hover = area && timeAt(event.clientX, area)
    if (press) select([shareOf(press.x, press.area), shareOf(event.clientX, press.area)])
    clearTimeout(timer)
    timer = setTimeout(() => player.isPlaying && !press && letGo(), PATIENCE)
  })
  root.addEventListener('pointerup', ({ clientX }) => {
    if (!press) return
    const { area, x } = press
    if (Math.abs(clientX - x) < LEAST_DRAG) player.seek(timeAt(clientX, area))
    else {
      const [from, to] = [Math.min(x, clientX), Math.max(x, clientX)].map((at) => window.timeAt(shareOf(at, area)))
      window.zoomTo(from, to)
      if (player.time < from || player.time > to) player.seek((from + to) / 2)
      else player.seek(player.time)
    }
    letGo()
  })
  for (const type of ['pointerleave', 'pointercancel']) root.addEventListener(type, letGo)
  root.addEventListener('dblclick', () => window.resize(USUAL_SPAN, player.time))
}
