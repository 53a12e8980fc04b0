// Memory over ten million solves:  npm run bench:soak
import { lapProblems, observeLaps } from '../ts/bench/problems.ts'
import { Mpc } from '../ts/index.ts'

const problems = lapProblems(observeLaps('classic', 1, 1))
// OSQP is thirty times slower, and gets fewer.
for (const [solver, solves] of [
  ['riccati', 1e7],
  ['js', 1e7],
  ['osqp', 5e5],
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
