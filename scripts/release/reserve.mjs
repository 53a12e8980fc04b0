// Claims the packages' names with an empty version 0.0.0, as npm trusts a workflow only with a package that exists.
// The owner runs it once, logged in to npm: reserve.mjs OWNER/REPOSITORY
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fail, manifest } from '../run.mjs'
import { PACKAGES } from './platforms.mjs'
import { publish, published } from './registry.mjs'

const [repository = ''] = process.argv.slice(2)
if (!/^[\w.-]+\/[\w.-]+$/.test(repository)) fail('Give the OWNER/REPOSITORY on GitHub.')
const url = `git+https://github.com/${repository}.git`

// The root comes first: without that name, the others are of no use.
for (const name of PACKAGES.toReversed()) {
  const earlier = published(name)
  if (earlier?.repository?.url === url) continue
  if (earlier) fail(`${name} exists, and is not from ${repository}. The project needs another name on npm.`)
  const folder = mkdtempSync(join(tmpdir(), 'roadhold-reserve-'))
  const fields = { name, version: '0.0.0', description: 'Empty, until the first release', license: manifest.license }
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ ...fields, repository: { type: 'git', url } }))
  publish(folder)
  rmSync(folder, { recursive: true })
}

console.error('Every name is yours. Now let the workflow publish them:')
for (const name of PACKAGES)
  console.log(`npm trust github ${name} --repo ${repository} --file release.yml --allow-publish --yes`)
