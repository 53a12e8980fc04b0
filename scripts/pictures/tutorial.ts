// The tutorial's own files, so that its pictures show what a reader gets.
import { execFileSync } from 'node:child_process'
import { ROOT, readPage, stepsOf } from '../../__test__/docs/markdown.ts'

export function tutorialFile(name: string): string {
  for (const step of stepsOf(readPage('docs/tutorial.md')))
    if ('file' in step && step.file === name) return step.content
  throw new Error(`The tutorial has no file ${name}.`)
}

/** The numbers in each line that a program prints. */
export function numbersPrintedBy(program: string, ...args: string[]): number[][] {
  const flags = ['--input-type=module', '--eval', program, 'program', ...args]
  const lines = execFileSync(process.execPath, flags, { cwd: ROOT, encoding: 'utf8' }).trim().split('\n')
  return lines.map((line) => (line.match(/-?\d+(?:\.\d+)?/g) ?? []).map(Number))
}
