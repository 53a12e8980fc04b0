// A compiled model as one list of doubles, which crates/core/src/model.rs reads.
import type { Compiled } from '../model/compile.ts'
import { WIDTH } from '../model/program.ts'

export function imageOf(model: Compiled): Float64Array {
  const { states, controls, limits, costs, given, constantsLength, nodeLength } = model
  const sizes = [states, controls, limits.length, costs.length, given, constantsLength, nodeLength]
  const programs = model.stages.flatMap(({ step, derivatives, curvature, terms }) => [
    step,
    derivatives,
    curvature,
    terms,
  ])
  const parts = [
    sizes,
    limits.map(({ isFirm }) => Number(isFirm)),
    ...[model.prepare, ...programs].flatMap(({ code, outputs }) => [
      [code.length / WIDTH],
      code,
      [outputs.length],
      outputs,
    ]),
  ]
  const image = new Float64Array(parts.reduce((length, part) => length + part.length, 0))
  let end = 0
  for (const part of parts) {
    image.set(part, end)
    end += part.length
  }
  return image
}
