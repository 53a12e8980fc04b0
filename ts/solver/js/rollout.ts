// The forward rollout of crates/core/src/trajectory.rs, written out for one model's patterns.
import * as slot from '../layout.ts'
import { CONTROL, type Model, NODE, RESIDUALS, type Shape } from './model.ts'
import { compile, isCoupled, range } from './straight-line.ts'
import * as work from './work.ts'

/**
 * Drives the model from the start into `nodes`, and leaves the cost in `work`. The controls are those of `plan`, moved
 * by a share of the sweep's step and corrected by its feedback if there is any.
 */
export type Rollout = (
  model: Model,
  buffer: Float64Array,
  plan: Float64Array,
  feedback: Float64Array | undefined,
  nodes: Float64Array,
  work: Float64Array,
  last: number,
) => void

export function compileRollout(shape: Shape): Rollout {
  const states = range(shape.dynamics.length)
  const coupled = states.filter((i) => isCoupled(shape, i))
  const each = (indices: number[], line: (i: number) => string, between = '\n'): string =>
    indices.map(line).join(between)
  const both = (line: (i: number) => string, between?: string): string => each([0, 1], line, between)
  const squares = (count: number): string =>
    each(range(count), (r) => `w${r} * nodes[at + ${RESIDUALS + r}] * nodes[at + ${RESIDUALS + r}]`, ' + ')
  const gain = (variable: number, control: number): string => `feedback[out + ${2 + 2 * variable + control}]`

  return compile<Rollout>(`function roll(model, buffer, plan, feedback, nodes, work, last) {
    ${each(range(shape.residuals.length), (r) => `const w${r} = buffer[${slot.WEIGHTS + r}]`)}
    ${each(states, (i) => `nodes[${i}] = buffer[${slot.START + i}]`)}
    ${both((i) => `let previous${i} = buffer[${slot.PREVIOUS + i}], moved${i} = 0`)}
    ${both((i) => `let tie${i} = buffer[${slot.IS_TIED}] * buffer[${slot.CHANGE_WEIGHTS + i}]`)}
    let low0 = work[${work.FIRST_LOW}], high0 = work[${work.FIRST_HIGH}]
    const low1 = buffer[${slot.LOW + 1}], high1 = buffer[${slot.HIGH + 1}], share = work[${work.SHARE}]
    let cost = 0
    for (let k = 0; k < last; k++) {
      const at = k * ${NODE}, out = k * ${work.FEEDBACK}
      ${both((i) => `const planned${i} = plan[at + ${CONTROL + i}]; let u${i} = planned${i}`)}
      if (feedback !== undefined) {
        ${each(coupled, (j) => `const d${j} = nodes[at + ${j}] - plan[at + ${j}]`)}
        ${both((i) => `u${i} += share * feedback[out + ${i}] + ${both((j) => `${gain(states.length + j, i)} * moved${j}`, ' + ')}`)}
        ${both((i) => `u${i} += ${each(coupled, (j) => `${gain(j, i)} * d${j}`, ' + ')}`)}
      }
      ${both((i) => `nodes[at + ${CONTROL + i}] = u${i} = u${i} < low${i} ? low${i} : u${i} > high${i} ? high${i} : u${i}`)}
      model.step(buffer, nodes, k)
      cost += ${squares(shape.residuals.length)} + ${both((i) => `tie${i} * (u${i} - previous${i}) * (u${i} - previous${i})`, ' + ')}
      ${both((i) => `previous${i} = u${i}; moved${i} = u${i} - planned${i}; tie${i} = buffer[${slot.CHANGE_WEIGHTS + i}]`)}
      low0 = buffer[${slot.LOW}]; high0 = buffer[${slot.HIGH}]
    }
    const at = last * ${NODE}
    model.step(buffer, nodes, last)
    cost += ${squares(shape.stateResiduals)}
    work[${work.ROLLED_COST}] = Number.isFinite(cost + ${each(states, (i) => `nodes[at + ${i}]`, ' + ')}) ? cost : Infinity
  }`)
}
