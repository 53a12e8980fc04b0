// Starts the page. One loop asks the command for news, and another draws whatever is at the playhead.
import { MPH } from '../../geometry/units.ts'
import type { Mark, Scenery, Status } from '../api.ts'
import { ControllerPanel } from './controller.ts'
import { byId, colour, setText } from './dom.ts'
import { changesDone, read } from './link.ts'
import { showPlanner } from './planner.ts'
import { Player } from './player.ts'
import { Plots } from './plots.ts'
import { Reel } from './reel.ts'
import { Scene } from './scene.ts'
import { Transport } from './transport.ts'

/** Between two requests, in ms: as a rule, and while the tab is hidden or the command is gone. */
const POLL = 60
const SLOW_POLL = 1000
/** Between two updates of the plots and the figures, in ms. Faster ones could not be read. */
const PANEL_PERIOD = 100
/** Snapshots are fetched this many s of play ahead. */
const READ_AHEAD = 2
const ZOOM_STEP = 1.25

const root = document.documentElement
root.classList.toggle('light', matchMedia('(prefers-color-scheme: light)').matches)

const [first, scenery] = await Promise.all([read<Status>('status'), read<Scenery>('scenery')])
const player = new Player(first)
const reel = new Reel()
const scene = new Scene(scenery)
const plots = new Plots()
const transport = new Transport(player, reel)
const controller = new ControllerPanel(first.lane)
let isConnected = true
let markCount = 0

async function poll(): Promise<void> {
  const { acts } = player
  await changesDone()
  const status = await read<Status>('status')
  // The command was started anew on the same port.
  if (status.run !== first.run) return location.reload()
  const isLive = player.isFollowing && player.isPlaying
  if (status.span) await reel.fill(isLive ? status.span[1] : player.time, READ_AHEAD * player.rate, status.span[1])
  player.status = status
  if (acts === player.acts) player.adoptPace()
  controller.showSettings(status.lane)
  if (status.markCount !== markCount) transport.setMarks(await read<Mark[]>('marks'))
  markCount = status.markCount
}

function notice(): string {
  const { status, isFinished, isPlaying, isFollowing } = player
  if (!isConnected) return 'Roadhold has stopped. This page reconnects when it starts again.'
  if (!status.span && status.mode === 'serve') return 'Waiting for the simulator. Start it, and choose a project.'
  if (!status.span) return status.isOver ? 'There is no frame to show.' : 'Starting…'
  const incident = transport.incident ? `Incident: ${transport.incident.text.replace(/\.$/, '')}. ` : ''
  if (isFinished && status.mode === 'drive')
    return `${incident}The drive is over. Look back on the timeline, or restart.`
  if (status.mode === 'serve' && !(isPlaying && isFollowing)) return `${incident}The car drives on. Live catches up.`
  return incident
}

function showPanels(): void {
  const now = reel.snapshots.at(reel.indexAt(player.time))
  document.body.classList.toggle('on-highway', now?.scene === 'highway')
  setText(byId('progress'), player.status.progress)
  setText(byId('speed'), now ? (now.speed / MPH).toFixed(0) : '–')
  setText(byId('notice'), notice())
  transport.show()
  plots.show(reel.snapshots, now, player.time)
  if (now?.scene === 'lake') controller.showStep(now)
  else if (now) showPlanner(now)
}

const drawn = { at: 0, scene: '', panels: '', panelsAt: 0 }

/** Draws only when something has changed, so that a paused page rests. */
function draw(clock: number): void {
  requestAnimationFrame(draw)
  player.advance(Math.min(clock - drawn.at, SLOW_POLL) / 1000)
  drawn.at = clock
  const { time, status, isPlaying, isFollowing, rate } = player
  const view = [
    time,
    reel.holds(time),
    reel.snapshots[0]?.time,
    scene.zoom,
    innerWidth,
    innerHeight,
    colour('card'),
  ].join()
  if (view !== drawn.scene && (reel.holds(time) || !status.span || !isConnected)) {
    scene.show(reel.snapshots, reel.indexAt(time), time)
    drawn.scene = view
  }
  const panels = JSON.stringify([view, status, isPlaying, isFollowing, rate, isConnected, markCount])
  if (panels === drawn.panels || clock - drawn.panelsAt < PANEL_PERIOD) return
  showPanels()
  Object.assign(drawn, { panels, panelsAt: clock })
}

const toggleTheme = (): boolean => root.classList.toggle('light')
const keys: Record<string, (event: KeyboardEvent) => void> = {
  ...transport.keys,
  t: toggleTheme,
  '+': () => scene.zoomBy(ZOOM_STEP),
  '=': () => scene.zoomBy(ZOOM_STEP),
  '-': () => scene.zoomBy(1 / ZOOM_STEP),
}

/** A control that has the focus keeps the keys that it needs. */
function isForControl({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element) || target.id === 'timeline') return false
  if (target.matches('select, [type=number]')) return true
  return target.matches('[type=range]') ? key.length > 1 : key === ' ' && target.matches('button')
}

addEventListener('keydown', (event) => {
  const action = keys[event.key.toLowerCase()]
  // Many keyboards type a bracket with AltGr, which Windows reports as Ctrl and Alt.
  const isShortcut = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState('AltGraph')
  if (!action || isShortcut || isForControl(event)) return
  event.preventDefault()
  action(event)
})
byId('theme').addEventListener('click', toggleTheme)
byId('scene').addEventListener('wheel', ({ deltaY }) => scene.zoomBy(ZOOM_STEP ** (-deltaY / 200)), { passive: true })
setText(byId('mode'), first.mode)
setText(byId('title'), first.title)
document.title = `${first.title} – Roadhold`
requestAnimationFrame(draw)

async function keepPolling(): Promise<void> {
  isConnected = await poll().then(
    () => true,
    () => false,
  )
  setTimeout(keepPolling, isConnected && !document.hidden ? POLL : SLOW_POLL)
}
void keepPolling()
