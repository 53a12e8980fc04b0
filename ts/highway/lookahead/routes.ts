// Searches sequences of lane changes through the forecast traffic, cheapest first, with branch and bound.
// A node is an entry into a gap between two cars. Its cost is the distance lost against an empty road.
import { clamp } from '../../geometry/scalar.ts'
import { isLane } from '../lanes.ts'
import { towardsSpeed } from '../motion.ts'
import type { Start } from './checks.ts'
import { Forecast, type Moment, NOBODY, TICK, TICKS } from './forecast.ts'
import { crawling, following, pullOutRoom, yielding } from './gaps.ts'
import type { PredictedCar } from './prediction.ts'
import type { Scene } from './scene.ts'

/** The best way on, among those that begin with one move. */
export interface Route {
  /** m lost, with later losses counting for less. */
  cost: number
  /** Lanes to the right that its opening changes move: 0 if it does not change lane at once. */
  lanesMoved: number
  /** s until its first lane change. It is infinite if there is none. */
  changeIn: number
  /** The id of the car to drop in behind, before a later change. */
  yieldTo: number | undefined
}

/** The best route that begins to the left, in the same lane, and to the right. */
export type Routes = [Route | undefined, Route, Route | undefined]

interface Node extends Route, Moment {
  /** The lane that the car is leaving. At the root it is `lane`. */
  fromLane: number
  /** The index of the car ahead in the gap, or NOBODY. */
  leader: number
  changes: number
}

/** A car in the lane to one `side` that ours drops in behind. */
interface Yield {
  car: number
  side: number
}

/** m that a lane change must gain to be worth making. */
const CHANGE_COST = 8
/** m more from a standstill, when the car lies longer in the way of fast traffic. */
const CRAWLING_COST = 40
/** m charged for starting to let a car by, so that the car does not dither. */
const YIELD_COST = 2
/** m by which a route may be worse than the best, and still be worked out in case the best proves unsafe. */
const WORTH_KNOWING = 15
const MOST_CHANGES = 4
/** Ticks for which a change still has the old lane's leader in its way, and until the next change can begin. */
const LEAVING_TICKS = 4
const CHANGE_TICKS = 5
/** A change that loses nothing by waiting this many ticks waits, since the traffic may yet make it needless. */
const WAITING_TICKS = 8
/** s: the time constant with which the forecast is trusted less. */
const TRUST_TIME = 25
/** s for which the speed at the horizon is taken to last. */
const BEYOND_HORIZON = 10
/** The gaps, in m behind and ahead, within which a car is worth letting by. */
const YIELD_BEHIND = 30
const YIELD_AHEAD = 75
/** A car further back than this, in m, matters only if it is faster than ours. */
const LEFT_BEHIND = 70
/** Ticks simulated in one search, which bounds its time. */
const BUDGET = 3000
const WEIGHTS = Float64Array.from({ length: TICKS + 1 }, (_, tick) => Math.exp((-tick * TICK) / TRUST_TIME))

export class RouteSearch {
  readonly #forecast = new Forecast()
  #scene!: Scene
  #cars: PredictedCar[] = []
  #open: Node[] = []
  #best: (Route | undefined)[] = []
  #leastCost = Infinity
  #ticksLeft = 0

  find(lane: number, { motion, time }: Start, scene: Scene): Routes {
    this.#scene = scene
    this.#cars = scene.cars.filter((car) => car.ahead > -LEFT_BEHIND || car.speed > motion.speed)
    this.#forecast.update(this.#cars, time, scene.settings)
    this.#best = [undefined, undefined, undefined]
    this.#leastCost = Infinity
    this.#ticksLeft = BUDGET
    const ahead = motion.s - scene.origin
    const root = { cost: 0, lanesMoved: 0, changeIn: Infinity, yieldTo: undefined, tick: 0, ahead, speed: motion.speed }
    this.#open = [{ ...root, lane, fromLane: lane, leader: NOBODY, changes: 0 }]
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

  #bound({ lanesMoved }: Route): number {
    return Math.min(this.#best[1 + Math.sign(lanesMoved)]?.cost ?? Infinity, this.#leastCost + WORTH_KNOWING)
  }

  /** Drives on in the node's lane, then again for each gap that can only be reached by letting a car by. */
  #expand(node: Node): void {
    const firstChild = this.#open.length
    this.#drive(node, undefined)
    if (node.changes === MOST_CHANGES || node.cost + YIELD_COST >= this.#bound(node)) return
    const soonEntered = this.#open.slice(firstChild).filter(({ tick }) => tick <= node.tick + CHANGE_TICKS)
    for (let side = -1; side <= 1; side += 2) {
      const lane = node.lane + side
      if (!isLane(lane, this.#scene.settings)) continue
      for (let car = 0; car < this.#cars.length; car++) {
        const gap = this.#forecast.gapTo(car, node.tick, node.ahead)
        if (!this.#forecast.isIn(lane, car, node.tick) || gap < -YIELD_BEHIND || gap > YIELD_AHEAD) continue
        if (!soonEntered.some((child) => child.lane === lane && child.leader === car)) this.#drive(node, { car, side })
      }
    }
  }

  /** Opens a node at each gap that comes within reach. With `letBy`, only at the gap behind that car. */
  #drive(node: Node, letBy: Yield | undefined): void {
    const { cruise } = this.#scene.limits
    const isRoot = node.changes === 0
    const firstChance = node.changes === MOST_CHANGES ? Infinity : node.tick + (isRoot ? 0 : CHANGE_TICKS)
    const bound = this.#bound(node)
    const now = { ...node }
    if (letBy && isRoot) now.yieldTo = this.#cars[letBy.car].id
    if (letBy && !(isRoot && now.yieldTo === this.#scene.yieldTo?.id)) now.cost += YIELD_COST
    // The leaders of the gaps that were last entered, to the left and to the right.
    const entered = [NaN, NaN]
    for (; now.tick < TICKS && now.cost < bound; now.tick++) {
      this.#ticksLeft--
      if (isRoot && now.tick === WAITING_TICKS) entered.fill(NaN)
      for (let side = -1; side <= 1 && now.tick >= firstChance; side += 2) {
        if ((letBy && side !== letBy.side) || !isLane(now.lane + side, this.#scene.settings)) continue
        const leader = this.#forecast.leaderIn(now.lane + side, now.tick, now.ahead)
        const isWanted = letBy ? leader === letBy.car : leader !== entered[(side + 1) / 2]
        if (!isWanted || !this.#forecast.hasRoom(now, side, this.#scene.stopping)) continue
        this.#open.push(afterChange(now, side, leader))
        entered[(side + 1) / 2] = leader
        if (letBy) return
      }
      const speed = Math.max(0, now.speed + this.#acceleration(now, now.tick - node.tick, letBy) * TICK)
      const meanSpeed = (now.speed + speed) / 2
      now.ahead += meanSpeed * TICK
      now.cost += Math.max(0, cruise - meanSpeed) * TICK * WEIGHTS[now.tick]
      now.speed = speed
    }
    now.cost += Math.max(0, cruise - now.speed) * BEYOND_HORIZON * WEIGHTS[TICKS]
    if (letBy || now.cost >= bound) return
    this.#leastCost = Math.min(this.#leastCost, now.cost)
    this.#best[1 + Math.sign(now.lanesMoved)] = now
  }

  /** The forecast's version of `safeAcceleration`. */
  #acceleration({ tick, ahead, speed, lane, fromLane }: Node, ticksInLane: number, letBy: Yield | undefined): number {
    const { limits, stopping } = this.#scene
    const forecast = this.#forecast
    let wanted = Math.min(towardsSpeed(speed, limits.cruise), this.#follow(lane, tick, ahead, speed, true))
    if (fromLane !== lane && ticksInLane < LEAVING_TICKS) {
      wanted = Math.min(wanted, this.#follow(fromLane, tick, ahead, speed, false))
    }
    if (letBy) {
      const gap = forecast.gapTo(letBy.car, tick, ahead)
      wanted = Math.min(wanted, yielding(gap, speed, forecast.speedOf(letBy.car, tick), stopping))
    }
    return clamp(wanted, -stopping.braking, limits.acceleration)
  }

  #follow(lane: number, tick: number, ahead: number, speed: number, isStaying: boolean): number {
    const leader = this.#forecast.leaderIn(lane, tick, ahead)
    if (leader === NOBODY) return Infinity
    const leaderSpeed = this.#forecast.speedOf(leader, tick)
    const gap = this.#forecast.gapTo(leader, tick, ahead) - (isStaying ? pullOutRoom(leaderSpeed) : 0)
    return following(gap, speed, leaderSpeed, 0, this.#scene.stopping)
  }
}

/** The node at which a change to `side` begins, into the gap behind `leader`. */
function afterChange(now: Node, side: number, leader: number): Node {
  const isOpening = now.changes === 0 ? now.tick === 0 : now.changes === 1 && now.lanesMoved === side
  return {
    ...now,
    cost: now.cost + (CHANGE_COST + CRAWLING_COST * crawling(now.speed)) * WEIGHTS[now.tick],
    lanesMoved: now.lanesMoved + (isOpening ? side : 0),
    changeIn: Math.min(now.changeIn, now.tick * TICK),
    lane: now.lane + side,
    fromLane: now.lane,
    leader,
    changes: now.changes + 1,
  }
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
