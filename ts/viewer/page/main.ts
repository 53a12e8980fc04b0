// Starts the page. One loop asks the command for news, and another draws the moment at the playhead or the pointer.
import type { Mark, Scenery, Status } from '../api.ts'
import { CHARTS, valueIn } from './charts.ts'
import { Compare } from './compare.ts'
import { CostPanel } from './costs.ts'
import { refusalCount } from './dial.ts'
import { byId, clockText, colour, setText } from './dom.ts'
import { listenToPlots } from './gestures.ts'
import { HorizonPanel } from './horizon.ts'
import { listenToKeys } from './keyboard.ts'
import { changesDone, read } from './link.ts'
import { showPlanner } from './planner.ts'
import { Player } from './player.ts'
import { Plots } from './plots.ts'
import { type Frame, Reel } from './reel.ts'
import { Scene } from './scene.ts'
import { mpcOf, routeOf, SettingsPanel } from './settings.ts'
import { TimeWindow, USUAL_SPAN } from './time-window.ts'
import { Transport } from './transport.ts'

/** Between two requests, in ms: as a rule, and while the tab is hidden or the command is gone. */
const POLL = 60
const SLOW_POLL = 1000
/** Between two updates of the plots and the figures while the run plays, in ms. Faster ones could not be read. */
const PANEL_PERIOD = 100
/** Snapshots are fetched this many s of play ahead, and at least this many s back, for the car's trail. */
const READ_AHEAD = 2
const TRAIL = 10
const ZOOM_STEP = 1.25

const root = document.documentElement
root.classList.toggle('light', matchMedia('(prefers-color-scheme: light)').matches)

const [first, scenery] = await Promise.all([read<Status>('status'), read<Scenery>('scenery')])
const player = new Player(first)
const reel = new Reel()
const timeWindow = new TimeWindow()
const scene = new Scene(scenery)
const plots = new Plots(timeWindow, reel)
const horizon = new HorizonPanel()
const transport = new Transport(player, reel, timeWindow)
const settings = new SettingsPanel(first)
const costs = new CostPanel(routeOf(first))
const compare = new Compare(first, reel)
let isConnected = true
let markCount = 0

async function poll(): Promise<void> {
  const changes = changesDone()
  await changes
  const status = await read<Status>('status')
  // The command was started anew on the same port.
  if (status.run !== first.run) return location.reload()
  if (status.span) {
    const end = status.span[1]
    timeWindow.follow(player.time, player.start, player.end)
    // A hidden tab draws nothing, so its playhead may lag far behind a live run.
    const to = player.isFollowing && player.isPlaying ? end : timeWindow.to
    const from = Math.min(Math.max(timeWindow.from, to - 2 * timeWindow.span), to - TRAIL)
    await reel.fill(from, to, READ_AHEAD * player.rate, end)
  }
  // This status is older than the user's latest change, and would undo it on the page.
  if (changes !== changesDone()) return
  player.status = status
  player.adoptPace()
  settings.show(status)
  if (status.markCount !== markCount) {
    const marks = await read<Mark[]>('marks')
    transport.setMarks(marks)
    plots.setMarks(marks)
  }
  markCount = status.markCount
}

function notice(now: Frame | undefined): string {
  const { status, isFinished, isPlaying, isFollowing } = player
  if (!isConnected) return 'Roadhold has stopped. This page reconnects when it starts again.'
  if (!status.span && status.mode === 'serve') return 'Waiting for the simulator. Start it, and choose a project.'
  if (!status.span) return status.isOver ? 'There is no frame to show.' : 'Starting…'
  const alerts = now && now.scene !== 'lake' ? now.alerts.map((alert) => `${alert} `).join('') : ''
  if (timeWindow.hover !== undefined)
    return `${alerts}At ${clockText(timeWindow.hover)}. Click to go there, or drag to zoom.`
  const words = `${transport.incident ? `Incident: ${transport.incident.text.replace(/\.$/, '')}. ` : ''}${alerts}`
  if (isFinished && status.mode === 'drive') return `${words}The drive is over. Look back on the timeline, or restart.`
  if (status.mode === 'serve' && !(isPlaying && isFollowing)) return `${words}The car drives on. Live catches up.`
  return words
}

function solveText(now: Frame | undefined): string {
  if (now?.scene === 'path') return `${now.state}, ${now.status}`
  if (now?.scene !== 'lake') return ''
  const preset = now.preset === player.status.lane?.preset ? '' : `${now.preset}, `
  return `${preset}${now.status}, ${(1000 * now.latency).toFixed(0)} ms compensated`
}

function showPanels(time: number): void {
  const now = reel.frames.at(reel.indexAt(time))
  const name = now?.scene ?? (player.status.path ? 'path' : 'lake')
  const { lane, progress } = player.status
  const [speed] = CHARTS[name]
  document.body.dataset.scene = name
  setText(byId('progress'), progress)
  setText(byId('speed'), valueIn(speed, now?.speed)?.toFixed(speed.digits - 1) ?? '–')
  setText(byId('speed-unit'), speed.unit)
  setText(byId('notice'), notice(now))
  setText(byId('solve'), solveText(now))
  transport.show()
  compare.show(now?.ghost)
  plots.show(now, name, player.time)
  horizon.show(now?.horizon, name)
  if (now?.scene === 'highway') showPlanner(now)
  else
    costs.show(now, mpcOf(player.status)?.weights ?? {}, !lane || (now?.scene === 'lake' && now.preset === lane.preset))
}

const drawn = { at: 0, scene: '', panels: '', panelsAt: 0 }

/** Draws only when something has changed, so that a paused page rests. */
function draw(clock: number): void {
  requestAnimationFrame(draw)
  player.advance(Math.min(clock - drawn.at, SLOW_POLL) / 1000)
  timeWindow.follow(player.time, player.start, player.end)
  drawn.at = clock
  const { status, isPlaying, isFollowing, rate } = player
  const { hover } = timeWindow
  const time = hover ?? player.time
  const view = [time, hover, reel.version, scene.zoom, innerWidth, innerHeight, colour('card')].join()
  if (view !== drawn.scene && (reel.holds(time) || !status.span || !isConnected)) {
    const playhead = hover === undefined ? undefined : reel.frames[reel.indexAt(player.time)]
    scene.show(reel.frames, reel.indexAt(time), time, playhead)
    drawn.scene = view
  }
  const state = [player.time, isPlaying, isFollowing, rate, isConnected, markCount, reel.ghostSource, refusalCount()]
  const panels = JSON.stringify([view, status, timeWindow, state])
  if (panels === drawn.panels || (isPlaying && clock - drawn.panelsAt < PANEL_PERIOD)) return
  showPanels(time)
  Object.assign(drawn, { panels, panelsAt: clock })
}

const toggleTheme = (): boolean => root.classList.toggle('light')
const resize = (span: number): void => timeWindow.resize(span, player.time)
listenToKeys(
  {
    ...transport.keys,
    t: toggleTheme,
    g: () => compare.next(),
    z: () => resize(timeWindow.span / 2),
    x: () => resize(timeWindow.span * 2),
    0: () => resize(USUAL_SPAN),
    '+': () => scene.zoomBy(ZOOM_STEP),
    '=': () => scene.zoomBy(ZOOM_STEP),
    '-': () => scene.zoomBy(1 / ZOOM_STEP),
  },
  () => {
    timeWindow.hover = undefined
  },
)
listenToPlots(timeWindow, player, reel)
byId('theme').addEventListener('click', toggleTheme)
byId('unzoom').addEventListener('click', () => resize(USUAL_SPAN))
byId('scene').addEventListener('wheel', ({ deltaY }) => scene.zoomBy(ZOOM_STEP ** (-deltaY / 200)), { passive: true })
byId('closure-key').hidden = !scenery.sites.highway.closures?.length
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
