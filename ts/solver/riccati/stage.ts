// What each routine works out at one step: the model's programs, joined with the sweep. It is the twin of
// crates/core/src/stage.rs.
import type { Compiled, StagePrograms } from '../../model/compile.ts'
import { CONSTANTS, type Graph, type Node } from '../../model/graph.ts'
import { COSTATES, inline, MULTIPLIERS, NODE, type Place, type Program } from '../../model/program.ts'
import * as at from './layout.ts'
import {
  column,
  dot,
  type Matrix,
  minimise,
  type Policy,
  type Quadratic,
  stepBy,
  symmetric,
  withCostToGo,
} from './sweep.ts'

export type Stores = (readonly [Place, Node])[]

export interface Linear extends Quadratic {
  motion: Matrix
  limits: Matrix
}

/** A gain below this, per unit of the cost's curvature, is rounding noise. */
export const NOISE = 1e-14
const OVERSHOOT = 1e-9

const range = (length: number): number[] => Array.from({ length }, (_, i) => i)
export const storesAt = (bank: number, start: number, values: readonly Node[], stride = 1): Stores =>
  values.map((value, i) => [[bank, start + stride * i], value])

export class StageWriter {
  /** The derivatives with the limits left out. */
  readonly unlimited: Linear
  /** What `linearise` keeps, and what `curve` keeps in the same place. */
  readonly kept: [convex: Node, exact: Node][] = []
  /** The kept derivatives, with the rows' weights and pulls added. */
  readonly weighted: Linear
  readonly #graph: Graph
  readonly #model: Compiled
  readonly #work: at.Work
  readonly #programs: StagePrograms
  readonly #controls: number
  readonly #stored: Linear
  /** The gradients of the limits, of the lower bounds and of the upper bounds. */
  readonly #rows: Matrix

  constructor(graph: Graph, model: Compiled, work: at.Work, programs: StagePrograms, isLast: boolean) {
    this.#graph = graph
    this.#model = model
    this.#work = work
    this.#programs = programs
    this.#controls = isLast ? 0 : model.controls
    const size = model.states + this.#controls
    const convex = this.run(programs.derivatives)
    const exact = [
      ...convex.slice(0, convex.length - programs.curvature.outputs.length),
      ...this.run(programs.curvature),
    ]
    const places = new Map<string, Node>()
    const keep = (value: Node, i: number): Node => {
      if (!value.varies && value === exact[i]) return value
      const key = `${value.id} ${exact[i].id}`
      if (!places.has(key))
        places.set(key, graph.input(at.WORK, work.derivatives + this.kept.push([value, exact[i]]) - 1))
      return places.get(key) as Node
    }
    this.#stored = this.#split(convex.map(keep))
    this.unlimited = this.#split(
      this.run(programs.derivatives, (bank) => (bank === MULTIPLIERS ? graph.zero : undefined)),
    )
    const units = (sign: number): Matrix =>
      range(this.#controls).map((i) => range(size).map((j) => graph.number(j === model.states + i ? sign : 0)))
    this.#rows = [...this.#stored.limits, ...units(-1), ...units(1)]
    const [weights, pulls] = [at.WEIGHT, at.PULL].map((field) =>
      this.#inputs(at.ROWS, field, this.#rows.length, at.ROW),
    )
    const columns = range(size).map((j) => column(this.#rows, j))
    const scaled = columns.map((slopes) => slopes.map((slope, row) => graph.mul(weights[row], slope)))
    this.weighted = {
      ...this.#stored,
      gradient: this.#stored.gradient.map((slope, j) => dot(graph, pulls, columns[j], slope)),
      hessian: symmetric(size, (i, j) => dot(graph, scaled[i], columns[j], this.#stored.hessian[i][j])),
    }
  }

  run(program: Program, given: (bank: number, place: number) => Node | undefined = () => undefined): Node[] {
    const graph = this.#graph
    return inline(graph, program, (bank, place) => {
      const own = given(bank, place)
      if (own) return own
      if (bank === MULTIPLIERS) return graph.input(at.ROWS, at.ROW * place + at.MULTIPLIER)
      return bank === COSTATES ? graph.input(at.OTHER, this.#work.costate + place) : graph.input(bank, place)
    })
  }

  roll(isCorrected: boolean): Stores {
    const graph = this.#graph
    const { states, controls, nodeLength } = this.#model
    const reached = this.#inputs(at.OTHER, 0, states)
    const deviation = reached.map((state, i) => graph.sub(state, graph.input(NODE, i)))
    const [low, high] = this.#bounds()
    const chosen = range(this.#controls).map((i) => {
      const old = graph.input(NODE, states + i)
      const stepped = graph.add(
        old,
        graph.mul(graph.input(at.SETTINGS, at.SHARE), graph.input(at.WORK, this.#work.step + i)),
      )
      const wanted = isCorrected ? dot(graph, this.#gain(i), deviation, stepped) : old
      return graph.apply('min', high[i], graph.apply('max', low[i], wanted))
    })
    const variables = [...reached, ...chosen]
    const results = this.run(this.#programs.step, (bank, place) => (bank === NODE ? variables[place] : undefined))
    const next = results.splice(results.length - (this.#controls > 0 ? states : 0))
    return [
      ...storesAt(at.OTHER, states, chosen),
      ...storesAt(at.OTHER, states + controls, results),
      ...storesAt(at.OTHER, nodeLength, next),
    ]
  }

  terms(): Stores {
    return storesAt(at.OTHER, 0, this.run(this.#programs.terms))
  }

  boundedSweep(pattern: boolean[][]): Stores {
    const graph = this.#graph
    const { states } = this.#model
    const cost = this.#damped(withCostToGo(graph, this.unlimited, this.unlimited.motion, this.#later(pattern)))
    const [[low, high], sides] = [this.#bounds(), this.#inputs(at.SETTINGS, at.SIDES, this.#controls)]
    const holds = sides.map((side, i) => {
      const test = graph.apply('abs', side)
      return {
        test,
        to: graph.mul(test, graph.sub(graph.select(side, high[i], low[i]), graph.input(NODE, states + i))),
      }
    })
    const policy = minimise(graph, cost, states, holds)
    const slopes = policy.residual.map((slope, i) => graph.add(slope, cost.gradient[states + i]))
    const curvature = graph.sum(sides.map((_, i) => cost.hessian[states + i][states + i]))
    return [
      ...this.#policyStores(policy, pattern),
      ...this.#verdict(
        dot(graph, policy.step, slopes, graph.mul(graph.number(2 * NOISE), curvature)),
        sides,
        policy.step,
        policy.residual,
      ),
      ...storesAt(at.WORK, this.#work.sides, sides),
      ...policy.factor.flatMap((row, i) => storesAt(at.WORK, this.#work.factor + i * sides.length + i, row.slice(i))),
    ]
  }

  chordSweep(): Stores {
    const graph = this.#graph
    const { states } = this.#model
    const { motion, gradient } = this.unlimited
    const later = this.#inputs(at.OTHER, this.#work.valueGradient, motion.length)
    const own = gradient.map((slope, j) => dot(graph, later, column(motion, j), slope))
    const slopes = own.splice(states)
    const step = stepBy(
      graph,
      slopes.map((_, i) => this.#inputs(at.WORK, this.#work.factor + i * slopes.length, slopes.length)),
      slopes,
    )
    const gain = slopes.map((_, i) => this.#gain(i))
    return [
      ...storesAt(
        at.WORK,
        this.#work.valueGradient,
        own.map((slope, j) => dot(graph, slopes, column(gain, j), slope)),
      ),
      ...storesAt(at.WORK, this.#work.step, step),
      ...this.#verdict(dot(graph, step, slopes), this.#inputs(at.WORK, this.#work.sides, slopes.length), step, slopes),
    ]
  }

  linearise(): Stores {
    const graph = this.#graph
    const { states, controls, limits } = this.#model
    const [low, high] = this.#bounds()
    const now = this.#inputs(NODE, states, this.#controls)
    const values = [
      ...this.#inputs(NODE, states + controls + 1, limits.length),
      ...now.map((control, i) => graph.sub(graph.sub(low[i], control), graph.number(OVERSHOOT))),
      ...now.map((control, i) => graph.sub(graph.sub(control, high[i]), graph.number(OVERSHOOT))),
    ]
    const { gradient, hessian, limits: slopes } = this.unlimited
    const steepness = values.map((_, row) => (row < limits.length ? dot(graph, slopes[row], slopes[row]) : graph.one))
    const scale = this.#most(gradient.flatMap((slope, i) => [graph.apply('abs', slope), hessian[i][i]]))
    return [
      ...storesAt(at.WORK, this.#work.derivatives, column(this.kept, 0)),
      ...storesAt(at.ROWS, at.VALUE, values, at.ROW),
      ...storesAt(at.ROWS, at.STEEPNESS, steepness, at.ROW),
      [[at.WORK, this.#work.scale], scale],
    ]
  }

  curve(): Stores {
    const { states } = this.#model
    const { gradient, motion, limits } = this.#stored
    const factors = [
      ...this.#inputs(at.OTHER, this.#work.costate, motion.length),
      ...this.#inputs(at.ROWS, at.MULTIPLIER, limits.length, at.ROW),
    ]
    const costate = range(states).map((j) => dot(this.#graph, factors, column([...motion, ...limits], j), gradient[j]))
    const changed = storesAt(at.WORK, this.#work.derivatives, column(this.kept, 1)).filter(
      ([, exact], i) => exact !== this.kept[i][0],
    )
    return [...storesAt(at.WORK, this.#work.costate, costate), ...changed]
  }

  weightedSweep(pattern: boolean[][]): Stores {
    const graph = this.#graph
    const cost = this.#damped(withCostToGo(graph, this.weighted, this.weighted.motion, this.#later(pattern)))
    const policy = minimise(
      graph,
      cost,
      this.#model.states,
      Array(this.#controls).fill({ test: graph.zero, to: graph.zero }),
    )
    const concavity = this.#most(policy.pivots.map((pivot) => graph.neg(pivot)))
    return [...this.#policyStores(policy, pattern), [[at.WORK, this.#work.trouble], concavity]]
  }

  forward(): Stores {
    const graph = this.#graph
    const deviation = this.#inputs(at.WORK, this.#work.deviation, this.#model.states)
    const steps = range(this.#controls).map((i) =>
      dot(graph, this.#gain(i), deviation, graph.input(at.WORK, this.#work.step + i)),
    )
    const along = (slopes: Node[]): Node => dot(graph, slopes, [...deviation, ...steps])
    return [
      ...storesAt(at.OTHER, this.#work.deviation, this.#stored.motion.map(along)),
      ...storesAt(at.ROWS, at.MOVE, this.#rows.map(along), at.ROW),
      [[at.WORK, this.#work.slope], along(this.#stored.gradient)],
    ]
  }

  /** A held control misfits if the cost rises outward, and a free one if its step leaves its bounds. */
  #verdict(twiceTheRise: Node, sides: Node[], step: Node[], slopes: Node[]): Stores {
    const graph = this.#graph
    const [low, high] = this.#bounds()
    const misfits = sides.map((side, i) => {
      const reached = graph.add(graph.input(NODE, this.#model.states + i), step[i])
      const outside = graph.apply('max', graph.sub(low[i], reached), graph.sub(reached, high[i]))
      return graph.select(graph.apply('abs', side), graph.mul(side, slopes[i]), outside)
    })
    return storesAt(at.WORK, this.#work.expected, [
      graph.mul(graph.number(-0.5), twiceTheRise),
      this.#most(misfits),
      ...misfits,
    ])
  }

  #inputs(bank: number, start: number, count: number, stride = 1): Node[] {
    return range(count).map((i) => this.#graph.input(bank, start + stride * i))
  }

  #bounds(): Node[][] {
    return [0, 1].map((side) =>
      this.#inputs(CONSTANTS, this.#model.given + side * this.#model.controls, this.#controls),
    )
  }

  #gain(control: number): Node[] {
    return this.#inputs(at.WORK, this.#work.gain + control * this.#model.states, this.#model.states)
  }

  #most(values: Node[]): Node {
    return values.reduce((most, value) => this.#graph.apply('max', most, value), this.#graph.zero)
  }

  #split(derivatives: Node[]): Linear {
    const size = this.#model.states + this.#controls
    const rows = range(derivatives.length / size).map((i) => derivatives.slice(i * size, (i + 1) * size))
    const motion = rows.splice(0, this.#controls > 0 ? this.#model.states : 0)
    return { motion, gradient: rows[0], limits: rows.slice(1, -size), hessian: rows.slice(-size) }
  }

  #later(pattern: boolean[][]): Quadratic {
    const { states } = this.#model
    const entry = (i: number, j: number): Node =>
      pattern[i][j] ? this.#graph.input(at.OTHER, this.#work.valueHessian + i * states + j) : this.#graph.zero
    return { gradient: this.#inputs(at.OTHER, this.#work.valueGradient, states), hessian: symmetric(states, entry) }
  }

  #damped({ gradient, hessian }: Quadratic): Quadratic {
    const graph = this.#graph
    const { states, controls, given } = this.#model
    const damping = (i: number): Node =>
      graph.mul(graph.input(at.SETTINGS, at.DAMPING), graph.input(CONSTANTS, given + 2 * controls + i - states))
    return {
      gradient,
      hessian: hessian.map((row, i) => (i < states ? row : row.with(i, graph.add(row[i], damping(i))))),
    }
  }

  #policyStores({ step, gain, value }: Policy, pattern: boolean[][]): Stores {
    const { states } = this.#model
    const isUsed = (_: unknown, place: number): boolean =>
      place % states >= Math.floor(place / states) && pattern[Math.floor(place / states)][place % states]
    return [
      ...storesAt(at.WORK, this.#work.step, step),
      ...storesAt(at.WORK, this.#work.gain, gain.flat()),
      ...storesAt(at.WORK, this.#work.valueGradient, value.gradient),
      ...storesAt(at.WORK, this.#work.valueHessian, value.hessian.flat()).filter(isUsed),
    ]
  }
}
