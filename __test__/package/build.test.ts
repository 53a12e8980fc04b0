import { afterEach, expect, it, vi } from 'vitest'
import { missingTools } from '../../scripts/tools.mjs'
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

it('exports what it promises, and no more', () => {
  const promised = ['InputError', 'LaneKeeper', 'Mpc', 'PathMpc', 'Road', 'createHighwayPlanner', 'polyeval', 'polyfit']
  expect(Object.keys(roadhold).sort()).toEqual(promised)
})
