// The files in this folder exist before a build does, so that a package that was never built can say so.
const { existsSync } = require('node:fs')
const { dirname, join } = require('node:path')

const root = dirname(__dirname)
const cure = existsSync(join(root, 'scripts'))
  ? `Run "npm start" in ${root}.`
  : `It was installed from git, and its build script was not allowed to run. See ${join(root, 'docs', 'install.md')}.`

/** Why the package cannot be used, if it cannot. */
exports.fault = existsSync(join(root, 'dist', 'index.cjs')) ? undefined : `Roadhold is not built. ${cure}`
