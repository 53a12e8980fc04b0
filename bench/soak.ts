// Memory over millions of solves, and over 10,000 models:  npm run bench:soak
import { lapProblems, observeLaps } from '../ts/bench/problems.ts'
import { ModelMpc, Mpc } from '../ts/index.ts'

const problems = lapProblems(observeLaps('classic', 1, 1))
// The slower solvers get fewer.
for (const [solver, solves] of [
  ['riccati', 1e7],
  ['js', 2e6],
  ['osqp', 5e4],
] as const) {
  const mpc = new Mpc({ solver })
  const resident: string[] = []
  for (let i = 1; i <= solves; i++) {
    const { state, path } = problems[i % problems.length]
    mpc.solve(state, path)
    if (i % (solves / 5) === 0) resident.push((process.memoryUsage.rss() / 2 ** 20).toFixed(1))
  }
  console.log(
    `${solver}: ${resident.join(', ')} MiB resident after each fifth of ${solves.toLocaleString('en')} solves`,
  )
}

const resident: string[] = []
for (let i = 1; i <= 10_000; i++) {
  const costs = { miss: `(x - ${i})^2 + u^2` }
  new ModelMpc({ states: ['x'], controls: { u: [-1, 1] }, steps: 10, dt: 1, next: { x: 'x + u' }, costs }).solve({
    x: 0,
  })
  if (i % 2000 === 0) resident.push((process.memoryUsage.rss() / 2 ** 20).toFixed(1))
}
console.log(`${resident.join(', ')} MiB resident after each fifth of 10,000 models`)
