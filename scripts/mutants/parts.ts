export interface Part {
  /** Folders of TypeScript, or crates. */
  sources: string[]
  /** What vitest runs. A part answers to its own tests alone. */
  tests: string[]
  isRust?: boolean
}

const SOLVER_TESTS = ['__test__/model/', '__test__/solver/']

export const PARTS: Record<string, Part> = {
  compiler: { sources: ['ts/model'], tests: SOLVER_TESTS },
  solver: { sources: ['ts/solver'], tests: ['__test__/solver/'] },
  native: { sources: ['crates/core/src', 'crates/codegen/src'], tests: SOLVER_TESTS, isRust: true },
  follower: { sources: ['ts/follow'], tests: ['__test__/follow/'] },
  planner: { sources: ['ts/highway'], tests: ['__test__/highway/'] },
}
