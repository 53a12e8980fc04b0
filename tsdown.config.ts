import { defineConfig } from 'tsdown'

const forNode = { platform: 'node', target: 'node20', fixedExtension: true } as const

export default defineConfig([
  { ...forNode, entry: { index: 'ts/index.ts' }, format: ['esm', 'cjs'], dts: true, shims: true },
  { ...forNode, entry: { cli: 'ts/cli/main.ts' }, dts: false },
])
