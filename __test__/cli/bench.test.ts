import { expect, it } from 'vitest'
import { roadhold } from '../support/command.ts'

it('measures every solver at every horizon, on plans that are optimal', () => {
  const { solvers, parts, binding } = JSON.parse(roadhold(['bench', '--seconds', '0', '--json']).stdout)
  const expected = [10, 15, 40, 100, 400].flatMap((steps) =>
    ['cold', 'warm'].flatMap((start) => ['riccati', 'osqp', 'js'].map((solver) => ({ steps, start, solver }))),
  )
  expect(solvers).toMatchObject(expected)
  for (const { solver, gap } of solvers) expect(gap).toBeLessThan(solver === 'osqp' ? 1e-3 : 1e-5)
  expect(parts.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['polyfit, native', 'control step, steady', 'highway plan, lookahead']),
  )
  expect(
    [...solvers, ...parts].every(({ median, p99 }) => median > 0 && p99 >= median) && Number.isFinite(binding),
  ).toBe(true)
})
