// Sets up a Python environment with CasADi, and talks to rivals.py in it.
import { spawn } from 'node:child_process'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { root, run } from '../scripts/run.mjs'
import type { Problem } from '../ts/bench/problems.ts'
import type { MpcOptions } from '../ts/solver/mpc-options.ts'

export interface Solved {
  /** In µs. */
  time: number
  cost: number
  iterations: number
}

export interface Rivals {
  pass(solver: string, options: MpcOptions, problems: Problem[]): Promise<Solved[]>
  close(): void
}

export function startRivals(): Rivals {
  const [environment, scratch] = ['.venv', '.build'].map((name) => join(root, 'bench', name))
  const isWindows = process.platform === 'win32'
  const python = join(environment, isWindows ? 'Scripts' : 'bin', 'python')
  console.error('Setting up CasADi. This needs Python 3 with venv, and a C compiler.')
  run(isWindows ? 'py' : 'python3', ['-m', 'venv', environment])
  run(python, [
    '-m',
    'pip',
    'install',
    '--quiet',
    '--disable-pip-version-check',
    '-r',
    join(root, 'bench', 'requirements.txt'),
  ])
  mkdirSync(scratch, { recursive: true })

  const child = spawn(python, [join(root, 'bench', 'rivals.py')], { cwd: scratch, stdio: ['pipe', 'pipe', 'inherit'] })
  const answers = createInterface({ input: child.stdout })[Symbol.asyncIterator]()
  return {
    async pass(solver, options, problems) {
      child.stdin.write(`${JSON.stringify({ solver, options, problems })}\n`)
      const { done, value } = await answers.next()
      if (done) throw new Error(`rivals.py ended while it ran ${solver}. Its message is above.`)
      return JSON.parse(value)
    },
    close: () => child.stdin.end(),
  }
}
