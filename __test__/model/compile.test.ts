import { expect, it } from 'vitest'
import { compile } from '../../ts/model/compile.ts'
import { formOf } from '../../ts/model/form.ts'
import { OPS } from '../../ts/model/operations.ts'
import { WIDTH } from '../../ts/model/program.ts'

const functionsIn = ({ code }) =>
  [...code].flatMap((value, at) => (at % WIDTH === 0 && ['exp', 'sin', 'cos'].includes(OPS[value]) ? OPS[value] : []))

it('works each function out once: a solve for parameters, and a rollout for states', () => {
  const model = {
    states: ['x'],
    controls: { u: [-1, 1] },
    parameters: { p: 1 },
    next: { x: 'exp(p) * sin(x) + u' },
    costs: { miss: 'x^2' },
  }
  const { prepare, stages } = compile(formOf(model))
  expect([prepare, stages[0].step, stages[0].derivatives].map(functionsIn)).toEqual([['exp'], ['sin', 'cos'], []])
})
