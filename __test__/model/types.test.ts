import { fileURLToPath } from 'node:url'
import ts from 'typescript'
import { expect, it } from 'vitest'

const PROGRAM = `import { ModelMpc } from '../../ts/solver/model-mpc.ts'
const mpc = new ModelMpc({ states: ['x', 'v'], controls: { a: [-1, 1] }, steps: 5, dt: 0.1, parameters: { goal: 0 },
  rates: { x: 'v', v: 'a' }, costs: { miss: '(x - goal)^2' } })
const right: number[] = [mpc.solve({ x: 0, v: 0 }, { goal: [1] }, { a: 0 }).control.a, mpc.details().costTerms.miss]
new ModelMpc(JSON.parse('{}')).solve({ any: 1 }, { other: 2 }).control.third.toFixed()
mpc.solve({ x: 0, w: 0 })
mpc.solve({ x: 0, v: 0 }, { gaol: 1 })
mpc.solve({ x: 0, v: 0 }).control.b
mpc.details().states.y`

it('makes a misspelt name a type error', () => {
  const file = fileURLToPath(new URL('usage.ts', import.meta.url)).replaceAll('\\', '/')
  const options = { strict: true, noEmit: true, skipLibCheck: true, allowImportingTsExtensions: true, types: [] }
  Object.assign(options, { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.NodeNext, lib: ['lib.es2023.d.ts'] })
  const host = ts.createCompilerHost(options)
  const { readFile } = host
  host.readFile = (name) => (name === file ? PROGRAM : readFile(name))
  const program = ts.createProgram([file], options, host)
  const source = program.getSourceFile(file)
  const lines = program
    .getSemanticDiagnostics(source)
    .map(({ start }) => source.getLineAndCharacterOfPosition(start).line)
  expect(lines).toEqual([5, 6, 7, 8])
})
