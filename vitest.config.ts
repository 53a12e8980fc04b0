import { defineConfig } from 'vitest/config'

export default defineConfig({
  // The timeout only catches hangs: no test asserts on speed.
  test: { include: ['__test__/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
})
