import { defineConfig } from 'vitest/config'

// The timeouts only catch hangs: no test asserts on speed.
const TESTS = { include: ['__test__/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 }
/** These install tools and build for other machines, which takes too long for CI. */
const REHEARSALS = {
  include: ['__test__/rehearsals/*.rehearsal.ts'],
  testTimeout: 3_600_000,
  hookTimeout: 3_600_000,
  fileParallelism: false,
}

export default defineConfig(({ mode }) => ({ test: mode === 'rehearsal' ? REHEARSALS : TESTS }))
