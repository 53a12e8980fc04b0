// The tools that Roadhold is built with, and how to get each.
import { spawnSync } from 'node:child_process'

/** As `rust-version` in Cargo.toml. */
const OLDEST_RUST = 89

/** The bundler's demand. The built package runs on any Node.js from 20. */
export const BUILD_NODE = 'Node.js 20.19 or a later 20, or 22.12 or later'

/** @param {string} version Of Node.js. @returns {boolean} */
export function canBuildOn(version) {
  const [major, minor] = version.split('.').map(Number)
  return major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19)
}

/** @param {string} program @returns {string | undefined} */
function versionOf(program) {
  const { status, stdout } = spawnSync(program, ['--version'], { encoding: 'utf8' })
  return status === 0 ? stdout : undefined
}

/** @returns {string[]} One line for each tool that is missing. */
export function missingTools() {
  const isMac = process.platform === 'darwin'
  const isWindows = process.platform === 'win32'
  const missing = []
  const rust = /cargo 1\.(\d+)/.exec(versionOf('cargo') ?? '')
  if (!rust) missing.push('Rust (cargo): install it from https://rustup.rs')
  else if (Number(rust[1]) < OLDEST_RUST) missing.push(`Rust 1.${OLDEST_RUST} or later: run "rustup update"`)
  if (!versionOf(process.env.CMAKE ?? 'cmake')) {
    const command = isWindows ? 'winget install Kitware.CMake' : isMac ? 'brew install cmake' : 'sudo apt install cmake'
    missing.push(`CMake: run "${command}", or see https://cmake.org/download`)
  }
  // On Windows rustup installs the compiler, which is not on the PATH.
  if (!isWindows && !(process.env.CXX ?? (versionOf('cc') && versionOf('c++') && versionOf('make')))) {
    missing.push(
      `A C and C++ compiler and make: run "${isMac ? 'xcode-select --install' : 'sudo apt install build-essential'}"`,
    )
  }
  return missing
}
