// Memory over ten million solves, and over 10,000 models:  npm run bench:soak
import { lapProblems, observeLaps } from '../ts/bench/problems.ts'
import { classicModel, ModelMpc, Mpc } from '../ts/index.ts'

const problems = lapProblems(observeLaps('classic', 1, 1))
// OSQP is far slower, and gets fewer.
for (const [solver, solves] of [
  ['riccati', 1e7],
  ['js', 1e7],
  ['osqp', 1e5],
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
  const costs = { ...classicModel.costs, lean: `${i} * (delta * v)^2` }
  new ModelMpc({ ...classicModel, costs }).solve(problems[0].state)
  if (i % 2000 === 0) resident.push((process.memoryUsage.rss() / 2 ** 20).toFixed(1))
}
console.log(`${resident.join(', ')} MiB resident after each fifth of 10,000 models`)
