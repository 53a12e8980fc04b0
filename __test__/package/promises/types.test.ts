// The public types: as reported, and still fit for programs written against release 0.1.0.
import { join } from 'node:path'
import ts from 'typescript'
import { expect, it } from 'vitest'
import { root } from '../../support/files.ts'

it('accepts what 0.1.0 accepted, and gives what it gave', () => {
  const options = { strict: true, noEmit: true, skipLibCheck: true, types: [], module: ts.ModuleKind.NodeNext }
  const program = ts.createProgram([join(root, '__test__', 'fixtures', 'types-0.1.0', 'program.mts')], options)
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), ts.createCompilerHost(options))).toBe('')
})
