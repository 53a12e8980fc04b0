// Writes the report of the public types, or with --check compares it, so that no change to them goes unseen.
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import ts from 'typescript'
import { root } from './run.mjs'

const REPORT = join('__test__', 'fixtures', 'public-types.txt')

/** The declarations without comments, sorted, so that moving or rewording one changes nothing. */
function reportOn(declarations: string): string {
  const source = ts.createSourceFile('index.d.mts', declarations, ts.ScriptTarget.Latest)
  const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed })
  const print = (node: ts.Node): string => printer.printNode(ts.EmitHint.Unspecified, node, source)
  const statements = source.statements.map((node) =>
    ts.isExportDeclaration(node) ? print(node).replace(/([{,]) /g, '$1\n    ') : print(node),
  )
  return `${statements.sort().join('\n')}\n`
}

process.chdir(root)
const report = reportOn(readFileSync(join('dist', 'index.d.mts'), 'utf8'))
if (!process.argv.includes('--check')) writeFileSync(REPORT, report)
else if (report !== readFileSync(REPORT, 'utf8')) {
  console.error(
    `The public types changed. Run "npm run types", check that the change to ${REPORT} breaks no program, and commit it.`,
  )
  process.exit(1)
}
