// Searches sequences of lane changes through the forecast traffic, cheapest first, with branch and bound.
// A node is an entry into a gap between two cars. Its cost is the distance lost against an empty road.
import { clamp } from '../../geometry/scalar.ts'
import { CAR_LENGTH, isLane } from '../lanes.ts'
import { towardsSpeed } from '../motion.ts'
import type { Start } from './checks.ts'
import { Forecast, TICK, TICKS } from './forecast.ts'
import {
  contestReach,
  contests,
  crawling,
  following,
  gapNeededAhead,
  gapNeededBehind,
  pullOutRoom,
  yielding,
} from './gaps.ts'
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

interface Node extends Route {
  tick: number
  ahead: number
  speed: number
  lane: number
  /** The lane that the car is leaving. At the root it is `lane`. */
  fromLane: number
  /** The index of the car ahead in the gap, or NOBODY. */
  leader: number
  changes: number
}

const NOBODY = -1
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
/** m behind and ahead of ours, within which a car is worth letting by. */
const YIELD_BEHIND = 25
const YIELD_AHEAD = 80
/** A car further back than this, in m, matters only if it is faster than ours can be. */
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
    this.#drive(node, NOBODY, 0)
    if (node.changes === MOST_CHANGES || node.cost + YIELD_COST >= this.#bound(node)) return
    const { count, ahead, lanes } = this.#forecast
    for (let side = -1; side <= 1; side += 2) {
      if (!isLane(node.lane + side, this.#scene.settings)) continue
      for (let car = 0; car < count; car++) {
        const lead = ahead[node.tick * count + car] - node.ahead
        if (!(lanes[node.tick * count + car] & (1 << (node.lane + side))) || lead < -YIELD_BEHIND || lead > YIELD_AHEAD)
          continue
        const isReached = this.#open.some(
          (child, i) =>
            i >= firstChild &&
            child.lane === node.lane + side &&
            child.leader === car &&
            child.tick <= node.tick + CHANGE_TICKS,
        )
        if (!isReached) this.#drive(node, car, side)
      }
    }
  }

  /** Opens a node at each gap that comes within reach. With `yieldTo`, only at the gap behind that car, on `side`. */
  #drive(node: Node, yieldTo: number, side: number): void {
    const { limits, stopping } = this.#scene
    const forecast = this.#forecast
    const isRoot = node.changes === 0
    const yieldId = isRoot && yieldTo !== NOBODY ? this.#cars[yieldTo].id : node.yieldTo
    const firstChance = node.changes === MOST_CHANGES ? Infinity : node.tick + (isRoot ? 0 : CHANGE_TICKS)
    const bound = this.#bound(node)
    const entered = [NaN, NaN, NaN]
    let { ahead, speed, cost } = node
    if (yieldTo !== NOBODY && !(isRoot && yieldId === this.#scene.yieldTo?.id)) cost += YIELD_COST
    for (let tick = node.tick; tick < TICKS; tick++) {
      if (cost >= bound) return
      this.#ticksLeft--
      for (let move = -1; move <= 1 && tick >= firstChance; move += 2) {
        const lane = node.lane + move
        if (move === -side || !isLane(lane, this.#scene.settings)) continue
        const leader = this.#leaderIn(1 << lane, tick, ahead)
        const isNew = leader !== entered[1 + move] || (isRoot && tick === WAITING_TICKS)
        if (!isNew || (yieldTo !== NOBODY && leader !== yieldTo) || !this.#hasRoom(lane, move, tick, ahead, speed))
          continue
        entered[1 + move] = leader
        const carriesOn = node.changes === 1 && node.lanesMoved === move
        this.#open.push({
          cost: cost + (CHANGE_COST + CRAWLING_COST * crawling(speed)) * WEIGHTS[tick],
          lanesMoved: isRoot && tick === 0 ? move : node.lanesMoved + (carriesOn ? move : 0),
          changeIn: Math.min(node.changeIn, tick * TICK),
          yieldTo: yieldId,
          tick,
          ahead,
          speed,
          lane,
          fromLane: node.lane,
          leader,
          changes: node.changes + 1,
        })
        if (yieldTo !== NOBODY) return
      }
      let wanted = Math.min(towardsSpeed(speed, limits.cruise), this.#follow(node.lane, tick, ahead, speed, true))
      if (!isRoot && tick < node.tick + LEAVING_TICKS) {
        wanted = Math.min(wanted, this.#follow(node.fromLane, tick, ahead, speed, false))
      }
      if (yieldTo !== NOBODY) {
        const at = tick * forecast.count + yieldTo
        wanted = Math.min(
          wanted,
          yielding(forecast.ahead[at] - ahead - CAR_LENGTH, speed, forecast.speed[at], stopping),
        )
      }
      const next = Math.max(0, speed + clamp(wanted, -stopping.braking, limits.acceleration) * TICK)
      ahead += ((speed + next) / 2) * TICK
      cost += Math.max(0, limits.cruise - (speed + next) / 2) * TICK * WEIGHTS[tick]
      speed = next
    }
    cost += Math.max(0, limits.cruise - speed) * BEYOND_HORIZON * WEIGHTS[TICKS]
    if (yieldTo !== NOBODY || cost >= bound) return
    this.#leastCost = Math.min(this.#leastCost, cost)
    this.#best[1 + Math.sign(node.lanesMoved)] = { ...node, cost }
  }

  #follow(lane: number, tick: number, ahead: number, speed: number, isStaying: boolean): number {
    const leader = this.#leaderIn(1 << lane, tick, ahead)
    if (leader === NOBODY) return Infinity
    const at = tick * this.#forecast.count + leader
    const leaderSpeed = this.#forecast.speed[at]
    const gap = this.#forecast.ahead[at] - ahead - CAR_LENGTH - (isStaying ? pullOutRoom(leaderSpeed) : 0)
    return following(gap, speed, leaderSpeed, 0, this.#scene.stopping)
  }

  #leaderIn(laneBit: number, tick: number, ownAhead: number): number {
    const { count, ahead, lanes } = this.#forecast
    let leader = NOBODY
    let nearest = Infinity
    for (let car = 0, at = tick * count; car < count; car++, at++) {
      if (!(lanes[at] & laneBit) || ahead[at] <= ownAhead || ahead[at] >= nearest) continue
      leader = car
      nearest = ahead[at]
    }
    return leader
  }

  /** The forecast's version of the gaps that `gapFault` asks for. */
  #hasRoom(lane: number, move: number, tick: number, ownAhead: number, ownSpeed: number): boolean {
    const { count, ahead, speed, lanes, held } = this.#forecast
    const farLaneBit = lane + move < 0 ? 0 : 1 << (lane + move)
    for (let at = tick * count; at < (tick + 1) * count; at++) {
      const lead = ahead[at] - ownAhead
      if (lanes[at] & (1 << lane)) {
        const needed =
          lead > 0 ? gapNeededAhead(ownSpeed, speed[at], this.#scene.stopping) : gapNeededBehind(ownSpeed, speed[at])
        if (Math.abs(lead) - CAR_LENGTH < needed) return false
      } else if (lanes[at] & farLaneBit && contests(lead, ownSpeed - speed[at], contestReach(held[at] === 1)))
        return false
    }
    return true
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
