// Publishes the tarballs that pack.mjs made, and skips those that are out already: publish.mjs FOLDER
// It needs nothing installed, so no dependency runs in the job that may publish.
import { existsSync } from 'node:fs'
import { resolve } from 'node:path'
import { fail, manifest, outputOf } from '../run.mjs'
import { PACKAGES, tarballOf } from './platforms.mjs'
import { publish, published } from './registry.mjs'

const [folder = '.'] = process.argv.slice(2)
const { version } = manifest

const steps = PACKAGES.map((name) => {
  const [spec, tarball] = [`${name}@${version}`, resolve(folder, tarballOf(name, version))]
  if (!existsSync(tarball)) fail(`${tarball} is missing. Make it with scripts/release/pack.mjs.`)
  const { gitHead } = JSON.parse(outputOf('tar', ['-xzOf', tarball, 'package/package.json']))
  const earlier = published(spec)
  if (earlier && earlier.gitHead !== gitHead) {
    fail(`${spec} is published from another commit, and its parts must not be mixed. Raise the version.`)
  }
  return { spec, tarball, isOut: earlier !== undefined }
})

for (const { spec, tarball, isOut } of steps) {
  if (!isOut) publish(tarball, ['--tag', version.includes('-') ? 'next' : 'latest'])
  console.error(`${isOut ? 'Skipped' : 'Published'} ${spec}`)
}
