// Searches sequences of lane changes through the forecast traffic, cheapest first, with branch and bound.
// A node is an entry into a gap between two cars. Its cost is the distance lost against an empty road, and as in MOBIL
// a change must gain more than a threshold, what it costs a faster car counts too, and a lane may carry a bias.
import { clamp } from '../../geometry/scalar.ts'
import { isLane } from '../lanes.ts'
import { towardsSpeed } from '../motion.ts'
import { Forecast, type Moment, TICK, TICKS, type Track } from './forecast.ts'
import { CRAWL, crawling, dropBack, keepSafe, keepTimeGap } from './gaps.ts'
import { CHANGE_TIME } from './road-ahead.ts'
import type { Start } from './rollout.ts'
import { HORIZON, lanesToGo, MERGE_TIME, type Scene } from './scene.ts'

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

interface Node extends Route, Moment {
  /** The lane that the car is leaving. At the root it is `lane`. */
  fromLane: number
  /** What is ahead in the gap. */
  leader: Track | undefined
  changes: number
}

/** m that a lane change must gain, besides the room that its time gap takes from others. */
const THRESHOLD = 8
/** s: the time constant with which the forecast is trusted less. */
const TRUST_TIME = 25
/** The share of the cruising speed that is charged for each lane still to cross, as an exit or a lane's end nears. */
const BIAS = 1
/** The most changes in a route, and ticks simulated in a search, which bound its time. */
const MOST_CHANGES = 4
const BUDGET = 3000
const CHANGE_TICKS = CHANGE_TIME / TICK - 1
const WEIGHTS = Float64Array.from({ length: TICKS + 1 }, (_, tick) => Math.exp((-tick * TICK) / TRUST_TIME))

export class RouteSearch {
  readonly #forecast = new Forecast()
  #scene!: Scene
  #yieldTo: number | undefined
  /** By lane: the cars that come up from behind faster than ours will ever go. */
  #overtakers: Track[][] = []
  #open: Node[] = []
  #best: (Route | undefined)[] = []
  #ticksLeft = 0
  #mostChanges = 0

  find(lane: number, yieldTo: number | undefined, { motion, time }: Start, scene: Scene): Routes {
    this.#scene = scene
    this.#yieldTo = yieldTo
    this.#forecast.update(time, scene)
    const overtakes = ({ obstacle }: Track): boolean =>
      scene.following.timeGap > 0 && obstacle.ahead < 0 && obstacle.speed > scene.limits.cruise + 1
    this.#overtakers = scene.aims.map((_, lane) => this.#forecast.tracksIn(lane, TICKS).filter(overtakes))
    this.#best = [undefined, undefined, undefined]
    this.#ticksLeft = BUDGET
    // Gaps further on are too unsure to wait for, when the lane has to be left.
    this.#mostChanges = scene.following.mustChange ? 1 : MOST_CHANGES
    const ahead = (motion.s - scene.origin) * scene.stretch
    const root = {
      cost: 0,
      lanesMoved: 0,
      yieldTo: undefined,
      tick: 0,
      lane,
      ahead,
      speed: motion.speed,
      fromLane: lane,
      leader: undefined,
      changes: 0,
    }
    this.#open = [root]
    const expanded: Node[] = []
    for (let node = this.#cheapest(); node && this.#ticksLeft > 0; node = this.#cheapest()) {
      if (node.cost >= this.#bound(node) || isDominated(node, expanded)) continue
      expanded.push(node)
      this.#expand(node)
    }
    return [this.#best[0], this.#best[1] ?? root, this.#best[2]]
  }

  #cheapest(): Node | undefined {
    const open = this.#open
    let index = 0
    for (let i = 1; i < open.length; i++) if (open[i].cost < open[index].cost) index = i
    return open.splice(index, 1)[0]
  }

  /** A route that is a little worse than the best is still worked out, in case the best proves unsafe. */
  #bound({ lanesMoved }: Route): number {
    const costOf = (index: number): number => this.#best[index]?.cost ?? Infinity
    return Math.min(costOf(1 + Math.sign(lanesMoved)), Math.min(costOf(0), costOf(1), costOf(2)) + 2 * THRESHOLD)
  }

  /** Drives on in the node's lane, then again for each gap that can only be reached by letting a car by. */
  #expand(node: Node): void {
    const firstChild = this.#open.length
    this.#drive(node, undefined, 0)
    if (node.changes === this.#mostChanges || node.cost >= this.#bound(node)) return
    const soonEntered = this.#open.slice(firstChild).filter(({ tick }) => tick <= node.tick + CHANGE_TICKS)
    const range = (this.#scene.following.mustChange ? MERGE_TIME : HORIZON) * Math.max(node.speed, CRAWL)
    for (let side = -1; side <= 1; side += 2) {
      for (const track of this.#forecast.tracksIn(node.lane + side, node.tick)) {
        if (track.obstacle.id === undefined || Math.abs(track.ahead[node.tick] - node.ahead) > range) continue
        if (!soonEntered.some(({ leader }) => leader === track)) this.#drive(node, track, side)
      }
    }
  }

  /** Opens a node at each gap that comes within reach. With `letBy`, only at the gap behind it, to `letBySide`. */
  #drive(node: Node, letBy: Track | undefined, letBySide: number): void {
    const scene = this.#scene
    const { goal } = scene
    const { cruise } = scene.limits
    const isRoot = node.changes === 0
    const firstChance = node.changes === this.#mostChanges ? Infinity : node.tick + (isRoot ? 0 : CHANGE_TICKS)
    const bound = this.#bound(node)
    const now = copyOf(node)
    if (letBy && isRoot) now.yieldTo = letBy.obstacle.id
    // Starting to let a car by has a price, so that the car does not dither.
    if (letBy && !(isRoot && now.yieldTo === this.#yieldTo)) now.cost += 2
    // The leaders of the gaps that were last entered, to the left and to the right.
    const entered: (Track | undefined | null)[] = [null, null]
    for (; now.tick < TICKS && now.cost < bound; now.tick++) {
      this.#ticksLeft--
      // A change that loses nothing by waiting does wait, since the traffic may yet make it needless.
      if (isRoot && now.tick * TICK === HORIZON) entered.fill(null)
      const isTooLate = goal && scene.following.mustChange && now.ahead + (now.speed * CHANGE_TIME) / 2 > goal.ahead
      for (let side = -1; side <= 1 && now.tick >= firstChance && !isTooLate; side += 2) {
        if ((letBy && side !== letBySide) || !isLane(now.lane + side, scene.settings)) continue
        const leader = this.#forecast.leaderIn(now.lane + side, now.tick, now.ahead)
        const isWanted = letBy ? leader === letBy : leader !== entered[(side + 1) / 2]
        if (!isWanted || !this.#forecast.hasRoom(now, side, scene)) continue
        this.#open.push(this.#afterChange(now, side, leader))
        entered[(side + 1) / 2] = leader
        if (letBy) return
      }
      const isLeaving = !isRoot && now.tick - node.tick < CHANGE_TICKS - 1
      const speed = Math.max(0, now.speed + this.#acceleration(now, isLeaving, letBy) * TICK)
      const meanSpeed = (now.speed + speed) / 2
      now.cost += (Math.max(0, cruise - meanSpeed) + this.#bias(now)) * TICK * WEIGHTS[now.tick]
      now.ahead += meanSpeed * TICK
      now.speed = speed
    }
    now.cost += (Math.max(0, cruise - now.speed) + this.#bias(now)) * MERGE_TIME * WEIGHTS[TICKS]
    if (!letBy && now.cost < bound) this.#best[1 + Math.sign(now.lanesMoved)] = now
  }

  /** What it costs to be in a lane, in m/s: for the lanes yet to cross, and for being in a faster car's way. */
  #bias({ lane, tick, ahead }: Moment): number {
    const { limits, following } = this.#scene
    let bias = BIAS * limits.cruise * lanesToGo(lane, ahead, this.#scene, following.mustChange)
    for (const track of this.#overtakers[lane]) {
      const gap = ahead - track.ahead[tick] - track.obstacle.span
      if (gap < 2 * following.timeGap * track.speed[tick]) bias += Math.max(0, track.speed[tick] - limits.cruise)
    }
    return bias
  }

  /** The forecast's version of `accelerationAt`. */
  #acceleration(now: Node, isLeaving: boolean, letBy: Track | undefined): number {
    const { limits, following } = this.#scene
    const { tick, ahead, speed } = now
    let wanted = Math.min(towardsSpeed(speed, limits.cruise), this.#follow(now.lane, now))
    if (isLeaving) wanted = Math.min(wanted, this.#follow(now.fromLane, now))
    if (letBy) {
      const gap = letBy.ahead[tick] - ahead - letBy.obstacle.span
      wanted = Math.min(wanted, dropBack(gap, speed, letBy.speed[tick], following))
    }
    return clamp(wanted, -following.braking, limits.acceleration)
  }

  #follow(lane: number, now: Node): number {
    const { tick, ahead, speed } = now
    const { following, settings } = this.#scene
    const leader = this.#forecast.leaderIn(lane, tick, ahead)
    if (!leader) return Infinity
    const leaderSpeed = leader.speed[tick]
    const pullOutRoom = lane === now.lane ? settings.car.length * crawling(leaderSpeed) : 0
    const gap = leader.ahead[tick] - ahead - leader.obstacle.span - pullOutRoom
    return Math.min(keepSafe(gap, speed, leaderSpeed, 0, following), keepTimeGap(gap, speed, leaderSpeed, following))
  }

  /** The node at which a change to `side` begins, into the gap behind `leader`. */
  #afterChange(now: Node, side: number, leader: Track | undefined): Node {
    const { limits, following } = this.#scene
    const isOpening = now.changes === 0 ? now.tick === 0 : now.changes === 1 && now.lanesMoved === side
    // From a crawl, the car lies longer in the way of fast traffic.
    const threshold = THRESHOLD * (1 + 5 * crawling(now.speed)) + following.timeGap * limits.cruise * 0.3
    const next = copyOf(now)
    next.cost += threshold * WEIGHTS[now.tick]
    next.lanesMoved += isOpening ? side : 0
    next.fromLane = now.lane
    next.lane += side
    next.leader = leader
    next.changes++
    return next
  }
}

/** A spread would be several times slower. */
function copyOf({ cost, lanesMoved, yieldTo, tick, lane, ahead, speed, fromLane, leader, changes }: Node): Node {
  return { cost, lanesMoved, yieldTo, tick, lane, ahead, speed, fromLane, leader, changes }
}

/** Whether a route with the same opening has entered the same gap no later. It was cheaper, having come first. */
function isDominated(node: Node, expanded: Node[]): boolean {
  return expanded.some(
    (other) =>
      other.changes > 0 &&
      other.lane === node.lane &&
      other.leader === node.leader &&
      other.tick <= node.tick &&
      Math.sign(other.lanesMoved) === Math.sign(node.lanesMoved),
  )
}
