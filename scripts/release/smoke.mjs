// Checks that the binary in this folder loads here, and laps on both native solvers. It needs only the built package.
import { join } from 'node:path'
import { fail, outputOf, root } from '../run.mjs'

for (const solver of ['riccati', 'osqp']) {
  const command = [join(root, 'dist', 'cli.mjs'), 'drive', 'lake', '--solver', solver, '--json']
  const { native, lapSeconds } = JSON.parse(outputOf(process.execPath, command))
  if (!native || lapSeconds.length !== 1) fail(`${solver} drove no native lap.`)
  console.log(`${solver}: a lap in ${lapSeconds[0]} s`)
}
