// Mutation testing on a seeded sample: npm run mutants -- PART [--count 25] [--seed 1] [--survivors]
// With --survivors, a mutant that an earlier run caught is not tried again.
import { createHash } from 'node:crypto'
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'
import { fail, root } from '../run.mjs'
import { type Mutant, mutantsOf } from './list.ts'
import { PARTS } from './parts.ts'
import { Sandbox, type Verdict } from './sandbox.ts'

const { values, positionals } = parseArgs({
  options: {
    count: { type: 'string', default: '25' },
    seed: { type: 'string', default: '1' },
    survivors: { type: 'boolean', default: false },
  },
  allowPositionals: true,
})
const [name = ''] = positionals
if (!Object.hasOwn(PARTS, name)) fail(`Name a part: one of ${Object.keys(PARTS).join(', ')}.`)
if (!/^[1-9]\d*$/.test(values.count)) fail('--count must be a whole number from 1.')
process.chdir(root)
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(130))

const sandbox = new Sandbox(name, PARTS[name])
const brief = (code: string): string => code.replace(/\s+/g, ' ').slice(0, 70)

/** Its place in the draw. It rests on the mutant's own line alone, so an edit elsewhere keeps the sample. */
function lotOf({ file, line, from, to, replacement }: Mutant): string {
  const source = sandbox.source(file)
  const around = [source.split('\n')[line - 1], from - source.lastIndexOf('\n', from), to - from]
  return createHash('sha256')
    .update(JSON.stringify([values.seed, file, around, replacement]))
    .digest('hex')
}

const all = (await mutantsOf(PARTS[name])).map((mutant) => ({ ...mutant, lot: lotOf(mutant) }))
const record = join('target', 'mutants', `${name}.json`)
const verdicts: Record<string, Verdict> = existsSync(record) ? JSON.parse(readFileSync(record, 'utf8')) : {}
await sandbox.prepare()

const tally = { killed: 0, hung: 0, survived: 0, unviable: 0 }
const counted = (): number => tally.killed + tally.hung + tally.survived
for (const mutant of all.sort((a, b) => (a.lot < b.lot ? -1 : 1))) {
  if (counted() === Number(values.count)) break
  const { file, line, from, to, replacement, lot } = mutant
  if (!values.survivors || (verdicts[lot] ?? 'survived') === 'survived') verdicts[lot] = await sandbox.judge(mutant)
  writeFileSync(record, JSON.stringify(verdicts))
  tally[verdicts[lot]]++
  console.log(
    `${verdicts[lot].padEnd(8)} ${file}:${line}  ${brief(sandbox.source(file).slice(from, to))}  →  ${brief(replacement)}`,
  )
}
const caught = tally.killed + tally.hung
console.log(
  `${name}: ${caught} of ${counted()} caught, ${tally.hung} of them by hanging, in a sample of ${all.length} mutants`,
)
