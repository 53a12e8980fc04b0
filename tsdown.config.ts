import { defineConfig } from 'tsdown'

const forNode = { platform: 'node', target: 'node20', fixedExtension: true } as const
const PAGE = 'dist/viewer'

export default defineConfig([
  { ...forNode, entry: { index: 'ts/index.ts' }, format: ['esm', 'cjs'], dts: true, shims: true },
  { ...forNode, entry: { cli: 'ts/cli/main.ts' }, dts: false },
  // By itself, so that the command's start is not split over more files.
  { ...forNode, entry: { 'tune-worker': 'ts/tune/worker.ts' }, dts: false },
  {
    entry: { page: 'ts/viewer/page/main.ts' },
    outDir: PAGE,
    platform: 'browser',
    target: 'es2022',
    tsconfig: 'ts/viewer/page/tsconfig.json',
    dts: false,
    minify: true,
    deps: { onlyBundle: ['uplot'] },
    banner: { js: '/*! Includes uPlot, (c) Leon Sorokin, under the MIT licence: see uplot-LICENSE.txt. */' },
    copy: [
      { from: 'ts/viewer/page/*.{html,css,svg}', to: PAGE },
      { from: 'node_modules/uplot/dist/uPlot.min.css', to: PAGE, rename: 'uplot.css' },
      { from: 'node_modules/uplot/LICENSE', to: PAGE, rename: 'uplot-LICENSE.txt' },
    ],
  },
])
