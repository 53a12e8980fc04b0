// The routines that the solver runs at each step. It is the twin of crates/core/src/routines.rs.
import type { Compiled } from '../../model/compile.ts'
import { CONSTANTS, Graph } from '../../model/graph.ts'
import * as at from './layout.ts'
import { type Routine, routineOf } from './routine.ts'
import { type Linear, StageWriter, type Stores, storesAt } from './stage.ts'
import { valuePattern } from './sweep.ts'

/** For every step but the last, and for the last. */
export type Pair = readonly [Routine, Routine]

export class Routines {
  readonly work: at.Work
  readonly workLength: number
  readonly prepare: Routine
  /** Rolls out the plan's controls as they are. */
  readonly repeat: Pair
  /** Rolls out a share of the step, under the sweep's feedback. */
  readonly correct: Pair
  /** Gauss-Newton's sweep, with the bounds kept exactly and the limits left out. */
  readonly boundedSweep: Pair
  readonly chordSweep: Pair
  readonly terms: Pair
  readonly linearise: Pair
  /** Puts the Lagrangian's true Hessian in the convex one's place. */
  readonly curve: Pair | undefined
  /** A sweep of the linearised problem, with each row as a weight and a pull. */
  readonly weightedSweep: Pair
  /** Takes the whole step through the linearised problem. */
  readonly forward: Pair

  constructor(model: Compiled) {
    const graph = new Graph()
    this.work = at.workOf(model)
    const stages = model.stages.map((programs, i) => new StageWriter(graph, model, this.work, programs, i === 1))
    // Most models never need most of these, and a large one takes long to generate.
    const pair = (write: (stage: StageWriter) => Stores): Pair => {
      const routines = stages.map(
        (stage, i): Routine =>
          (memory, bases) => {
            routines[i] = routineOf(write(stage))
            routines[i](memory, bases)
          },
      )
      return routines as unknown as Pair
    }
    const patternOf = ([running, last]: Linear[]): boolean[][] => {
      const [motion, ...hessians] = [running.motion, running.hessian, last.hessian].map((matrix) =>
        matrix.map((row) => row.map((entry) => entry !== graph.zero)),
      )
      return valuePattern(model.states, motion, hessians[0], hessians[1])
    }
    const bounded = patternOf(stages.map((stage) => stage.unlimited))
    const weighted = patternOf(stages.map((stage) => stage.weighted))
    this.workLength = this.work.derivatives + Math.max(...stages.map((stage) => stage.kept.length))
    this.prepare = routineOf(storesAt(CONSTANTS, model.given, stages[0].run(model.prepare)))
    this.repeat = pair((stage) => stage.roll(false))
    this.correct = pair((stage) => stage.roll(true))
    this.boundedSweep = pair((stage) => stage.boundedSweep(bounded))
    this.chordSweep = pair((stage) => stage.chordSweep())
    this.terms = pair((stage) => stage.terms())
    this.linearise = pair((stage) => stage.linearise())
    this.curve = model.stages.every(({ curvature }) => curvature.outputs.length > 0)
      ? pair((stage) => stage.curve())
      : undefined
    this.weightedSweep = pair((stage) => stage.weightedSweep(weighted))
    this.forward = pair((stage) => stage.forward())
  }
}
