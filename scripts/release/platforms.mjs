// The platforms of a release, by napi-rs's names, and what a binary for each may ask of a user's machine.

/** As Node.js 20 itself. */
export const OLDEST_GLIBC = '2.28'

/** @typedef {{ os: string[], cpu: string[], libc?: string[] }} Machine As package.json states it. */
/** @type {Record<string, Machine>} */
export const PLATFORMS = {
  'linux-x64-gnu': { os: ['linux'], cpu: ['x64'], libc: ['glibc'] },
  'linux-x64-musl': { os: ['linux'], cpu: ['x64'], libc: ['musl'] },
  'linux-arm64-gnu': { os: ['linux'], cpu: ['arm64'], libc: ['glibc'] },
  'linux-arm64-musl': { os: ['linux'], cpu: ['arm64'], libc: ['musl'] },
  'darwin-x64': { os: ['darwin'], cpu: ['x64'] },
  'darwin-arm64': { os: ['darwin'], cpu: ['arm64'] },
  'win32-x64-msvc': { os: ['win32'], cpu: ['x64'] },
}

/** Scoped, as npm's spam filter refuses such names without a scope. @param {string} platform @returns {string} */
export const packageOf = (platform) => `@roadhold/${platform}`

/** @param {string} platform @returns {string} */
export const binaryOf = (platform) => `roadhold.${platform}.node`

/** In the order of publishing: a user never meets the root without its binaries. */
export const PACKAGES = [...Object.keys(PLATFORMS).map(packageOf), 'roadhold']

/** @param {string} name @param {string} version @returns {string} What `npm pack` calls the file. */
export const tarballOf = (name, version) => `${name.replace('@', '').replace('/', '-')}-${version}.tgz`

/**
 * A binary spells out the libraries and the symbol versions that it needs.
 *
 * @param {string} platform @param {Buffer} binary @returns {string | undefined} Why it would not load for some users.
 */
export function unmetNeed(platform, binary) {
  const text = binary.toString('latin1')
  const glibc = Math.max(...Array.from(text.matchAll(/\0GLIBC_2\.(\d+)/g), ([, minor]) => Number(minor)), 0)
  if (platform.endsWith('musl') && glibc > 0) return 'it needs glibc, and not musl'
  if (glibc > Number(OLDEST_GLIBC.split('.')[1])) return `it needs glibc 2.${glibc}, and must load on ${OLDEST_GLIBC}`
  const runtime = /(?:vcruntime|msvcp)\d+(?:_\d)?\.dll/i.exec(text)
  return runtime ? `it needs ${runtime[0]}: link the C runtime statically, as .cargo/config.toml does` : undefined
}
