// Searches sequences of lane changes through the forecast traffic, cheapest first, with branch and bound.
// A node is an entry into a gap between two cars. Its cost is the distance lost against an empty road. As in MOBIL, a
// change must gain more than a threshold, what a faster car loses counts too, and a lane may carry a bias.
import { clamp } from '../../geometry/scalar.ts'
import { CHANGE_TIME, lanesToGo, MERGE_TIME, speedForGoal } from '../itinerary.ts'
import { towardsSpeed } from '../motion.ts'
import { hasGap } from '../prediction.ts'
import { COMFORTABLE_BRAKING, CRAWL, crawling } from '../traffic-model.ts'
import { forecast, leaderAmong, TICK, TICKS, type Track } from './forecast.ts'
import { contests, dropBack, follow, gapFault } from './gaps.ts'
import type { Start } from './rollout.ts'
import { HORIZON, type Scene } from './scene.ts'

/** The best way on, among those that begin with one move. */
export interface Route {
  /** m lost, with later losses counting for less. */
  cost: number
  /** Lanes to the right that its opening changes move: 0 if it does not change lane at once. */
  lanesMoved: number
  /** The id of the car to drop in behind, before a later change. */
  yieldTo: number | undefined
}

/** The best route that begins to the left, in the same lane, and to the right. */
export type Routes = [Route | undefined, Route, Route | undefined]

interface Node extends Route {
  changes: number
  /** The side to which its last change went, and what is ahead in the gap. */
  side: number
  leader: Track | undefined
  /** Our car. */
  tick: number
  lane: number
  ahead: number
  speed: number
}

/** m that a change must gain: always, more from a standstill, and more for each m of time gap that it takes from others. */
const THRESHOLD = { least: 6, crawling: 40, share: 0.08 }
/** m by which a route may be worse than the best and still be worked out, in case the best proves unsafe. */
const SLACK = 16
/** s: the time constant with which the forecast is trusted less. */
const TRUST_TIME = 25
/** The most changes in a route, and ticks simulated in a search, which bound its time. */
const MOST_CHANGES = 4
const BUDGET = 2500
const CHANGE_TICKS = CHANGE_TIME / TICK - 1
const WEIGHTS = Array.from({ length: TICKS + 1 }, (_, tick) => Math.exp((-tick * TICK) / TRUST_TIME))

/** `yielding` is the id of the car that ours is already dropping in behind. */
export function findRoutes(lane: number, yielding: number | undefined, { motion, time }: Start, scene: Scene): Routes {
  const { following, itinerary, limits } = scene
  const { cruise } = limits
  const lanes = forecast(time, scene)
  const overtakes = ({ obstacle }: Track): boolean =>
    following.timeGap > 0 && obstacle.ahead < 0 && obstacle.speed > cruise + 1
  const overtakers = lanes.map((tracks) => tracks.filter(overtakes))
  const { goal } = itinerary
  const goalAhead = goal?.s ?? Infinity
  const ahead = (motion.s - scene.origin) * scene.stretch
  const start = { cost: 0, lanesMoved: 0, yieldTo: undefined, changes: 0, side: 0, leader: undefined }
  const root = copyOf({ ...start, tick: 0, lane, ahead, speed: motion.speed })
  const [open, expanded] = [[root], [] as Node[]]
  const best: (Route | undefined)[] = [undefined, undefined, undefined]
  let [leastCost, ticksLeft] = [Infinity, BUDGET]

  const boundOf = ({ lanesMoved }: Route): number =>
    Math.min(best[1 + Math.sign(lanesMoved)]?.cost ?? Infinity, leastCost + SLACK)

  /** In m/s: the car's own loss, the bias of the lanes yet to cross, and the loss of a faster car that it holds up. */
  function lossRate({ lane, tick, ahead, speed }: Node): number {
    const toGo = ahead < goalAhead || following.mustChange ? lanesToGo(itinerary, lane, ahead) : 0
    let loss = Math.max(0, cruise - speed) + cruise * toGo
    for (const track of overtakers[lane]) {
      const isHeld = ahead - track.ahead[tick] - track.obstacle.span < 2 * following.timeGap * track.speed[tick]
      if (isHeld) loss += Math.max(0, track.speed[tick] - cruise)
    }
    return loss
  }

  /** Opens a node at each gap that comes within reach. With `letBy`, only at the gap behind it, to `letBySide`. */
  function drive(node: Node, letBy?: Track, letBySide?: number): void {
    const isRoot = node.changes === 0
    const firstChance = node.changes === MOST_CHANGES ? Infinity : node.tick + (isRoot ? 0 : CHANGE_TICKS)
    const [bound, now] = [boundOf(node), copyOf(node)]
    if (letBy && isRoot) now.yieldTo = letBy.obstacle.id
    // To begin letting a car by has a price, so that the car does not dither.
    if (letBy && !(isRoot && now.yieldTo === yielding)) now.cost += THRESHOLD.least / 3
    // The leaders of the gaps that were last entered, to the left and to the right.
    const entered: (Track | undefined | null)[] = [null, null]
    for (; now.tick < TICKS && now.cost < bound; now.tick++, ticksLeft--) {
      // A change that loses nothing by waiting does wait, since the traffic may yet make it needless.
      if (isRoot && now.tick * TICK === HORIZON) entered.fill(null)
      const isTooLate = following.mustChange && now.ahead + (now.speed * CHANGE_TIME) / 2 > goalAhead
      for (let side = -1; side <= 1 && now.tick >= firstChance && !isTooLate; side += 2) {
        if ((letBy && side !== letBySide) || now.lane + side < 0 || now.lane + side >= lanes.length) continue
        const leader = leaderAmong(lanes[now.lane + side], now.tick, now.ahead)
        if (!(letBy ? leader === letBy : leader !== entered[(side + 1) / 2]) || !hasRoom(now, side, lanes, scene))
          continue
        open.push(afterChange(now, side, leader, scene))
        entered[(side + 1) / 2] = leader
        if (letBy) return
      }
      const before = now.speed
      now.speed = Math.max(0, before + accelerationOf(now, now.tick - node.tick, letBy, lanes, scene) * TICK)
      now.cost += (lossRate(now) + (now.speed - before) / 2) * TICK * WEIGHTS[now.tick]
      const advance = ((before + now.speed) / 2) * TICK
      if (goal && now.ahead < goal.s && now.ahead + advance >= goal.s) {
        const isBetweenLanes = !isRoot && (now.tick - node.tick) * TICK < CHANGE_TIME / 2
        now.cost += (Math.abs(goal.lane - now.lane) + Number(isBetweenLanes)) * cruise * MERGE_TIME
      }
      now.ahead += advance
    }
    now.cost += lossRate(now) * MERGE_TIME * WEIGHTS[TICKS]
    if (letBy || now.cost >= bound) return
    leastCost = Math.min(leastCost, now.cost)
    best[1 + Math.sign(now.lanesMoved)] = now
  }

  while (open.length > 0 && ticksLeft > 0) {
    const [node] = open.splice(
      open.reduce((least, { cost }, i) => (cost < open[least].cost ? i : least), 0),
      1,
    )
    if (node.cost >= boundOf(node) || expanded.some((other) => dominates(other, node))) continue
    expanded.push(node)
    const firstChild = open.length
    drive(node)
    if (node.changes === MOST_CHANGES || node.cost >= boundOf(node)) continue
    // Then again for each gap that can only be reached by letting a car by.
    const soonEntered = open.slice(firstChild).filter(({ tick }) => tick <= node.tick + CHANGE_TICKS)
    const range = (following.mustChange ? MERGE_TIME : HORIZON) * Math.max(node.speed, CRAWL)
    for (const side of [-1, 1]) {
      for (const track of lanes[node.lane + side] ?? []) {
        const isNear = track.obstacle.id !== undefined && Math.abs(track.ahead[node.tick] - node.ahead) < range
        if (isNear && !soonEntered.some(({ leader }) => leader === track)) drive(node, track, side)
      }
    }
  }
  return [best[0], best[1] ?? root, best[2]]
}

function hasRoom({ tick, lane, ahead, speed }: Node, side: number, lanes: Track[][], { following }: Scene): boolean {
  for (const track of lanes[lane + side]) {
    if (gapFault(track.obstacle, track.ahead[tick] - ahead, track.speed[tick], speed, following)) return false
  }
  const far = lane + 2 * side
  if (far < 0 || far >= lanes.length) return true
  return !lanes[far].some(
    (track) =>
      hasGap(track.obstacle, -side) &&
      contests(track.obstacle, track.ahead[tick] - ahead, speed - track.speed[tick], following),
  )
}

/** The forecast's version of `accelerationAt`. */
function accelerationOf(
  now: Node,
  ticksInLane: number,
  letBy: Track | undefined,
  lanes: Track[][],
  scene: Scene,
): number {
  const { limits, following } = scene
  const { tick, ahead, speed } = now
  const topSpeed = Math.min(limits.cruise, speedForGoal(scene.itinerary, now.lane, ahead))
  let wanted = Math.max(-COMFORTABLE_BRAKING, towardsSpeed(speed, topSpeed))
  // Early in a change, the old lane's leader is still in the way.
  for (let back = now.side !== 0 && ticksInLane < CHANGE_TICKS - 1 ? 1 : 0; back >= 0; back--) {
    const leader = leaderAmong(lanes[now.lane - back * now.side], tick, ahead)
    if (!leader) continue
    const pullOutRoom = back ? 0 : scene.settings.car.length * crawling(leader.speed[tick])
    const gap = leader.ahead[tick] - ahead - leader.obstacle.span - pullOutRoom
    wanted = Math.min(wanted, follow(gap, speed, leader.speed[tick], 0, following))
  }
  if (letBy)
    wanted = Math.min(
      wanted,
      dropBack(letBy.ahead[tick] - ahead - letBy.obstacle.span, speed, letBy.speed[tick], following),
    )
  return clamp(wanted, -following.braking, limits.acceleration)
}

/** The node at which a change to `side` begins, into the gap behind `leader`. */
function afterChange(now: Node, side: number, leader: Track | undefined, { following, limits }: Scene): Node {
  const isOpening = now.changes === 0 ? now.tick === 0 : now.changes === 1 && now.lanesMoved === side
  const extra = THRESHOLD.crawling * crawling(now.speed) + THRESHOLD.share * following.timeGap * limits.cruise
  const next = Object.assign(copyOf(now), { side, leader, lane: now.lane + side, changes: now.changes + 1 })
  next.cost += (THRESHOLD.least + extra) * WEIGHTS[now.tick]
  if (isOpening) next.lanesMoved += side
  return next
}

/** A spread would be several times slower. */
function copyOf({ cost, lanesMoved, yieldTo, changes, side, leader, tick, lane, ahead, speed }: Node): Node {
  return { cost, lanesMoved, yieldTo, changes, side, leader, tick, lane, ahead, speed }
}

/** Whether `a`, which was cheaper, has the same opening as `b` and has entered the same gap no later. */
const dominates = (a: Node, b: Node): boolean =>
  a.changes > 0 &&
  a.lane === b.lane &&
  a.leader === b.leader &&
  a.tick <= b.tick &&
  Math.sign(a.lanesMoved) === Math.sign(b.lanesMoved)
