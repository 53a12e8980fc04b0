import { afterEach, expect, it, vi } from 'vitest'
import { canBuildOn, missingTools } from '../../scripts/tools.mjs'
import * as roadhold from '../../ts/index.ts'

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

it('exports what it promises, and no more', () => {
  const promised = ['InputError', 'LaneKeeper', 'Mpc', 'PathMpc', 'Road', 'createHighwayPlanner', 'polyeval', 'polyfit']
  expect(Object.keys(roadhold).sort()).toEqual(promised)
})
