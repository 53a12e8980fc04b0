// The two things that a release asks of the registry that npm is set to.
import { spawnSync } from 'node:child_process'
import { fail, npmCall } from '../run.mjs'

/**
 * @param {string} spec A name, with or without a version.
 * @returns {{ gitHead?: string, repository?: { url: string } } | undefined} Its manifest.
 */
export function published(spec) {
  const { status, stdout, stderr } = spawnSync(...npmCall(['view', spec, '--json', '--prefer-online']), {
    encoding: 'utf8',
  })
  // Some versions of npm give a list of one.
  if (status === 0) return stdout.trim() ? [JSON.parse(stdout)].flat()[0] : undefined
  if (!stdout.includes('"E404"')) fail(`The registry did not say whether ${spec} exists. Try again.\n${stderr}`)
  return undefined
}

/** @param {string} path Of a tarball or a folder. @param {string[]} [flags] @returns {void} */
export function publish(path, flags = []) {
  // npm keeps the terminal, as it may ask for a second factor.
  const { status } = spawnSync(...npmCall(['publish', path, '--access', 'public', ...flags]), { stdio: 'inherit' })
  if (status !== 0) fail(`${path} was not published. Run this again: what is published is skipped.`)
}
