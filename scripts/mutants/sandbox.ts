// A copy of the project under target/, in which a part's tests run against one mutant at a time.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { copyFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fail, outputOf, root } from '../run.mjs'
import type { Mutant } from './list.ts'
import type { Part } from './parts.ts'

/** A mutant that hangs the tests is caught too. One that does not compile does not count. */
export type Verdict = 'killed' | 'hung' | 'survived' | 'unviable'

/** Tests have hung when they take this many times as long as they did with no mutant. */
const PATIENCE = 3

export class Sandbox {
  readonly #folder: string
  readonly #part: Part
  readonly #binary = readdirSync(root).find((name) => name.endsWith('.node')) ?? fail('Run "npm run build" first.')
  readonly #cargoTarget = join(root, 'target', 'mutants', 'cargo')
  #tests: string[]
  #limitMs = 3_600_000

  constructor(name: string, part: Part) {
    this.#folder = join(root, 'target', 'mutants', name)
    this.#part = part
    this.#tests = part.tests
    rmSync(this.#folder, { recursive: true, force: true })
    const files = outputOf('git', ['ls-files', '--cached', '--others', '--exclude-standard']).split('\n')
    for (const file of [...files, this.#binary, 'dist'].filter((each) => existsSync(each))) {
      cpSync(file, join(this.#folder, file), { recursive: true })
    }
  }

  /** Checks that the tests pass as they are, and puts the quickest first. */
  async prepare(): Promise<void> {
    if (!(await this.#build())) fail(`The crates in ${this.#folder} do not build.`)
    const start = performance.now()
    const report = join(this.#folder, 'report.json')
    const verdict = await this.#test(['--reporter=json', `--outputFile=${report}`])
    if (verdict !== 'survived') fail(`The tests fail with no mutant. See ${report}.`)
    this.#limitMs = PATIENCE * (performance.now() - start)
    const files: { name: string; startTime: number; endTime: number }[] = JSON.parse(
      readFileSync(report, 'utf8'),
    ).testResults
    this.#tests = files.sort((a, b) => a.endTime - a.startTime - (b.endTime - b.startTime)).map(({ name }) => name)
  }

  source(file: string): string {
    return readFileSync(join(this.#folder, file), 'utf8')
  }

  async judge({ file, from, to, replacement }: Mutant): Promise<Verdict> {
    const source = this.source(file)
    writeFileSync(join(this.#folder, file), source.slice(0, from) + replacement + source.slice(to))
    const verdict = (await this.#build()) ? await this.#test([]) : 'unviable'
    writeFileSync(join(this.#folder, file), source)
    return verdict
  }

  async #build(): Promise<boolean> {
    if (!this.#part.isRust) return true
    if ((await this.#run('cargo', ['build', '--profile=test', '--package=roadhold-node'], 3_600_000)) !== 'survived')
      return false
    const library = `libroadhold_node.${process.platform === 'darwin' ? 'dylib' : 'so'}`
    copyFileSync(join(this.#cargoTarget, 'debug', library), join(this.#folder, this.#binary))
    return true
  }

  async #test(flags: string[]): Promise<Verdict> {
    const vitest = [
      join(root, 'node_modules', 'vitest', 'vitest.mjs'),
      'run',
      '--config=scripts/mutants/vitest.config.ts',
    ]
    const verdict = await this.#run(process.execPath, [...vitest, ...flags, ...this.#tests], this.#limitMs)
    if (verdict !== 'survived' || !this.#part.isRust) return verdict
    return this.#run('cargo', ['test', '--workspace', '--exclude=roadhold-node', '--tests'], this.#limitMs)
  }

  /** In a process group of its own, so that a worker that hangs ends with it. */
  async #run(program: string, args: string[], limitMs: number): Promise<Verdict> {
    const env = { ...process.env, CARGO_TARGET_DIR: this.#cargoTarget }
    const child = spawn(program, args, { cwd: this.#folder, env, stdio: 'ignore', detached: true })
    let hasHung = false
    const stop = (): void => void (child.pid && process.kill(-child.pid, 'SIGKILL'))
    const timer = setTimeout(() => {
      hasHung = true
      stop()
    }, limitMs)
    process.once('exit', stop)
    const [code] = await once(child, 'exit')
    process.off('exit', stop)
    clearTimeout(timer)
    return hasHung ? 'hung' : code === 0 ? 'survived' : 'killed'
  }
}
