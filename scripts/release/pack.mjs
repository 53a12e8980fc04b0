// Makes a release's tarballs from the built package and every platform's binary: pack.mjs BINARIES OUT OWNER/REPOSITORY
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join, resolve } from 'node:path'
import { fail, manifest, npm, outputOf, root } from '../run.mjs'
import { binaryOf, PLATFORMS, packageOf } from './platforms.mjs'

const [binaries, out, repository] = process.argv.slice(2)
if (!repository) fail('Give the folder of the binaries, a folder for the tarballs, and the OWNER/REPOSITORY on GitHub.')
const platforms = Object.keys(PLATFORMS)
const missing = platforms.map(binaryOf).filter((name) => !existsSync(join(binaries, name)))
if (missing.length > 0) fail(`${binaries} lacks ${missing.join(', ')}. A release has every platform.`)

const { scripts, devDependencies, napi, files, ...forUsers } = manifest
const { version, license, engines } = manifest
const origin = {
  // Trusted publishing refuses a package that names another repository than the workflow's.
  repository: { type: 'git', url: `git+https://github.com/${repository}.git` },
  gitHead: outputOf('git', ['-C', root, 'rev-parse', 'HEAD']),
}

/** @param {object} fields @param {string[]} sources @param {string} [readme] @returns {void} */
function pack(fields, sources, readme) {
  const stage = mkdtempSync(join(tmpdir(), 'roadhold-pack-'))
  for (const source of [...sources, join(root, 'LICENSE')]) {
    cpSync(source, join(stage, basename(source)), { recursive: true })
  }
  if (readme) writeFileSync(join(stage, 'README.md'), readme)
  writeFileSync(join(stage, 'package.json'), `${JSON.stringify({ ...fields, ...origin }, null, 2)}\n`)
  npm(['pack', stage, '--pack-destination', resolve(out), '--loglevel=error'])
  rmSync(stage, { recursive: true })
}

mkdirSync(out, { recursive: true })
for (const platform of platforms) {
  const [name, main] = [packageOf(platform), binaryOf(platform)]
  const description = `Roadhold's native solver for ${platform}`
  const readme = `# ${name}\n\n${description}. Install \`roadhold\`, which picks the right one.\n`
  pack({ name, version, description, license, engines, main, ...PLATFORMS[platform] }, [join(binaries, main)], readme)
}
// Only a release names these. In the clone they would be fetched before they are ours.
const optionalDependencies = Object.fromEntries(platforms.map((platform) => [packageOf(platform), version]))
const contents = [...files.filter((file) => !file.endsWith('.node')), 'README.md']
pack(
  { ...forUsers, optionalDependencies },
  contents.map((file) => join(root, file)),
)
