import { expect, it } from 'vitest'
import { roadhold } from '../support/command.ts'
import { lacksSignals, workshop } from '../support/workshop.ts'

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

it.skipIf(lacksSignals)('prints what it has measured at Ctrl-C', async () => {
  const bench = workshop().start('bench', '--json')
  await bench.until(/N = 10/)
  const { code, stdout } = await bench.stop()
  const { interrupted, solvers, parts } = JSON.parse(stdout)
  expect({ code, interrupted, parts }).toEqual({ code: 0, interrupted: true, parts: [] })
  expect(solvers[0]).toMatchObject({ steps: 10, start: 'cold', solver: 'riccati' })
})
