// Builds the binary that a release ships for one platform, and checks what it needs: binary.mjs PLATFORM [FOLDER]
// Linux's are linked by cargo-zigbuild, which gives any libc on any machine. The others are built where they run.
import { copyFileSync, readFileSync, rmSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { fail, root, run } from '../run.mjs'
import { binaryOf, OLDEST_GLIBC, PLATFORMS, unmetNeed } from './platforms.mjs'

const [platform = '', folder = root] = process.argv.slice(2)
if (!Object.hasOwn(PLATFORMS, platform)) fail(`Name a platform: one of ${Object.keys(PLATFORMS).join(', ')}.`)
const [os, cpu, libc] = platform.split('-')
const binary = resolve(os === 'linux' ? folder : root, binaryOf(platform))
process.chdir(root)

if (os === 'linux') {
  const target = `${cpu === 'x64' ? 'x86_64' : 'aarch64'}-unknown-linux-${libc}`
  const withLibc = libc === 'gnu' ? `${target}.${OLDEST_GLIBC}` : target
  // OSQP has no C++, but its CMake tries that compiler, for which Zig would first build a whole C++ library.
  process.env.CXXFLAGS = '-nostdlib++'
  run('cargo', ['zigbuild', '--release', '--locked', '--package', 'roadhold-node', '--target', withLibc])
  rmSync(binary, { force: true })
  copyFileSync(join(process.env.CARGO_TARGET_DIR ?? 'target', target, 'release', 'libroadhold_node.so'), binary)
} else {
  run(process.execPath, [join('scripts', 'build.mjs'), '--native'])
}
const need = unmetNeed(platform, readFileSync(binary))
if (need) fail(`${binaryOf(platform)} cannot be released: ${need}.`)
