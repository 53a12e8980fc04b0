// A facade's settings and its solver. New settings wait for the next solve, so that `details` still describes the last.
import type { z } from 'zod'
import { check, overlay } from '../common/options.ts'
import type { ModelSolver } from './model-solver.ts'
import type { SolverName } from './plan.ts'

export interface Recipe<Settings> {
  schema: z.ZodType<Settings>
  defaults: Settings
  /** The settings that cannot change without a new solver. */
  structureOf(settings: Settings): unknown
  create(settings: Settings): ModelSolver
  /** Writes the others. */
  write(solver: ModelSolver, settings: Settings): void
}

export class Reconfigurable<Settings> {
  settings: Settings
  /** The solver of the last plan. */
  last: ModelSolver
  #recipe: Recipe<Settings>
  #pending: ModelSolver | undefined

  constructor(recipe: Recipe<Settings>, options: unknown) {
    this.#recipe = recipe
    this.settings = check(recipe.schema, overlay(recipe.defaults, options))
    this.last = recipe.create(this.settings)
    this.#pending = this.last
  }

  get name(): SolverName {
    return (this.#pending ?? this.last).solver
  }

  configure(options: unknown): void {
    const settings = check(this.#recipe.schema, overlay(this.settings, options))
    const [before, after] = [this.settings, settings].map((each) => JSON.stringify(this.#recipe.structureOf(each)))
    this.#pending = before === after ? (this.#pending ?? this.last) : this.#recipe.create(settings)
    this.settings = settings
  }

  /** Changes to another recipe for the same settings. */
  follow(recipe: Recipe<Settings>): void {
    if (recipe === this.#recipe) return
    this.#recipe = recipe
    this.#pending = recipe.create(this.settings)
  }

  /** The solver for the next plan. */
  next(): ModelSolver {
    if (this.#pending) {
      this.last = this.#pending
      this.#pending = undefined
      this.#recipe.write(this.last, this.settings)
    }
    return this.last
  }
}
