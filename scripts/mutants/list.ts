// Every mutant of a part, as Stryker makes them for TypeScript and cargo-mutants for Rust.
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { npmTool, toolsFolder } from '../npm-tool.mjs'
import { outputOf, run } from '../run.mjs'
import type { Part } from './parts.ts'

export interface Mutant {
  file: string
  line: number
  /** The text that goes, as offsets into the file, and the text that comes. */
  from: number
  to: number
  replacement: string
}

interface Span {
  start: { line: number; column: number }
  end: { line: number; column: number }
}

/** `first` is the number that the tool gives to the first line and the first column. */
function mutantAt(file: string, { start, end }: Span, first: number, replacement: string): Mutant {
  const lines = readFileSync(file, 'utf8').split('\n')
  const offsetOf = ({ line, column }: Span['start']): number =>
    lines.slice(0, line - first).reduce((sum, text) => sum + text.length + 1, column - first)
  return { file, line: start.line + 1 - first, from: offsetOf(start), to: offsetOf(end), replacement }
}

async function typeScriptMutants(folders: string[]): Promise<Mutant[]> {
  const stryker = join(npmTool('@stryker-mutator/instrumenter', '9.6.1'), 'dist', 'src', 'index.js')
  const { Instrumenter } = await import(pathToFileURL(stryker).href)
  const silent = { debug: () => {}, info: () => {}, warn: () => {}, isDebugEnabled: () => false }
  const names = outputOf('git', ['ls-files', ...folders]).split('\n')
  const files = names.map((name) => ({ name, content: readFileSync(name, 'utf8'), mutate: true }))
  const options = { plugins: null, excludedMutations: [], ignorers: [] }
  const mutants: { fileName: string; location: Span; replacement: string; mutatorName: string }[] = (
    await new Instrumenter(silent).instrument(files, options)
  ).mutants
  return mutants.map(({ fileName, location, replacement, mutatorName }) => {
    // Stryker swaps nodes of a tree. In text, an operator of another precedence needs brackets.
    const needsBrackets = /^(Logical|Arithmetic|Equality)Operator$/.test(mutatorName)
    return mutantAt(fileName, location, 0, needsBrackets ? `(${replacement})` : replacement)
  })
}

function rustMutants(folders: string[]): Mutant[] {
  const home = join(toolsFolder, 'cargo-mutants')
  if (!existsSync(home)) run('cargo', ['install', '--debug', '--locked', '--root', home, 'cargo-mutants@27.1.0'])
  const flags = ['--list', '--json', '--workspace', ...folders.map((folder) => `--file=${folder}/**`)]
  // The other processor's assembler cannot run here.
  flags.push(`--exclude=${process.arch === 'x64' ? 'arm64' : 'x64'}.rs`)
  const mutants: { file: string; span: Span; replacement: string }[] = JSON.parse(
    outputOf(join(home, 'bin', 'cargo-mutants'), ['mutants', ...flags]),
  )
  return mutants.map(({ file, span, replacement }) => mutantAt(file, span, 1, replacement))
}

export const mutantsOf = async ({ sources, isRust }: Part): Promise<Mutant[]> =>
  isRust ? rustMutants(sources) : typeScriptMutants(sources)
