// Finds the entry of a model, and the step, at which a solve first met a number that is not finite.
import type { Compiled } from '../model/compile.ts'
import { CONSTANTS } from '../model/graph.ts'
import { NODE, type Place } from '../model/program.ts'
import type { Fault } from './plan.ts'
import { interpreted } from './riccati/routine.ts'

const RESULTS = 2

/** `rowsAt` gives a step's constants and its node. */
export function findFault(model: Compiled, steps: number, rowsAt: (k: number) => [Float64Array, Float64Array]): Fault {
  const bases = new Int32Array(3)
  bases[NODE] = model.constantsLength
  bases[RESULTS] = model.constantsLength + model.nodeLength
  const scratch = new Float64Array(bases[RESULTS] + 2 * model.probes[0].entries.length)
  const probes = model.probes.map(({ program }) =>
    interpreted(
      program,
      program.outputs.map((_, i): Place => [RESULTS, i]),
    ),
  )
  let ofSlope: Fault | undefined
  let largest = { term: model.costs[0].entry, step: 0, size: 0 }
  for (let step = 0; step < steps; step++) {
    const stage = step === steps - 1 ? 1 : 0
    const [constants, node] = rowsAt(step)
    scratch.set(constants, bases[CONSTANTS])
    scratch.set(node, bases[NODE])
    probes[stage](scratch, bases)
    const { entries } = model.probes[stage]
    for (const [i, term] of entries.entries()) {
      const [value, slope] = [i, entries.length + i].map((at) => scratch[bases[RESULTS] + at])
      if (!Number.isFinite(value)) return { term, step, cause: Number.isNaN(value) ? 'not a number' : 'infinite' }
      if (!Number.isFinite(slope)) ofSlope ??= { term, step, cause: 'infinite slope' }
      const size = Math.max(term.startsWith('limits') ? value : Math.abs(value), Math.abs(slope))
      if (size > largest.size) largest = { term, step, size }
    }
  }
  return ofSlope ?? { term: largest.term, step: largest.step, cause: 'too large' }
}
