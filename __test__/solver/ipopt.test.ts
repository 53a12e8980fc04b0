// Every solver against Ipopt, on the cases that scripts/optima/make.py wrote.
import { readdirSync, readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { ModelMpc } from '../../ts/index.ts'

const FOLDER = new URL('../fixtures/optima/', import.meta.url)
const files = readdirSync(FOLDER).map((name) => [name, JSON.parse(readFileSync(new URL(name, FOLDER), 'utf8'))])

/** What is wrong with the plan for one case. A flat optimum fixes the cost far more tightly than the rest. */
function faultsIn(mpc, model, { state, parameters, previous, cost, control, costTerms, binding }) {
  const plan = mpc.solve(state, parameters, previous)
  if (plan.status !== 'optimal') return [plan.status]
  const details = mpc.details()
  const size = Math.max(1, ...Object.values(costTerms).map(Math.abs))
  const differs = (name, got, wanted, slack) =>
    Math.abs(got - wanted) <= slack ? [] : [`${name} ${got}, not ${wanted}`]
  const range = (name) => (Number(model.controls[name][1]) || 1) - model.controls[name][0]
  return [
    ...differs('cost', plan.cost, cost, 1e-4 * Math.max(1, Math.abs(cost))),
    ...Object.keys(control).flatMap((name) => differs(name, plan.control[name], control[name], 0.02 * range(name))),
    ...Object.keys(costTerms).flatMap((name) => differs(name, details.costTerms[name], costTerms[name], 0.01 * size)),
    ...binding.filter((name) => !details.binding.some(({ limit }) => limit === name)).map((name) => `${name} is slack`),
  ]
}

describe.each(['auto', 'js', 'osqp'])('%s', (solver) => {
  it.each(files)("finds Ipopt's optima of %s, from cold", (_, { model, cases }) => {
    const mpc = new ModelMpc(model, { solver })
    const faults = cases.flatMap((one, index) => {
      mpc.reset()
      return faultsIn(mpc, model, one).map((fault) => `case ${index}: ${fault}`)
    })
    expect(faults).toEqual([])
  })
})
