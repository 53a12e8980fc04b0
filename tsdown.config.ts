import { defineConfig, type Rolldown } from 'tsdown'

const forNode = { platform: 'node', target: 'node20', fixedExtension: true } as const
const PAGE = 'dist/viewer'

/** A page has no binary and no files. Anything else of Node's that reaches it stops the build. */
const withoutNode: Rolldown.Plugin = {
  name: 'without-node',
  resolveId(source, importer) {
    if (source.startsWith('node:')) this.error(`${importer} imports ${source}, which no browser has.`)
  },
  load(file) {
    if (/solver[\\/]native\.ts$/.test(file)) return "export * from './native-browser.ts'"
    return /files[\\/]exports\.ts$/.test(file) ? 'export {}' : undefined
  },
}

export default defineConfig([
  { ...forNode, entry: { index: 'ts/index.ts' }, format: ['esm', 'cjs'], dts: true },
  // One file with no imports, so that a static page can load it as it is.
  {
    entry: { browser: 'ts/index.ts' },
    platform: 'browser',
    target: 'es2022',
    dts: false,
    minify: true,
    plugins: [withoutNode],
    deps: { alwaysBundle: () => true, onlyBundle: ['zod'] },
    banner: { js: '/*! Includes Zod, (c) Colin McDonnell, under the MIT licence: see zod-LICENSE.txt. */' },
    copy: [{ from: 'node_modules/zod/LICENSE', to: 'dist', rename: 'zod-LICENSE.txt' }],
  },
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
