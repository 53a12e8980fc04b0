// CMA-ES (Hansen's covariance matrix adaptation), with a Cholesky factor in place of the eigendecomposition.
import type { Random } from '../common/random.ts'

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0)
const squared = (vector: number[]): number => sum(vector.map((value) => value * value))

/** Minimises by turns: `ask` for points, then `tell` their scores. Only the order of the scores matters. */
export class Cma {
  mean: number[]
  #step: number
  readonly #random: Random
  readonly #population: number
  /** Of the better half of a generation, best first. They add up to 1. */
  readonly #weights: number[]
  #covariance: number[][]
  #stepPath: number[]
  #shapePath: number[]
  /** The last generation as standard normal draws, and as shaped by the covariance. */
  #draws: number[][] = []
  #moves: number[][] = []

  constructor(start: number[], step: number, population: number, random: Random) {
    this.mean = [...start]
    this.#step = step
    this.#random = random
    this.#population = population
    const raw = Array.from({ length: population >> 1 }, (_, rank) => Math.log((population + 1) / 2 / (rank + 1)))
    this.#weights = raw.map((weight) => weight / sum(raw))
    this.#covariance = start.map((_, i) => start.map((_, j) => Number(i === j)))
    this.#stepPath = start.map(() => 0)
    this.#shapePath = start.map(() => 0)
  }

  ask(): number[][] {
    const factor = cholesky(this.#covariance)
    this.#draws = Array.from({ length: this.#population }, () => this.mean.map(() => this.#random.normal()))
    this.#moves = this.#draws.map((draw) => factor.map((row) => sum(row.map((value, j) => value * draw[j]))))
    return this.#moves.map((move) => move.map((value, i) => this.mean[i] + this.#step * value))
  }

  tell(scores: number[]): void {
    const size = this.mean.length
    const weights = this.#weights
    const ranked = scores.map((_, i) => i).sort((a, b) => scores[a] - scores[b])
    const blend = (valueAt: (member: number) => number): number =>
      sum(weights.map((weight, k) => weight * valueAt(ranked[k])))
    const draw = this.mean.map((_, i) => blend((member) => this.#draws[member][i]))
    const move = this.mean.map((_, i) => blend((member) => this.#moves[member][i]))

    // The method's standard learning rates.
    const parents = 1 / squared(weights)
    const stepRate = (parents + 2) / (size + parents + 5)
    const shapeRate = (4 + parents / size) / (size + 4 + (2 * parents) / size)
    const pathRate = 2 / ((size + 1.3) ** 2 + parents)
    const rankRate = Math.min(1 - pathRate, (2 * (parents - 2 + 1 / parents)) / ((size + 2) ** 2 + parents))
    const damping = 1 + stepRate + 2 * Math.max(0, Math.sqrt((parents - 1) / (size + 1)) - 1)
    const usualLength = Math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size * size))

    const extend = (path: number[], rate: number, by: number[]): number[] =>
      path.map((value, i) => (1 - rate) * value + Math.sqrt(rate * (2 - rate) * parents) * by[i])
    this.mean = this.mean.map((value, i) => value + this.#step * move[i])
    this.#stepPath = extend(this.#stepPath, stepRate, draw)
    this.#shapePath = extend(this.#shapePath, shapeRate, move)
    this.#covariance = this.#covariance.map((row, i) =>
      row.map(
        (value, j) =>
          (1 - pathRate - rankRate) * value +
          pathRate * this.#shapePath[i] * this.#shapePath[j] +
          rankRate * blend((member) => this.#moves[member][i] * this.#moves[member][j]),
      ),
    )
    this.#step *= Math.exp((stepRate / damping) * (Math.sqrt(squared(this.#stepPath)) / usualLength - 1))
  }
}

/** The rows of the lower triangle. Rounding may leave a pivot at or below zero, so each has a floor. */
function cholesky(matrix: number[][]): number[][] {
  const factor: number[][] = []
  matrix.forEach((values, i) => {
    const row: number[] = []
    factor.push(row)
    for (let j = 0; j <= i; j++) {
      const rest = values[j] - sum(row.map((value, k) => value * factor[j][k]))
      row.push(i === j ? Math.sqrt(Math.max(rest, 1e-20)) : rest / factor[j][j])
    }
  })
  return factor
}
