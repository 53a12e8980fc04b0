import { afterEach, expect, it, vi } from 'vitest'
import { unmetNeed } from '../../scripts/release/platforms.mjs'
import { canBuildOn, missingTools } from '../../scripts/tools.mjs'

afterEach(() => vi.unstubAllEnvs())

it('names each missing tool, with how to get it', () => {
  expect(missingTools()).toEqual([])
  vi.stubEnv('PATH', '')
  expect(missingTools().slice(0, 2)).toEqual([
    expect.stringMatching(/^Rust.*rustup/),
    expect.stringMatching(/^CMake.*install/),
  ])
})

it("builds only on the versions of Node.js that the bundler's engines name", () => {
  const versions = ['18.20.0', '20.11.1', '20.19.0', '21.7.3', '22.11.0', '22.12.0', '24.0.0']
  expect(versions.filter(canBuildOn)).toEqual(['20.19.0', '22.12.0', '24.0.0'])
})

it.each([
  ['linux-x64-gnu', 'GLIBC_2.2.5 GLIBC_2.28 GLIBC_2.3', undefined],
  ['linux-arm64-gnu', 'GLIBC_2.17 GLIBC_2.34 GLIBC_2.9', expect.stringContaining('needs glibc 2.34')],
  ['linux-x64-musl', 'libc.so', undefined],
  ['linux-x64-musl', 'GLIBC_2.17', expect.stringContaining('not musl')],
  ['win32-x64-msvc', 'KERNEL32.dll', undefined],
  ['win32-x64-msvc', 'KERNEL32.dll VCRUNTIME140.dll', expect.stringContaining('statically')],
])('judges a binary for %s that needs %s', (platform, names, verdict) => {
  expect(unmetNeed(platform, Buffer.from(` ${names} `.replaceAll(' ', '\0')))).toEqual(verdict)
})
