import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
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

const MODEL = {
  states: ['x'],
  controls: { u: [-1, 1] },
  steps: 5,
  dt: 1,
  next: { x: 'x + u' },
  costs: { miss: 'x^2' },
  limits: { wall: 'x <= 3' },
}

function benchModel(content, ...flags) {
  const file = join(mkdtempSync(join(tmpdir(), 'roadhold-')), 'model.json')
  writeFileSync(file, `// Comments are allowed.\n${JSON.stringify(content)}`)
  const result = roadhold(['bench', '--model', file, '--seconds', '0', ...flags])
  rmSync(dirname(file), { recursive: true })
  return result
}

it("times a user's model on each solver", () => {
  const report = JSON.parse(
    benchModel({ model: MODEL, cases: [{ state: { x: 2 } }, { state: { x: 9 } }] }, '--json').stdout,
  )
  expect(report).toMatchObject({
    cases: 2,
    drawn: false,
    solvers: ['riccati', 'osqp', 'js'].map((solver) => ({ solver, optimal: 1 })),
  })
  expect(benchModel(MODEL).stdout).toMatch(/riccati .* 20 of 20\n.*no "cases"/s)
})

it.each([
  [{ ...MODEL, costs: { miss: 'x**2' } }, /model.json: costs.miss: .*Write a power with \^.*\n {2}x\*\*2\n {3}\^/],
  [{ model: MODEL, cases: [{ state: { x: 0 } }, null] }, /model.json: cases\[1\]: state must be an object/],
  [[], /model.json: The model must be an object/],
])('names what is wrong in model file %#', (content, message) => {
  expect(benchModel(content).stderr).toMatch(message)
})

it.skipIf(lacksSignals)('prints what it has measured at Ctrl-C', async () => {
  const bench = workshop().start('bench', '--json')
  await bench.until(/N = 10/)
  const { code, stdout } = await bench.stop()
  const { interrupted, solvers, parts } = JSON.parse(stdout)
  expect({ code, interrupted, parts }).toEqual({ code: 0, interrupted: true, parts: [] })
  expect(solvers[0]).toMatchObject({ steps: 10, start: 'cold', solver: 'riccati' })
})
